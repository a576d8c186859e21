package classdb

import (
	"sync"

	"github.com/bpida/bpida/internal/classes"
)

// turn is a move backward, followed by a symmetry.
type turn struct {
	classes.Map
	// terms has those of every placement, end to end, or is nil if they are not kept.
	terms []uint32
}

// keptRoom is the memory that the terms of all turns may take.
func keptRoom(t *classes.Table) uint64 { return min(32<<20, max(t.Bytes()/8, 64<<10)) }

// worthKeeping reports whether those terms fit, and would each be used several times.
func worthKeeping(t *classes.Table, termCount int) bool {
	symmetries := uint64(len(t.Symmetries))
	bytes := 4 * uint64(termCount*len(t.Backward)) * symmetries * t.Placements
	return bytes <= keptRoom(t) && t.Count >= 4*symmetries
}

// prepareTurns lets each turn be made when it is first needed.
func (b *builder) prepareTurns() {
	t := b.Table
	b.keepsTerms = worthKeeping(t, b.twisting.termCount())
	b.turns = make([][]func() *turn, len(t.Backward))
	for number, move := range t.Backward {
		for _, symmetry := range t.Symmetries {
			b.turns[number] = append(b.turns[number], sync.OnceValue(func() *turn { return b.newTurn(move, symmetry) }))
		}
	}
}

func (b *builder) newTurn(move, symmetry classes.Map) *turn {
	made := &turn{Map: move.Then(symmetry)}
	if !b.keepsTerms {
		return made
	}
	r := b.twisting.newTwister()
	made.terms = make([]uint32, int(b.Table.Placements)*r.termCount())
	var placed []uint8
	for placement := range b.Table.Placements {
		placed = place(b.Table, placed[:0], placement)
		r.tabulate(made.terms[int(placement)*r.termCount():], made.Map, placed)
	}
	return made
}

// place appends an abstract state that has a placement of a row, and no twist.
func place(t *classes.Table, placed []uint8, placement uint64) []uint8 {
	at := len(placed)
	placed = append(placed, make([]uint8, t.Digits)...)
	for _, part := range t.Rest {
		part.Place(part.In(placed[at:]), uint32(placement%part.Placements))
		placement /= part.Placements
	}
	return placed
}
