package plan

import (
	"math/bits"
	"slices"
)

// ByteTest tells a tile's step from its byte. It is 1 if the bits under the Mask, as a signed number, are above
// the Threshold, unless the test is Inverted. With no mask, all tiles have the same step.
type ByteTest struct {
	Mask, Threshold uint8
	Inverted        bool
}

func (t ByteTest) passes(code uint8) bool {
	above := int8(code&t.Mask) > int8(t.Threshold)
	return above != t.Inverted
}

// tileSet has 1 for each tile that is in it, and 0 for each other.
type tileSet []int

func (s tileSet) complement() tileSet {
	other := make(tileSet, len(s))
	for tile, member := range s {
		other[tile] = 1 - member
	}
	return other
}

func (s tileSet) within(other tileSet) bool {
	for tile, member := range s {
		if member > other[tile] {
			return false
		}
	}
	return true
}

// chain is some sets, each of which lies within the one before. A tile's rank is how many of them it is in.
// On a grid, the tiles that a slide takes away from home make one chain for the rows and one for the columns.
type chain []tileSet

// with gives the chain with a set in its place, or nil if it has none.
func (c chain) with(s tileSet) chain {
	at := slices.IndexFunc(c, func(link tileSet) bool { return link.within(s) })
	switch {
	case at < 0:
		at = len(c)
	case s.within(c[at]):
		return c
	}
	if at > 0 && !s.within(c[at-1]) {
		return nil
	}
	return slices.Insert(c, at, s)
}

// chainsOf puts each set that tells tiles apart, or else its complement, into a chain.
func chainsOf(sets []tileSet) (chains []chain) {
	join := func(s tileSet) bool {
		for i, c := range chains {
			if longer := c.with(s); longer != nil {
				chains[i] = longer
				return true
			}
		}
		return false
	}
	for _, s := range sets {
		if slices.Min(s) < slices.Max(s) && !join(s) && !join(s.complement()) {
			chains = append(chains, chain{s})
		}
	}
	return chains
}

// signBit is flipped in every byte, as the processor compares only signed ones.
const signBit = 0x80

// rankTiles gives each tile a byte of its ranks, and each set a test on that byte.
// It reports false if the ranks need more bits, or leave two tiles alike.
func rankTiles(sets []tileSet) (codes []uint8, tests []ByteTest, ok bool) {
	codes = slices.Repeat([]uint8{signBit}, len(sets[0]))
	tests = make([]ByteTest, len(sets))
	for i, s := range sets {
		tests[i].Inverted = slices.Min(s) == 1
	}
	shift := 0
	for _, c := range chainsOf(sets) {
		width := bits.Len(uint(len(c)))
		if shift+width > 8 {
			return nil, nil, false
		}
		mask := uint8(1<<width-1) << shift
		for rank, link := range c {
			for tile, member := range link {
				codes[tile] += uint8(member << shift)
			}
			threshold := (uint8(rank<<shift) ^ signBit) & mask
			for i, s := range sets {
				if inverted := slices.Equal(s, link.complement()); inverted || slices.Equal(s, link) {
					tests[i] = ByteTest{mask, threshold, inverted}
				}
			}
		}
		shift += width
	}
	different := slices.Compact(slices.Sorted(slices.Values(codes)))
	return codes, tests, len(different) == len(codes)
}
