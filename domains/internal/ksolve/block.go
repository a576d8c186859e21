package ksolve

import (
	"unicode"
	"unicode/utf8"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// twsSet is a set's two rows in a block: its labels, from 1, and its orientations.
type twsSet struct {
	kind           model.Kind
	labels, twists []int
	// at is where the block names the set, if it does, and rows is how many rows follow.
	at   foreign.Word
	rows int
}

// unchangedSet is what a block means by leaving a set out.
func unchangedSet(kind model.Kind) twsSet {
	set := twsSet{kind: kind, twists: make([]int, kind.Cells)}
	for label := range kind.Cells {
		set.labels = append(set.labels, label+1)
	}
	return set
}

// block reads up to End. A set or row that is left out stays as it is.
func (r *twsReader) block(start foreign.Word) ([]twsSet, error) {
	var sets []twsSet
	for _, kind := range r.Puzzle.Kinds {
		sets = append(sets, unchangedSet(kind))
	}
	var current *twsSet
	for len(r.lines) > 0 {
		line := r.next()
		first := line[0]
		named := r.findSet(first.Text)
		switch {
		case named < 0 && first.Text != "End":
			if err := r.row(current, line); err != nil {
				return nil, err
			}
		case current != nil && current.rows == 0:
			return nil, current.at.Errorf("the set has no numbers")
		case len(line) > 1:
			return nil, line[1].Errorf("the numbers belong on the next line")
		case named < 0:
			return sets, nil
		case sets[named].rows > 0:
			return nil, first.Errorf("the set is given twice")
		default:
			current = &sets[named]
			current.at = first
		}
	}
	return nil, start.Errorf("the block has no End")
}

// row reads a set's labels or, after those, its orientations. The set is nil if none has been named.
func (r *twsReader) row(set *twsSet, line []foreign.Word) error {
	first := line[0]
	letter, _ := utf8.DecodeRuneInString(first.Text)
	switch {
	case unicode.IsLetter(letter):
		return first.Errorf("%.40q is neither a set nor End", first.Text)
	case set == nil || set.rows == 2:
		return first.Errorf("a set's name must come before these numbers")
	case len(line) != set.kind.Cells:
		return first.Errorf("%d numbers for the %d pieces of %s", len(line), set.kind.Cells, set.kind.Name)
	}
	set.rows++
	if set.rows == 1 {
		return r.numbers(set.labels, line, 1, model.MaxCells-1)
	}
	return r.numbers(set.twists, line, 0, set.kind.Orientations-1)
}

func (r *twsReader) numbers(into []int, line []foreign.Word, least, most int) error {
	for i, word := range line {
		number, err := r.number(word, least, most)
		if err != nil {
			return err
		}
		into[i] = number
	}
	return nil
}
