package model

import (
	"math/bits"
	"slices"
)

const (
	// MaxEntries is the size of the largest pattern database: kernels index with 32 bits.
	MaxEntries = 1<<32 - 1
	// MaxEntry is the greatest entry. It also stands for every greater distance.
	MaxEntry = 255

	maxTwistEntries = 1 << 20
	// A cost is scaled down to at most this, so that several moves fit in an entry.
	maxScaledCost = 32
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

// Pattern lays out the database for some of the puzzle's pieces.
func (p *Puzzle) Pattern(pieces []uint8, additive bool) Pattern {
	pattern := Pattern{Pieces: pieces, Additive: additive, Scale: p.scale(), Twists: 1, Size: 1}
	for _, orbit := range p.Orbits() {
		part := Part{Cells: orbit, Orientations: p.Orientations(orbit[0]), Placements: 1}
		for _, piece := range pieces {
			copies := 0
			for _, cell := range orbit {
				if p.Goal[cell] == piece {
					copies++
				}
			}
			if copies > 0 {
				part.Pieces, part.ByCell = append(part.Pieces, piece), part.ByCell || copies > 1
			}
		}
		if len(part.Pieces) == 0 || len(orbit) == 1 && p.keepsTotalTwist(orbit) {
			continue
		}
		if part.ByCell {
			for range orbit {
				part.Placements = cappedProduct(part.Placements, part.Base())
			}
		} else {
			for i := range part.Pieces {
				part.Placements = cappedProduct(part.Placements, len(orbit)-i)
			}
			if part.Orientations > 1 {
				part.TwistDigits = len(part.Pieces)
			}
			if part.TwistDigits == len(orbit) && p.keepsTotalTwist(orbit) {
				part.TwistDigits--
			}
		}
		for range part.TwistDigits {
			pattern.Twists = cappedProduct(pattern.Twists, part.Orientations)
		}
		pattern.Parts, pattern.Size = append(pattern.Parts, part), cappedProduct(pattern.Size, part.Placements)
	}
	if pattern.Size = cappedProduct(pattern.Size, pattern.Twists); pattern.Twists > maxTwistEntries {
		pattern.Size = MaxEntries + 1
	}
	return pattern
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

// scale is the unit of a database's entries. A move counts as its cost over the
// scale, rounded down.
func (p *Puzzle) scale() int {
	divisor, dearest := 0, 0
	for _, o := range p.Operators {
		for rest := o.Cost; rest != 0; {
			divisor, rest = rest, divisor%rest
		}
		dearest = max(dearest, o.Cost)
	}
	dearest *= slices.Max(append(slices.Clone(p.Weights), 1))
	return max(divisor, (dearest+maxScaledCost-1)/maxScaledCost)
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
				digit += (int(placeOf[earlier]) - place) >> (bits.UintSize - 1) // -1 if it is lower; a branch would be mispredicted
			}
			placement = placement*(len(part.Cells)-own) + digit
			if own < part.TwistDigits {
				twists = twists*part.Orientations + s.Twist(part.Cells[place], cells)
			}
		}
	}
	return uint64(placement)*pattern.Twists + uint64(twists)
}
