// Package classes lays out the table of a [model.Classes]: which entry a state has, and how entries are read.
//
// A state is first made abstract: each cell gets a digit, which stands for its piece's class and, if the class keeps
// it, its twist. The digits of one orbit are a part. One part, the lead, picks a row of the table, and the others an
// entry in it. States that a symmetry makes equal share a row, so the lead also picks the symmetry that the others go
// through first.
package classes

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/symmetry"
)

const (
	// MostViews keeps a kernel quick to compile.
	MostViews = 16
	// MostBytes lets kernels index all that comes before the entries with 32 bits.
	MostBytes = 1 << 35
	// mostContents bounds the cells times the contents of each, which every lookup tabulates.
	mostContents = 1 << 20
)

// Table is the layout of one pattern's table. It does not change.
type Table struct {
	model.Classes
	// Parts are in the order of an abstract state's digits.
	Parts []*Part
	// Digits is the length of an abstract state.
	Digits int
	Goal   []uint8
	// Backward has the inverse of each operator, those that do the same to abstract states once.
	Backward []Map
	// Sides has the lookups of a state, and then any of its inverse.
	Sides [][]Lookup
	// Groups has a bit for each operator. Those that every lookup treats alike share one.
	Groups []uint32

	Rows
	Guide
	Sections

	puzzle *model.Puzzle
	// positions has each cell's place in an abstract state, and partOf its part, or nil if nothing of it is kept.
	positions []int
	partOf    []*Part
}

// Pattern lays out a table. Its error says why the pattern cannot be proven admissible, or is too large.
func Pattern(p *model.Puzzle, c model.Classes) (model.Pattern, error) {
	group := []symmetry.Symmetry{symmetry.Identity(p)}
	if c.Views > 0 {
		group = symmetry.Find(p)
	}
	t, err := New(p, c, group)
	if err != nil {
		return model.Pattern{}, err
	}
	cheapest := slices.MinFunc(p.Operators, func(a, b model.Operator) int { return a.Cost - b.Cost })
	return model.Pattern{
		Pieces:  slices.Concat(slices.Concat(c.Oriented, c.Unoriented)...),
		Scale:   cheapest.Cost,
		Size:    t.Entries(),
		Packing: t,
	}, nil
}

// Of gives the layout of a pattern's table, or nil if the pattern is not one of classes.
func Of(pattern *model.Pattern) *Table {
	t, _ := pattern.Packing.(*Table)
	return t
}

// New is [Pattern] for one who has found the puzzle's symmetries already.
func New(p *model.Puzzle, c model.Classes, group []symmetry.Symmetry) (*Table, error) {
	if err := check(p, c); err != nil {
		return nil, err
	}
	own := *p
	t := &Table{Classes: c, puzzle: &own}
	for _, orbit := range p.Orbits() {
		part, err := newPart(p, c, orbit)
		if err != nil {
			return nil, err
		}
		if part != nil {
			t.Parts = append(t.Parts, part)
		}
	}
	if len(t.Parts) == 0 {
		return nil, errors.New("the classes tell no two states apart")
	}
	t.chooseLead()
	t.placeParts()
	keeping := t.keeping(group)
	if err := t.layOutRows(keeping); err != nil {
		return nil, err
	}
	t.tabulateMoves()
	t.chooseLookups(group, keeping)
	t.layOutGuide()
	t.layOutSections()
	if t.Bytes() > MostBytes {
		return nil, fmt.Errorf("the table would take %d GiB, and the limit is %d", t.Bytes()>>30, MostBytes>>30)
	}
	return t, nil
}

func check(p *model.Puzzle, c model.Classes) error {
	switch {
	case p.Guarded():
		return errors.New("classes are for puzzles without a blank")
	case c.Bits != 2 && c.Bits != 4:
		return fmt.Errorf("an entry has 2 or 4 bits, not %d", c.Bits)
	case c.Views < 0 || c.Views > MostViews:
		return fmt.Errorf("a table has up to %d views, not %d", MostViews, c.Views)
	case p.Cells()*contents(p) > mostContents:
		return errors.New("the puzzle has too many cells, pieces and orientations for classes")
	case c.Inverse:
		return CheckInverse(p)
	}
	return nil
}

// CheckInverse says why the inverse of a state may not be looked up, or gives nil if it may.
func CheckInverse(p *model.Puzzle) error {
	if !p.Distinct() {
		return errors.New("a state has an inverse only if no two pieces are identical")
	}
	if p.Loose() {
		return errors.New("the inverse of a state may be further from a goal that leaves something open")
	}
	if o := symmetry.Irreversible(p); o != nil {
		return fmt.Errorf("no operator undoes %s, so the inverse of a state may be further from the goal", o.Name)
	}
	return nil
}

// contents bounds piece*Turns + twist.
func contents(p *model.Puzzle) int { return (int(slices.Max(p.Goal[:p.Cells()])) + 1) * p.Turns() }

// placeParts gives each cell its place in an abstract state.
func (t *Table) placeParts() {
	cells := t.puzzle.Cells()
	t.positions = make([]int, cells)
	t.partOf = make([]*Part, cells)
	for _, part := range t.Parts {
		part.First = t.Digits
		for _, cell := range part.Cells {
			t.positions[cell] = t.Digits
			t.partOf[cell] = part
			t.Goal = append(t.Goal, part.digit(t.puzzle.Goal[cell], t.puzzle.Goal.Twist(cell, cells)))
			t.Digits++
		}
	}
}

// String implements [model.Packing]. The version changes with the layout.
func (t *Table) String() string {
	const version = 1
	return fmt.Sprintf("classes %d %d %d %d %d %t", version, t.Oriented, t.Unoriented, t.Offsets, t.Bits, t.Views > 0)
}

// eachContent calls a function with all that a cell can hold.
func (t *Table) eachContent(orbit []int, each func(piece uint8, twist int)) {
	for _, home := range orbit {
		for twist := range t.puzzle.Orientations(home) {
			each(t.puzzle.Goal[home], twist)
		}
	}
}

// WithOffset sets a piece's offset. The list ends with the last that is not 0.
func WithOffset(offsets []int, piece uint8, offset int) []int {
	if offset == 0 {
		return offsets
	}
	offsets = append(offsets, make([]int, max(int(piece)+1-len(offsets), 0))...)
	offsets[piece] = offset
	return offsets
}
