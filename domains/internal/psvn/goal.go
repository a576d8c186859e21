package psvn

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// goal is a GOAL line.
type goal struct {
	keyword foreign.Word
	// values has the empty string where any will do.
	values []string
}

func (g goal) whole() bool { return !slices.Contains(g.values, "") }

func (r *reader) goal() error {
	g := goal{keyword: r.tokens[0]}
	r.skip("GOAL")
	terms, err := r.side("the GOAL", true)
	if err != nil {
		return err
	}
	if len(r.goals) == model.MaxTargets {
		return g.keyword.Errorf("there are more than %d GOAL lines, the limit", model.MaxTargets)
	}
	for _, t := range terms {
		if _, err := strconv.Atoi(t.variable); err == nil {
			return t.Errorf("%s is not in its variable's domain", t.Text)
		}
		g.values = append(g.values, t.value)
	}
	r.goals = append(r.goals, g)
	return checkVariables(terms)
}

// setGoals gives the puzzle its pieces, its goal and any targets.
func (r *reader) setGoals() error {
	solved, err := r.solved()
	if err != nil {
		return err
	}
	r.GoalAt = solved.keyword.At
	if err := r.checkBlank(solved); err != nil {
		return err
	}
	pieces := r.numberValues(solved.values)
	p := &r.Puzzle
	for _, value := range solved.values {
		p.Goal = append(p.Goal, pieces[value])
	}
	p.Notation.PieceNames = pieceNames(pieces)
	if len(r.goals) == 1 && r.goals[0].whole() {
		return nil
	}
	for _, g := range r.goals {
		target, err := g.target(solved, pieces)
		if err != nil {
			return err
		}
		p.Targets = append(p.Targets, target)
	}
	return nil
}

func (r *reader) checkBlank(solved goal) error {
	blanks := copies(solved.values, r.blank)
	if r.blank == "" || blanks == 1 {
		return nil
	}
	const unsupported = "rules test for %.40s, and the GOAL has it %d times, which is not supported: " +
		"in bpida only the place of one blank can forbid a move"
	return solved.keyword.Errorf(unsupported, r.blank, blanks)
}

func copies(values []string, value string) (count int) {
	for _, other := range values {
		if other == value {
			count++
		}
	}
	return count
}

// solved is the first whole goal. Without one, the first is filled up with the values that it lacks.
func (r *reader) solved() (goal, error) {
	if at := slices.IndexFunc(r.goals, goal.whole); at >= 0 {
		return r.goals[at], nil
	}
	solved := goal{r.goals[0].keyword, slices.Clone(r.goals[0].values)}
	for cell, d := range r.cells {
		if solved.values[cell] == "" && !r.fill(solved.values, d) {
			const unclear = "no GOAL tells which values a state has; add a GOAL that is whole and meets this one"
			return solved, solved.keyword.Errorf(unclear)
		}
	}
	const filled = "no GOAL is whole, so a state is taken to have the values %s, and scrambles start there"
	r.Notef(solved.keyword, filled, strings.Join(solved.values, " "))
	return solved, nil
}

// fill gives the open cells of a domain the values that no other has: one each, or all the only one.
func (r *reader) fill(values []string, d *domain) bool {
	var open []int
	unused := slices.Clone(d.values)
	for cell, value := range values {
		if r.cells[cell] != d {
			continue
		}
		if value == "" {
			open = append(open, cell)
		}
		unused = slices.DeleteFunc(unused, func(other string) bool { return other == value })
	}
	if len(unused) != len(open) && len(unused) != 1 {
		return false
	}
	for i, cell := range open {
		values[cell] = unused[i%len(unused)]
	}
	return true
}

// numberValues gives a piece to each value of a state. The blank is 0, and any other numeral is its own number
// if it can be. The rest get, in the order of their domains, the lowest numbers that are not values.
func (r *reader) numberValues(state []string) map[string]uint8 {
	pieces := map[string]uint8{}
	var taken [model.MaxCells]bool
	taken[model.Blank] = r.blank != ""
	var named []string
	for _, value := range r.inOrder(state) {
		number, err := strconv.ParseUint(value, 10, 8)
		isNumeral := err == nil && strconv.Itoa(int(number)) == value && !taken[number]
		taken[number] = taken[number] || isNumeral
		switch {
		case value == r.blank:
			pieces[value] = model.Blank
		case isNumeral:
			pieces[value] = uint8(number)
		default:
			named = append(named, value)
		}
	}
	for _, value := range named {
		free := slices.Index(taken[:], false)
		if free < 0 {
			// Only the blank's own numeral is left.
			free, _ = strconv.Atoi(r.blank)
		}
		taken[free] = true
		pieces[value] = uint8(free)
	}
	return pieces
}

// inOrder lists the values of a state, each once, as their domains do.
func (r *reader) inOrder(state []string) (values []string) {
	for cell, d := range r.cells {
		if slices.Index(r.cells, d) < cell {
			continue
		}
		for _, value := range d.values {
			if slices.Contains(state, value) && !slices.Contains(values, value) {
				values = append(values, value)
			}
		}
	}
	return values
}

// pieceNames has each value that is not its piece's number.
func pieceNames(pieces map[string]uint8) (names []string) {
	for value, piece := range pieces {
		if value == strconv.Itoa(int(piece)) {
			continue
		}
		names = append(names, make([]string, max(0, int(piece)+1-len(names)))...)
		names[piece] = value
	}
	return names
}

func (g goal) target(solved goal, pieces map[string]uint8) (model.Target, error) {
	target := make(model.Target, len(g.values))
	for cell, value := range g.values {
		target[cell].Modulus = 1
		if value == "" {
			continue
		}
		if copies(g.values, value) > copies(solved.values, value) {
			const fault = "goals with different values are not supported: this one has %.40s more often than %s"
			return nil, g.keyword.Errorf(fault, value, strings.Join(solved.values, " "))
		}
		target[cell].Pieces = []uint8{pieces[value]}
	}
	return target, nil
}
