package classdb

import (
	"slices"
	"sync"

	"github.com/bpida/bpida/internal/classes"
)

// turn is a move backward, followed by a symmetry.
type turn struct {
	classes.Map
	// shuffles has one for each part of a row.
	shuffles []classes.Shuffle
	// terms has those of every placement, end to end, or is nil if they are not kept.
	terms []uint32
}

// keptRoom is the memory that the terms of all turns may take.
func keptRoom(t *classes.Table) uint64 { return min(32<<20, max(t.Bytes()/8, 64<<10)) }

// worthKeeping reports whether those terms fit, and would each be used several times.
func worthKeeping(t *classes.Table) bool {
	symmetries := uint64(len(t.Symmetries))
	bytes := 4 * uint64(newSlots(t).termCount()*len(t.Backward)) * symmetries * t.Placements
	return bytes <= keptRoom(t) && t.Count >= 4*symmetries
}

// prepareTurns lets each turn be made when it is first needed.
func (b *builder) prepareTurns() {
	t := b.Table
	b.keepsTerms = worthKeeping(t)
	b.turns = make([][]func() *turn, len(t.Backward))
	for number, move := range t.Backward {
		for _, symmetry := range t.Symmetries {
			b.turns[number] = append(b.turns[number], sync.OnceValue(func() *turn { return b.newTurn(move, symmetry) }))
		}
	}
}

func (b *builder) newTurn(move, symmetry classes.Map) *turn {
	made := &turn{Map: move.Then(symmetry)}
	for _, part := range b.Table.Rest {
		made.shuffles = append(made.shuffles, part.Shuffle(made.Map))
	}
	if !b.keepsTerms {
		return made
	}
	r := b.twisting.newTwister()
	terms := make([]uint32, int(b.Table.Placements)*r.termCount())
	for number := range b.Table.Placements {
		r.placed.clear()
		r.placed.add(number)
		r.tabulate(terms[int(number)*r.termCount():], made, 0)
	}
	made.terms = terms
	return made
}

// placements is some of a row's, end to end: each as an abstract state with no twist, and with its parts' prefixes.
type placements struct {
	table    *classes.Table
	digits   []uint8
	prefixes []classes.Prefix
}

func (p *placements) clear() {
	p.digits = p.digits[:0]
	p.prefixes = p.prefixes[:0]
}

func (p *placements) add(placement uint64) {
	t := p.table
	number := len(p.digits) / t.Digits
	p.digits = slices.Grow(p.digits, t.Digits)[:len(p.digits)+t.Digits]
	p.prefixes = slices.Grow(p.prefixes, p.prefixCount())[:len(p.prefixes)+p.prefixCount()]
	for i, part := range t.Rest {
		digits, prefixes := p.part(number, i)
		part.Place(digits, prefixes, uint32(placement%part.Placements))
		placement /= part.Placements
	}
}

func (p *placements) prefixCount() int { return p.table.Digits + len(p.table.Rest) }

// part gives, of one of the placements, one of the row's parts.
func (p *placements) part(number, i int) ([]uint8, []classes.Prefix) {
	part := p.table.Rest[i]
	return part.In(p.digits[number*p.table.Digits:]), p.prefixes[number*p.prefixCount()+part.First+i:]
}
