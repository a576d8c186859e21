package kernel

import (
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Layout says how CPU kernels hold nodes.
//
// A node is Words 32-bit words, and keeps no path. A record is a node's phase and
// then its words. A run is many nodes, sorted by phase: it starts with the index
// of each phase's first node and then the number of nodes, and word w of node i is
// at Header + w*Stride + i.
type Layout struct {
	Words int
	// Cells hold codes; see [Coding].
	Cells []Field
	// Slack holds (bound - f) / Unit. If it has no bits, the blank's cell holds that instead.
	Slack    Field
	MaxSlack int
	// Unit divides every change in f.
	Unit int
	// UnitSteps is set when no move raises f by more than one unit.
	UnitSteps bool
	// SlackGrows is set when a descendant may have more slack than its ancestor. A
	// search must then check that the whole bound fits, not just its roots' slack.
	SlackGrows bool

	// Evaluated is set when the heuristic is worked out afresh for each node, and
	// not updated by each move. The slack is then bound - g, without the heuristic,
	// and a run has one more word for each node, as scratch.
	Evaluated bool
	// Entries has, for each of the heuristic's sums, the fields that keep its
	// patterns' entries, or none. A slide changes only one of them.
	Entries [][]Field
	// Tiles is nil unless the heuristic is of partitions.
	Tiles *Tiles
	// Boards is nil unless nodes may be held in that way too.
	Boards *Boards
	// History is the word that holds the pruning automaton's state, or 0 for none.
	History int
	// Trail is a word that kernels only pass on from parent to child, or 0 for none.
	Trail int

	// Pop is the most nodes that one call of Expand is given.
	Pop            int
	Header, Stride int
	// Grain is the pops below which a unit of work is not split.
	Grain int
	// MostLanes rules out wider vectors, unless one is asked for by name.
	MostLanes int
}

// Planes is the words that a run has for each node.
func (l *Layout) Planes() int {
	if l.Evaluated {
		return l.Words + 1
	}
	return l.Words
}

// Field is some bits of a node.
type Field struct {
	Word, Shift, Bits int
}

// Mask has the field's bits set, in their place in its word.
func (f Field) Mask() uint32 { return (1<<f.Bits - 1) << f.Shift }

// Coding is how a cell's field stands for its content: the piece's index in
// Pieces, followed by TwistBits bits of its twist.
type Coding struct {
	// Pieces are those that can come to the cell, rising.
	Pieces    []uint8
	TwistBits int
}

// Codings gives the coding of each cell. The cells of an orbit share one.
func Codings(p *model.Puzzle) []Coding {
	codings := make([]Coding, p.Cells())
	for _, orbit := range p.Orbits() {
		c := Coding{TwistBits: bits.Len(uint(p.Orientations(orbit[0]) - 1))}
		for _, cell := range orbit {
			c.Pieces = append(c.Pieces, p.Goal[cell])
		}
		c.Pieces = slices.Compact(slices.Sorted(slices.Values(c.Pieces)))
		for _, cell := range orbit {
			codings[cell] = c
		}
	}
	return codings
}

// Bits is the width of the field. A piece takes at least one bit, which gives
// arithmetic on the twist room to carry.
func (c Coding) Bits() int { return max(1, bits.Len(uint(len(c.Pieces)-1))) + c.TwistBits }

// Code is the field's value for a piece and its twist.
func (c Coding) Code(piece uint8, twist int) uint32 {
	index, _ := slices.BinarySearch(c.Pieces, piece)
	return uint32(index<<c.TwistBits | twist)
}

// Pattern gives the bits that all the codes of a cell's wanted contents have, and a mask of those. That decides all
// but a twist modulo a number that is no power of two, and less than the cell's orientations.
// The cell wants one piece or any, and its Modulus is not 0.
func (c Coding) Pattern(w model.Wanted, orientations int) (code, mask uint32) {
	switch {
	case w.Modulus == orientations:
		mask = 1<<c.TwistBits - 1
	case bits.OnesCount(uint(w.Modulus)) == 1:
		mask = uint32(w.Modulus - 1)
	}
	code = uint32(w.Twist) & mask
	if w.Pieces != nil {
		code |= c.Code(w.Pieces[0], 0)
		mask |= 1<<c.Bits() - 1<<c.TwistBits
	}
	return code, mask
}

// Content undoes Code.
func (c Coding) Content(code uint32) (piece uint8, twist int) {
	return c.Pieces[code>>c.TwistBits], int(code & (1<<c.TwistBits - 1))
}
