// Package ksolve reads the files of the solvers ksolve and twsearch.
package ksolve

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// ReadTWS reads a definition as twsearch does.
func ReadTWS(text string) (*foreign.Definition, error) {
	r := &twsReader{lines: twsLines(text)}
	var last foreign.Word
	for len(r.lines) > 0 {
		line := r.next()
		last = line[0]
		if err := r.statement(line); err != nil {
			return nil, err
		}
	}
	if len(r.Moves) == 0 {
		return nil, last.Errorf("the definition has no Move")
	}
	return &r.Definition, nil
}

var twsWords = regexp.MustCompile(`[^\s\p{Z}]+`)

// twsLines splits the lines that say something into words.
func twsLines(text string) (lines [][]foreign.Word) {
	start := 0
	for line := range strings.Lines(text) {
		code, _, _ := strings.Cut(line, "#")
		var words []foreign.Word
		for _, at := range twsWords.FindAllStringIndex(code, model.MaxCells+1) {
			words = append(words, foreign.Word{Text: code[at[0]:at[1]], At: start + at[0]})
		}
		start += len(line)
		if words != nil {
			lines = append(lines, words)
		}
	}
	return lines
}

// twsReader makes a puzzle of the lines that are left.
type twsReader struct {
	foreign.Definition
	lines [][]foreign.Word
}

func (r *twsReader) next() []foreign.Word {
	line := r.lines[0]
	r.lines = r.lines[1:]
	return line
}

var twsRotation = regexp.MustCompile(`^([xyz][2']?|[A-Z_]+v)$`)

// twsForms has the words of each statement's first line.
var twsForms = map[string]string{
	"Name":   "Name NAME",
	"Set":    "Set NAME PIECES ORIENTATIONS",
	"Solved": "Solved",
	"Move":   "Move NAME",
}

func (r *twsReader) statement(line []foreign.Word) error {
	keyword := line[0]
	form := twsForms[keyword.Text]
	switch {
	case form == "":
		return keyword.Errorf("%.40q is not supported; bpida reads Name, Set, Solved and Move", keyword.Text)
	case keyword.Text == "Name":
		return nil
	case len(line) != len(strings.Fields(form)):
		return keyword.Errorf("the line should read: %s", form)
	}
	solved := r.Puzzle.Goal != nil
	switch {
	case keyword.Text == "Set" && !solved:
		return r.set(line)
	case keyword.Text == "Solved" && !solved && r.Puzzle.Kinds != nil:
		return r.solved(keyword)
	case keyword.Text == "Move" && solved:
		return r.move(line[1])
	}
	return keyword.Errorf("%s is out of place: each Set comes first, then Solved, then each Move", keyword.Text)
}

func (r *twsReader) number(word foreign.Word, least, most int) (int, error) {
	if word.Text == "?" {
		return 0, word.Errorf("the wildcard ? is not supported")
	}
	n, err := strconv.Atoi(word.Text)
	if err != nil || n < least || n > most {
		return 0, word.Errorf("%.20q is not a number from %d to %d", word.Text, least, most)
	}
	return n, nil
}

// findSet gives the number of the set with that name, or -1.
func (r *twsReader) findSet(name string) int {
	return slices.IndexFunc(r.Puzzle.Kinds, func(k model.Kind) bool { return k.Name == name })
}

func (r *twsReader) set(line []foreign.Word) error {
	name := line[1]
	if r.findSet(name.Text) >= 0 {
		return name.Errorf("the set is defined twice")
	}
	cells, err := r.number(line[2], 1, model.MaxCells-1)
	if err != nil {
		return err
	}
	orientations, err := r.number(line[3], 1, foreign.MaxOrientations)
	if err != nil {
		return err
	}
	p := &r.Puzzle
	p.Kinds = append(p.Kinds, model.Kind{Name: name.Text, Cells: cells, Orientations: orientations})
	r.Sets = append(r.Sets, name)
	p.Width += cells
	if p.Width >= model.MaxCells {
		return line[2].Errorf("the sets have more than %d pieces, the limit", model.MaxCells-1)
	}
	return nil
}

func (r *twsReader) solved(start foreign.Word) error {
	sets, err := r.block(start)
	if err != nil {
		return err
	}
	var pieces, twists model.State
	offset := 0
	for _, set := range sets {
		for i, label := range set.labels {
			pieces = append(pieces, uint8(offset+label))
			twists = append(twists, uint8(set.twists[i]))
		}
		offset += slices.Max(set.labels)
		if offset >= model.MaxCells {
			return start.Errorf("the labels of all sets together pass %d, the limit", model.MaxCells-1)
		}
	}
	r.Puzzle.Goal = pieces
	if r.Puzzle.Turns() > 1 {
		r.Puzzle.Goal = slices.Concat(pieces, twists)
	}
	return nil
}

func (r *twsReader) move(name foreign.Word) error {
	o, err := r.operator(name)
	if err != nil {
		return err
	}
	if len(o.Moved()) == 0 || twsRotation.MatchString(o.Name) {
		return nil
	}
	r.Moves = append(r.Moves, foreign.Move{Operator: o, At: name.At})
	return nil
}

// operator reads the block of a move.
func (r *twsReader) operator(name foreign.Word) (model.Operator, error) {
	o := model.Operator{Name: name.Text, Cost: 1, Guard: model.NoGuard}
	sets, err := r.block(name)
	if err != nil {
		return o, err
	}
	images := make([]int, r.Puzzle.Cells())
	first := 0
	for _, set := range sets {
		count := len(set.labels)
		for i, label := range set.labels {
			if label > count || slices.Contains(set.labels[:i], label) {
				return o, set.at.Errorf("a move must list 1 to %d once each, and %d breaks that", count, label)
			}
			images[first+label-1] = first + i
			if r.Puzzle.Turns() > 1 {
				o.Twists = append(o.Twists, model.Twist{By: set.twists[i], Of: set.kind.Orientations})
			}
		}
		first += count
	}
	o.Cycles = model.CyclesOf(images)
	return o, nil
}
