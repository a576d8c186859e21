package ksolve

import (
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// move reads the block of a Move or a MoveTransformation.
func (r *reader) move(line []foreign.Word) error {
	name := line[1]
	chunks, err := r.block(name, r.Puzzle.Kinds)
	if err != nil {
		return err
	}
	change := foreign.Unchanged(r.Puzzle.Kinds)
	base := baseOf(line[0].Text)
	first := 0
	for _, c := range chunks {
		sources, twists, err := r.transformation(c, base)
		if err != nil {
			return err
		}
		for to, from := range sources {
			// Move lists a twist by the slot that the piece leaves, and MoveTransformation by the one it enters.
			listed := from
			if base == 0 {
				listed = to
			}
			change.Send(first+from, first+to, twists[listed])
		}
		first += c.kind.Cells
	}
	r.table.Add(name.Text, change)
	return r.AddMove(name, change.Operator(name.Text), r.role(name))
}

// transformation reads a chunk as the slot, from 0, that each slot's piece comes from, and as twists.
func (r *reader) transformation(c chunk, base int) (sources, twists []int, err error) {
	for _, word := range c.labels {
		label, err := number(word, base, model.MaxCells-1)
		if err != nil {
			return nil, nil, err
		}
		if last := base + c.kind.Cells - 1; label > last || slices.Contains(sources, label-base) {
			return nil, nil, c.name.Errorf("a move must list %d to %d once each, and %d breaks that", base, last, label)
		}
		sources = append(sources, label-base)
	}
	most := c.kind.Orientations - 1
	if r.ksolve {
		most = max(most, 1) // That is how a move touches a centre, for the sake of Block.
	}
	twists = make([]int, c.kind.Cells)
	for i, word := range c.twists {
		twists[i], err = number(word, 0, most)
		if err != nil {
			return nil, nil, err
		}
	}
	return sources, twists, nil
}

func (r *reader) role(name foreign.Word) foreign.Role {
	if !foreign.NamesRotation(name.Text) {
		return foreign.Turn
	}
	if r.ksolve {
		r.Notef(name, "as in ksolve, %s is a move like any other; in a .tws file it would be a rotation", name.Text)
		return foreign.Turn
	}
	return foreign.Rotation
}

// sequence reads a MoveSequence or a MoveAlias. What it does is worked out once all moves are known.
func (r *reader) sequence(line []foreign.Word) error {
	name := line[1]
	algorithm := join(line[2:])
	r.table.AddAlgorithm(name.Text, algorithm)
	r.algorithms[len(r.Moves)] = algorithm
	role := foreign.Synonym
	if line[0].Text == "MoveSequence" {
		role = r.role(name)
	}
	return r.AddMove(name, model.Operator{Name: name.Text}, role)
}

// join makes one word of some on a line, in which each keeps its place.
func join(words []foreign.Word) foreign.Word {
	var text strings.Builder
	for _, word := range words {
		gap := word.At - words[0].At - text.Len()
		text.WriteString(strings.Repeat(" ", gap) + word.Text)
	}
	return foreign.Word{Text: text.String(), At: words[0].At}
}

func (r *reader) performAlgorithms() error {
	for i, move := range r.Moves {
		algorithm, made := r.algorithms[i]
		if !made {
			continue
		}
		change, err := r.table.Perform(algorithm)
		if err != nil {
			return err
		}
		r.Moves[i].Operator = change.Operator(move.Name)
	}
	return nil
}
