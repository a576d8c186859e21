package model

import (
	"encoding/binary"
	"slices"
)

const (
	// MaxEntry is the greatest entry of one byte. It also stands for every greater distance.
	MaxEntry = 255

	// In a rounded pattern a cost is scaled down to at most this, so that several moves fit in an entry.
	maxScaledCost = 32
	// An exact entry has room for so many of the dearest move.
	leastMovesInEntry = 31
	// maxDistance is the most that an entry may stand for, so that kernels can add a few.
	maxDistance = 1 << 29
)

// CostRange gives a unit that divides the cost of every move, and the cost of the dearest.
// They are equal if all moves cost the same.
func (p *Puzzle) CostRange() (unit, dearest int) {
	for _, o := range p.Operators {
		unit = int(gcd(int64(unit), int64(o.Cost)))
		dearest = max(dearest, o.Cost)
	}
	if p.Weights != nil {
		dearest *= max(slices.Max(p.Weights), 1)
	}
	return unit, dearest
}

// roundedScale is the unit of a rounded pattern's entries. A move counts as its cost over the scale, rounded down.
func (p *Puzzle) roundedScale() int {
	unit, dearest := p.CostRange()
	return max(unit, (dearest+maxScaledCost-1)/maxScaledCost)
}

// ExactPattern is [Puzzle.Pattern] with entries that are wide enough to round no cost.
func (p *Puzzle) ExactPattern(pieces []uint8, additive bool) Pattern {
	pattern := p.Pattern(pieces, additive)
	unit, dearest := p.CostRange()
	pattern.Scale = unit
	switch needed := leastMovesInEntry * dearest / unit; {
	case needed >= 1<<16:
		pattern.WideBytes = 4
	case needed >= 1<<8:
		pattern.WideBytes = 2
	}
	return pattern
}

// EntryBytes is the size of an entry: 1, 2 or 4.
func (pattern *Pattern) EntryBytes() int { return max(pattern.WideBytes, 1) }

// Bytes is the size of the pattern's table.
func (pattern *Pattern) Bytes() uint64 {
	if pattern.Packing != nil {
		return pattern.Packing.Bytes()
	}
	return pattern.Size * uint64(pattern.EntryBytes())
}

// Top is the greatest entry. It also stands for every greater distance, and for none.
func (pattern *Pattern) Top() int {
	if pattern.WideBytes == 0 {
		return MaxEntry
	}
	return int(min(uint64(1)<<(8*pattern.WideBytes)-1, uint64(maxDistance/pattern.Scale)))
}

// Read gives the entry at an index of the pattern's table.
func (pattern *Pattern) Read(table []byte, index uint64) int {
	switch pattern.WideBytes {
	case 2:
		return int(binary.LittleEndian.Uint16(table[2*index:]))
	case 4:
		return int(binary.LittleEndian.Uint32(table[4*index:]))
	}
	return int(table[index])
}
