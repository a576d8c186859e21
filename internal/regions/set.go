package regions

import (
	"iter"
	"math/bits"
)

// Set has a bit for each cell.
type Set uint32

// SetOf is the set of some cells.
func SetOf(cells ...int) (s Set) {
	for _, cell := range cells {
		s |= 1 << cell
	}
	return s
}

// Has reports whether a cell is in the set.
func (s Set) Has(cell int) bool { return s>>cell&1 == 1 }

// Len counts the cells.
func (s Set) Len() int { return bits.OnesCount32(uint32(s)) }

// First is the lowest cell.
func (s Set) First() int { return bits.TrailingZeros32(uint32(s)) }

// Below counts the cells that come before one.
func (s Set) Below(cell int) int { return (s & (1<<cell - 1)).Len() }

// All gives the cells, rising.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(rest.First()); {
			rest &= rest - 1
		}
	}
}

// Turned is the image of the set.
func (s Set) Turned(turn []int) (image Set) {
	for cell := range s.All() {
		image |= 1 << turn[cell]
	}
	return image
}
