package notation

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/internal/spelling"
	"github.com/bpida/bpida/domains/model"
)

// settings are what the commands of a ksolve scramble file ask of the blocks after them.
type settings struct {
	// metric is "half", "quarter" or empty, and metricLine says which command set it.
	metric, metricLine string
	giveUp             int
	// depth, slack and limits say why the last command of their kind cannot be honoured, if it cannot.
	depth, slack, limits error
}

var settingKeywords = []string{"slack", "maxdepth", "qtm", "htm", "movelimits"}

func opensSetting(line string) bool {
	words := strings.Fields(line)
	return len(words) > 0 && slices.Contains(settingKeywords, strings.ToLower(words[0]))
}

// startsSetting reports whether a line is a command. Where no block is near, "QTM" is just a title.
func (l *lines) startsSetting(line string) bool {
	if !opensSetting(line) {
		return false
	}
	if l.file.hasBlocks || strings.EqualFold(strings.Fields(line)[0], "MoveLimits") {
		return true
	}
	for i := range lookAhead {
		next, ok := l.peekLine(i)
		if !ok || next != "" {
			return opensSetting(next) || opensBlock(next)
		}
	}
	return false
}

// errSetting marks a board that stands for a command, and is no position.
var errSetting = errors.New("this is a setting, not a position")

// withoutSettings passes over the boards that stand for commands.
func withoutSettings(next func() (Board, bool)) func() (Board, bool) {
	return func() (Board, bool) {
		for {
			if board, ok := next(); !errors.Is(board.Err, errSetting) {
				return board, ok
			}
		}
	}
}

// takeSetting reads a command. One that cannot be honoured is the fault of each block that it holds for.
func (l *lines) takeSetting(line string) error {
	words := strings.Fields(line)
	command := fmt.Sprintf("%.40s, in line %d,", strings.Join(words, " "), l.place.Line)
	s := &l.file.settings
	switch strings.ToLower(words[0]) {
	case "qtm":
		s.metric, s.metricLine = "quarter", command
	case "htm":
		s.metric, s.metricLine = "half", command
	case "maxdepth":
		var depth int
		depth, s.depth = amount(words, command)
		s.giveUp = depth + 1
	case "slack":
		var slack int
		slack, s.slack = amount(words, command)
		if slack > 0 {
			const optimal = "%s is not supported: bpida gives only optimal solutions, all of them with --all"
			s.slack = fmt.Errorf(optimal, command)
		}
	default:
		s.limits = l.takeLimits(line, command)
	}
	return errSetting
}

// takeLimits reads a MoveLimits block. An empty one lifts the limits before it.
func (l *lines) takeLimits(line, command string) error {
	block, err := l.gather(line)
	if err != nil {
		return fmt.Errorf("%s has no End", command)
	}
	if words := strings.Fields(block.String()); len(words) == 2 {
		return nil
	}
	return fmt.Errorf("%s is not supported: a move may be used any number of times; --only leaves some out", command)
}

// amount reads the number after a command's keyword.
func amount(words []string, command string) (int, error) {
	number, err := strconv.ParseUint(words[len(words)-1], 10, 30)
	if err != nil || len(words) != 2 {
		return 0, fmt.Errorf("%s needs one number, from 0", command)
	}
	return int(number), nil
}

// settle applies the settings to the board of a block.
func (f *solverFile) settle(board Board) Board {
	s := f.settings
	if err := cmp.Or(s.depth, s.slack, s.limits, board.Err); err != nil {
		return Board{Err: err}
	}
	board.GiveUp = s.giveUp
	if s.metric == "" {
		return board
	}
	if !countsIn(s.metric, f.Puzzle) {
		board.Metric = s.metric
	}
	start := board.Start
	board.resolve = func(p *model.Puzzle) (model.State, error) {
		if !countsIn(s.metric, p) {
			return nil, fmt.Errorf("%s asks for --metric %s, and the moves are not counted so", s.metricLine, s.metric)
		}
		return start(p)
	}
	return board
}

// countsIn reports whether a puzzle's moves are those of a metric.
func countsIn(metric string, p *model.Puzzle) bool {
	known := map[string]bool{}
	for _, o := range slices.Concat(p.Operators, p.Notation.Extras) {
		known[o.Name] = true
	}
	for _, o := range p.Operators {
		power, isPower := spelling.Split(o.Name, func(name string) bool { return known[name] })
		switch {
		case metric == "quarter" && isPower && o.Cost < power.Times:
			return false
		case metric == "half" && (o.Cost > 1 || !p.Guarded() && !hasDouble(p, &o)):
			return false
		}
	}
	return true
}

// hasDouble reports whether making a move twice does nothing, or does what one operator does.
func hasDouble(p *model.Puzzle, o *model.Operator) bool {
	double := o.Power(2)
	back := double.Inverse()
	isDouble := func(other model.Operator) bool { return other.Undoes(&back) }
	return o.Undoes(o) || slices.ContainsFunc(p.Operators, isDouble)
}
