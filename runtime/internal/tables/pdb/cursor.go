package pdb

import (
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// step is a way into a block: the block that it came from, and the twists to add on the way back.
type step struct {
	site, block, cost int
	twist             twistHalves
}

// cursor holds one placement taken apart.
type cursor struct {
	projection *projection
	// places has, by part, the place of each piece, or the digit of each cell.
	places [][]uint16
	moved  [model.MaxCells]uint16
}

func (p *projection) newCursor() *cursor {
	c := &cursor{projection: p}
	for _, part := range p.parts {
		if part.ByCell {
			c.places = append(c.places, make([]uint16, len(part.Cells)))
		} else {
			c.places = append(c.places, make([]uint16, len(part.Pieces)))
		}
	}
	return c
}

func (c *cursor) decode(placement int) {
	rest := uint32(placement)
	for i := len(c.places) - 1; i >= 0; i-- {
		part := &c.projection.parts[i]
		digits := c.places[i]
		for d := len(digits) - 1; d >= 0; d-- {
			radix := uint32(len(part.Cells) - d)
			if part.ByCell {
				radix = uint32(part.Base())
			}
			digits[d] = uint16(rest % radix)
			rest /= radix
			// The later pieces were placed among the cells that this one leaves.
			for later := d + 1; later < len(digits) && !part.ByCell; later++ {
				digits[later] += (digits[d] - digits[later] - 1) >> 15
			}
		}
	}
}

// predecessors appends a step for each move that ends in a block.
func (c *cursor) predecessors(site, block int, steps []step) []step {
	p := c.projection
	c.decode(block / p.leading)
	leading := block % p.leading
	if p.blankPart >= 0 {
		part := &p.parts[p.blankPart]
		site = part.Cells[c.places[p.blankPart][slices.Index(part.Pieces, model.Blank)]]
	}
	for i := range p.arriving[site] {
		steps = append(steps, c.undo(&p.arriving[site][i], leading))
	}
	return steps
}

// undo takes the placement, with these leading twists, back through one move.
func (c *cursor) undo(r *reversal, leading int) step {
	p := c.projection
	s := step{site: r.site}
	var placement, leadingBefore int
	payer := -1
	digits := p.digits
	for i, places := range c.places {
		part := &p.parts[i]
		var paying int
		if part.ByCell {
			placement, paying = c.moveCells(part, r, i, placement)
		} else {
			placement, paying = movePieces(part, places, r.source[i], r.payerPlace, placement)
		}
		if i == r.payerPart && paying >= 0 {
			payer = int(part.Pieces[paying])
		}
		for own, place := range places[:part.TwistDigits] {
			by := int32(r.untwist[i][place])
			digit := &digits[own]
			s.twist.high += by * digit.high
			s.twist.low += by * digit.low
			if digit.leading > 0 {
				leadingBefore += (leading/digit.leading + int(by)) % digit.radix * digit.leading
			}
		}
		digits = digits[part.TwistDigits:]
	}
	s.block = placement*p.leading + leadingBefore
	s.cost = p.price(r, payer)
	return s
}

// movePieces adds to a placement the digits of where a part's pieces came from. It also gives the one
// that came from the payer's place, or -1.
func movePieces(part *model.Part, places []uint16, source []uint8, payerPlace, placement int) (longer, paying int) {
	var taken [model.MaxCells / 64]uint64
	paying = -1
	for own, place := range places {
		from := source[place]
		digit := int(from) - bits.OnesCount64(taken[from>>6]&(1<<(from&63)-1))
		for _, lower := range taken[:from>>6] {
			digit -= bits.OnesCount64(lower)
		}
		taken[from>>6] |= 1 << (from & 63)
		placement = placement*(len(part.Cells)-own) + digit
		if int(from) == payerPlace {
			paying = own
		}
	}
	return placement, paying
}

// moveCells is movePieces for a part that has a digit for each cell.
func (c *cursor) moveCells(part *model.Part, r *reversal, number, placement int) (longer, paying int) {
	moved := c.moved[:len(part.Cells)]
	of := uint16(part.Orientations)
	for place, digit := range c.places[number] {
		if digit > 0 && of > 1 {
			twist := (digit - 1) % of
			digit += (twist+uint16(r.untwist[number][place]))%of - twist
		}
		moved[r.source[number][place]] = digit
	}
	for _, digit := range moved {
		placement = placement*part.Base() + int(digit)
	}
	if number != r.payerPart || moved[r.payerPlace] == 0 {
		return placement, -1
	}
	return placement, int((moved[r.payerPlace] - 1) / of)
}
