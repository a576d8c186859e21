package model

import (
	"math/bits"
	"slices"
)

const (
	// MaxEntries is the size of the largest pattern database: kernels index with 32 bits.
	MaxEntries = 1<<32 - 1

	maxTwistEntries = 1 << 20
)

// Pattern is the projection of a puzzle onto some pieces, and how its database
// is indexed. An entry is the least cost of taking those pieces home.
type Pattern struct {
	Pieces []uint8
	// Additive databases count only the moves that their own pieces pay for (see
	// [Operator.Payer]), so those of disjoint patterns may be summed.
	Additive bool
	// Scale is the cost that an entry of 1 stands for.
	Scale int
	// Parts has the pattern's share of each orbit. An index has a digit for the
	// placement in each part, and then a digit for each twist, most significant first.
	Parts []Part
	// Twists is the number of entries for each placement, and Size of all. A size
	// above MaxEntries is too large to use.
	Twists, Size uint64
	// WideBytes is the size of an entry, little-endian, or 0 if that is one byte.
	WideBytes int
	// Packing, if set, takes the place of Parts, Twists and WideBytes, and lifts the limit on Size.
	Packing Packing
}

// Part is the pieces of a pattern that move within one orbit.
type Part struct {
	Cells  []int
	Pieces []uint8
	// ByCell is set where pieces are identical. A placement then has a digit for
	// each cell: 0 for another piece, or else 1 + piece's index*Orientations + twist.
	// Otherwise it has a digit for each piece: its place among the cells not yet taken.
	ByCell       bool
	Orientations int
	// TwistDigits is how many of the pieces have their twist in the index. The
	// last follows from the others if the part fills an orbit whose total never changes.
	TwistDigits int
	Placements  uint64
}

// Pattern lays out the database for some of the puzzle's pieces, with a byte for each entry. Costs that
// differ widely are rounded down to fit; [Puzzle.ExactPattern] keeps them.
func (p *Puzzle) Pattern(pieces []uint8, additive bool) Pattern {
	pattern := Pattern{Pieces: pieces, Additive: additive, Scale: p.roundedScale(), Twists: 1, Size: 1}
	for _, orbit := range p.Orbits() {
		part := p.part(orbit, pieces)
		neverChanges := len(orbit) == 1 && p.keepsTotalTwist(orbit)
		if len(part.Pieces) == 0 || neverChanges {
			continue
		}
		for range part.TwistDigits {
			pattern.Twists = cappedProduct(pattern.Twists, part.Orientations)
		}
		pattern.Parts = append(pattern.Parts, part)
		pattern.Size = cappedProduct(pattern.Size, part.Placements)
	}
	pattern.Size = cappedProduct(pattern.Size, pattern.Twists)
	if pattern.Twists > maxTwistEntries {
		pattern.Size = MaxEntries + 1
	}
	return pattern
}

// part lays out those of some pieces that are in one orbit.
func (p *Puzzle) part(orbit []int, pieces []uint8) Part {
	part := Part{Cells: orbit, Orientations: p.Orientations(orbit[0]), Placements: 1}
	var copies [MaxCells]int
	for _, cell := range orbit {
		copies[p.Goal[cell]]++
	}
	for _, piece := range pieces {
		if copies[piece] > 0 {
			part.Pieces = append(part.Pieces, piece)
		}
		part.ByCell = part.ByCell || copies[piece] > 1
	}
	if part.ByCell {
		for range orbit {
			part.Placements = cappedProduct(part.Placements, part.Base())
		}
		return part
	}
	for i := range part.Pieces {
		part.Placements = cappedProduct(part.Placements, len(orbit)-i)
	}
	if part.Orientations > 1 {
		part.TwistDigits = len(part.Pieces)
	}
	// Where a twist is left open, the states of a search need not have the goal's total.
	if part.TwistDigits == len(orbit) && p.keepsTotalTwist(orbit) && !p.twistsLoose(p.Wanted(), orbit) {
		part.TwistDigits--
	}
	return part
}

func cappedProduct[N int | uint64](a uint64, b N) uint64 {
	if high, low := bits.Mul64(a, uint64(b)); high == 0 && low <= MaxEntries {
		return low
	}
	return MaxEntries + 1
}

func (p *Puzzle) keepsTotalTwist(orbit []int) bool {
	return !slices.ContainsFunc(p.Operators, func(o Operator) bool {
		total := 0
		for _, cell := range orbit {
			if o.Twists != nil {
				total += o.Twists[cell].By
			}
		}
		return total%p.Orientations(orbit[0]) != 0
	})
}

// Base is the number of values of a digit, in a part that goes by cell.
func (part *Part) Base() int { return 1 + len(part.Pieces)*part.Orientations }

// Index is the entry for a state of a puzzle with so many cells.
func (pattern *Pattern) Index(s State, cells int) uint64 {
	var placement, twists int
	for i := range pattern.Parts {
		part := &pattern.Parts[i]
		if part.ByCell {
			for _, cell := range part.Cells {
				placement *= part.Base()
				if own := slices.Index(part.Pieces, s[cell]); own >= 0 {
					placement += 1 + own*part.Orientations + s.Twist(cell, cells)
				}
			}
			continue
		}
		var placeOf [MaxCells]uint8
		for place, cell := range part.Cells {
			placeOf[s[cell]] = uint8(place)
		}
		for own, piece := range part.Pieces {
			place := int(placeOf[piece])
			digit := place
			for _, earlier := range part.Pieces[:own] {
				// This adds -1 if that is lower; a branch would be mispredicted.
				digit += (int(placeOf[earlier]) - place) >> (bits.UintSize - 1)
			}
			placement = placement*(len(part.Cells)-own) + digit
			if own < part.TwistDigits {
				twists = twists*part.Orientations + s.Twist(part.Cells[place], cells)
			}
		}
	}
	return uint64(placement)*pattern.Twists + uint64(twists)
}
