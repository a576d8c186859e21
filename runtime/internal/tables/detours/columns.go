package detours

import (
	"slices"

	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// side is that of a square of bits that is turned at once: so many rows by so many orders.
const side = regions.RowGrain

// writeColumns copies the entries of some grains of rows to the table.
func (s *search) writeColumns(firstGrain, endGrain int) {
	columns := pages.Words(s.table)[s.IndexWords:]
	orders := regions.Orders(s.Tiles)
	bits := s.Bits
	var square [side]uint32
	for first := 0; first < orders; first += side {
		count := min(side, orders-first)
		for grain := firstGrain; grain < endGrain; grain++ {
			for bit := range bits {
				from := s.entries[grain*side*s.rowWords+first/side*bits+bit:]
				for row := range square {
					square[row] = from[row*s.rowWords]
				}
				transpose(&square)
				to := columns[(first*s.Grains+grain)*bits+bit:]
				for order, word := range square[:count] {
					to[order*s.Grains*bits] = word
				}
			}
		}
		for order := first; order < first+count; order++ {
			column := columns[order*s.Grains*bits:]
			interleave(column[firstGrain*bits:endGrain*bits], bits)
		}
	}
}

// transpose swaps bit j of word i with bit i of word j, by swapping ever smaller squares.
func transpose(square *[side]uint32) {
	mask := uint32(0xffff)
	for width := uint(side / 2); width > 0; width /= 2 {
		for i := uint(0); i < side; i = (i + width + 1) &^ width {
			upper, lower := &square[i], &square[(i+width)%side]
			difference := (*upper>>(width%side) ^ *lower) & mask
			*upper ^= difference << (width % side)
			*lower ^= difference
		}
		mask ^= mask << (width / 2)
	}
}

// interleave turns each so many words, which have one bit of 32 entries each, into those entries.
func interleave(words []uint32, bits int) {
	switch bits {
	case 2:
		for pair := range slices.Chunk(words, 2) {
			both := zip(pair[0], pair[1])
			pair[0], pair[1] = uint32(both), uint32(both>>32)
		}
	case 4:
		for four := range slices.Chunk(words, 4) {
			even, odd := zip(four[0], four[2]), zip(four[1], four[3])
			low, high := zip(uint32(even), uint32(odd)), zip(uint32(even>>32), uint32(odd>>32))
			four[0], four[1] = uint32(low), uint32(low>>32)
			four[2], four[3] = uint32(high), uint32(high>>32)
		}
	}
}

// zip takes bits from two words in turn.
func zip(even, odd uint32) uint64 { return spaced(even) | spaced(odd)<<1 }

func spaced(word uint32) uint64 {
	x := uint64(word)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	return (x | x<<1) & 0x5555555555555555
}
