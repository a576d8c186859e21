// Package regions lays out and reads the tables of a sliding puzzle that know the blank's region
// (Clausecker and Reinefeld, 2019). Descriptions, the builder and the plan share it.
//
// A pattern's tiles fill a set of cells, and cut the rest into regions. The blank roams its own region for nothing.
package regions

import (
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// MaxCells is the size of the largest board: a set of cells is one word.
const MaxCells = 32

// Board is the cells of a sliding puzzle, and which of them slides join.
type Board struct {
	Cells, Width int
	// BlankHome is where the goal has the blank, and Open all the cells that the blank can visit.
	BlankHome  int
	Open       Set
	Neighbours [MaxCells]Set
	// Distance is the fewest slides from one open cell to another.
	Distance [MaxCells][MaxCells]uint8
	// Turns are the flips and rotations that map slides to slides, as the image of each cell. The first does nothing.
	Turns [][]int

	strides []stride
}

// stride is the cells that have a neighbour so many cells further on. A grid has two.
type stride struct {
	length uint
	from   Set
}

// NewBoard gives a puzzle's board, or the reason why it cannot have such tables.
func NewBoard(p *model.Puzzle) (*Board, error) {
	if !p.PlainSlides() {
		return nil, errors.New("partitions need distinct tiles that slide either way, all at one cost")
	}
	if p.Cells() > MaxCells {
		return nil, fmt.Errorf("partitions need a board of at most %d cells, not %d", MaxCells, p.Cells())
	}
	b := &Board{Cells: p.Cells(), Width: p.Width, BlankHome: p.Goal.BlankCell()}
	for _, o := range p.Operators {
		b.Neighbours[o.Guard] |= SetOf(o.Target())
	}
	b.findStrides()
	b.Open = b.Flood(SetOf(b.BlankHome), ^Set(0))
	for cell := range b.Open.All() {
		b.measureFrom(cell)
	}
	if !b.chequered() {
		return nil, errors.New("partitions need a board on which every round trip of the blank has an even length")
	}
	breaksSlides := func(turn []int) bool { return !b.keepsSlides(turn) }
	b.Turns = slices.DeleteFunc(outlineTurns(p.Width, p.Height()), breaksSlides)
	return b, nil
}

func (b *Board) findStrides() {
	for length := 1; length < b.Cells; length++ {
		s := stride{length: uint(length)}
		for cell := range b.Cells - length {
			if b.Neighbours[cell].Has(cell + length) {
				s.from |= 1 << cell
			}
		}
		if s.from != 0 {
			b.strides = append(b.strides, s)
		}
	}
}

// outlineTurns gives the four ways to flip a rectangle, or the eight ways to flip and rotate a square.
func outlineTurns(width, height int) (turns [][]int) {
	const flipColumns, flipRows, transpose = 1, 2, 4
	count := transpose
	if width == height {
		count *= 2
	}
	for flips := range count {
		turn := make([]int, width*height)
		for cell := range turn {
			x, y := cell%width, cell/width
			if flips&flipColumns != 0 {
				x = width - 1 - x
			}
			if flips&flipRows != 0 {
				y = height - 1 - y
			}
			if flips&transpose != 0 {
				x, y = y, x
			}
			turn[cell] = y*width + x
		}
		turns = append(turns, turn)
	}
	return turns
}

func (b *Board) measureFrom(start int) {
	reached := SetOf(start)
	for distance := uint8(1); reached != b.Open; distance++ {
		wider := b.Widen(reached)
		for cell := range (wider &^ reached).All() {
			b.Distance[start][cell] = distance
		}
		reached = wider
	}
}

func (b *Board) keepsSlides(turn []int) bool {
	for cell := range b.Open.All() {
		if b.Neighbours[cell].Turned(turn) != b.Neighbours[turn[cell]] {
			return false
		}
	}
	return b.Open.Turned(turn) == b.Open
}

// Widen adds a set's neighbours to it.
func (b *Board) Widen(s Set) Set {
	wider := s
	for _, each := range b.strides {
		length := each.length % MaxCells
		wider |= (s&each.from)<<length | s>>length&each.from
	}
	return wider
}

// Flood gives the free cells that can be reached from some of them.
func (b *Board) Flood(from, free Set) Set {
	for {
		wider := b.Widen(from) & free
		if wider == from || wider == free {
			return wider
		}
		from = wider
	}
}

// Region is where the blank can go without moving a tile in the set.
func (b *Board) Region(filled Set, blank int) Set { return b.Flood(1<<blank, b.Open&^filled) }

// Regions gives the regions that a set leaves, in the order of their first cells.
func (b *Board) Regions(filled Set) iter.Seq[Set] {
	return func(yield func(Set) bool) {
		for free := b.Open &^ filled; free != 0; {
			region := b.Flood(free&-free, free)
			if !yield(region) {
				return
			}
			free &^= region
		}
	}
}

// Odd is the cells at an odd distance from the blank's home.
func (b *Board) Odd() (odd Set) {
	for cell := range b.Open.All() {
		odd |= Set(b.Distance[b.BlankHome][cell]&1) << cell
	}
	return odd
}

// chequered reports whether every slide joins an odd cell and an even one. It then takes its tile one step
// nearer home or one step further.
func (b *Board) chequered() bool {
	odd := b.Odd()
	for cell := range b.Open.All() {
		alike := odd
		if !odd.Has(cell) {
			alike = ^odd
		}
		if b.Neighbours[cell]&alike != 0 {
			return false
		}
	}
	return true
}

// Standard gives the homes of the one pattern whose table serves all its images, and the turn that leads there.
// A turn may move the blank's home, but only within its region, which leaves every distance as it is.
func (b *Board) Standard(homes Set) (standard Set, turn []int) {
	standard, turn = homes, b.Turns[0]
	for _, other := range b.Turns[1:] {
		image := homes.Turned(other)
		if image < standard && b.Region(image, other[b.BlankHome]).Has(b.BlankHome) {
			standard, turn = image, other
		}
	}
	return standard, turn
}

// Sets gives every set of so many open cells, rising.
func (b *Board) Sets(size int) iter.Seq[Set] {
	return func(yield func(Set) bool) {
		for s := uint64(1)<<size - 1; s < 1<<b.Cells; {
			if Set(s)&^b.Open == 0 && !yield(Set(s)) || s == 0 {
				return
			}
			// The lowest run of ones carries, and all but one of them drop to the bottom.
			carried := s + s&-s
			s = carried | (s^carried)>>(2+bits.TrailingZeros64(s))
		}
	}
}
