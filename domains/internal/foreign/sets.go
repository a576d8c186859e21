package foreign

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// Set is what a file has in the cells of one kind.
type Set struct {
	// Name is where the file gives the set.
	Name Word
	// Slots is nil if the file leaves the set out.
	Slots []Slot
}

// Slot is what a file has in one cell.
type Slot struct {
	// Label is the piece's number within its set, from 1. It is 0 if the file does not say.
	Label int
	// Twist counts modulo Modulus, which divides the set's orientations.
	Twist, Modulus int
	// Any is set if it does not matter which piece this is.
	Any bool
}

// SetSolved makes the sets, one for each kind, the puzzle's goal.
// The pieces of each are numbered on from the highest of the set before.
func (d *Definition) SetSolved(at Word, sets []Set) error {
	p := &d.Puzzle
	var pieces, twists model.State
	var target model.Target
	offset := 0
	loose := false
	for k, set := range sets {
		if err := set.CheckModuli(); err != nil {
			return err
		}
		highest := offset
		for _, slot := range set.Slots {
			piece := uint8(offset + slot.Label)
			pieces = append(pieces, piece)
			twists = append(twists, uint8(slot.Twist))
			target = append(target, slot.Wanted([]uint8{piece}))
			loose = loose || slot.Modulus < p.Kinds[k].Orientations
			highest = max(highest, offset+slot.Label)
		}
		offset = highest
	}
	if offset >= model.MaxCells {
		return at.Errorf("the labels of all sets together pass %d, the limit", model.MaxCells-1)
	}
	d.GoalAt = at.At
	p.Goal = pieces
	if p.Turns() > 1 {
		p.Goal = slices.Concat(pieces, twists)
	}
	if loose {
		p.Targets = []model.Target{target}
	}
	return nil
}

// Wanted asks for any of some pieces, twisted as in the slot.
func (s Slot) Wanted(pieces []uint8) model.Wanted {
	return model.Wanted{Pieces: pieces, Twist: s.Twist % s.Modulus, Modulus: s.Modulus}
}

// CheckModuli refuses identical pieces that could be told apart by how far their twists matter.
func (s Set) CheckModuli() error {
	moduli := map[int]int{}
	for _, slot := range s.Slots {
		if modulus, seen := moduli[slot.Label]; seen && modulus != slot.Modulus {
			const fault = "in %s, the orientation must matter alike for all pieces that are identical"
			return s.Name.Errorf(fault, s.Name.Text)
		}
		moduli[slot.Label] = slot.Modulus
	}
	return nil
}

// Part is one kind of a puzzle, whose labels it turns into pieces.
// It needs no more than the description, so it serves for one that was printed and read again.
type Part struct {
	model.Kind
	// First is the kind's first cell, and Solved is what the goal has from there on.
	First  int
	Solved []uint8

	offset int
	// blank is the number that the blank would have had, or 0.
	blank int
}

// Parts gives a part for each kind.
func Parts(p *model.Puzzle) (parts []Part) {
	blank := 0
	if names := p.Notation.PieceNames; len(names) > 0 {
		blank, _ = strconv.Atoi(names[model.Blank]) // Any other name leaves it 0.
	}
	first, highest := 0, 0
	for _, kind := range p.Kinds {
		part := Part{Kind: kind, First: first, Solved: p.Goal[first : first+kind.Cells], blank: blank}
		var numbers []int
		for _, piece := range part.Solved {
			numbers = append(numbers, cmp.Or(int(piece), blank))
		}
		part.offset = min(highest, slices.Min(numbers)-1)
		parts = append(parts, part)
		first += kind.Cells
		highest = slices.Max(numbers)
	}
	return parts
}

// Piece is the piece with a label, or false if the kind has none.
func (p Part) Piece(label int) (piece uint8, ok bool) {
	number := p.offset + label
	if number == p.blank {
		number = model.Blank
	}
	piece = uint8(number)
	return piece, label > 0 && int(piece) == number && slices.Contains(p.Solved, piece)
}

// ListSets names the kinds, for a message about a set that is none of them.
func ListSets(kinds []model.Kind) string {
	if kinds == nil {
		return "the puzzle has no sets of pieces"
	}
	var names []string
	for _, kind := range kinds {
		names = append(names, kind.Name)
	}
	return "the puzzle has " + strings.Join(names, ", ")
}

// AddSet gives the puzzle another kind.
func (d *Definition) AddSet(name Word, cells, orientations int) error {
	p := &d.Puzzle
	switch {
	case slices.ContainsFunc(p.Kinds, func(k model.Kind) bool { return k.Name == name.Text }):
		return name.Errorf("the set is defined twice")
	case p.Width+cells >= model.MaxCells:
		return name.Errorf("the sets have more than %d pieces, the limit", model.MaxCells-1)
	}
	d.Sets = append(d.Sets, name)
	p.Kinds = append(p.Kinds, model.Kind{Name: name.Text, Cells: cells, Orientations: orientations})
	p.Width += cells
	return nil
}
