package twophase

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// chooser picks the coordinates of a phase.
type chooser struct {
	pace   *pace.Pace
	moves  []move
	memory int
}

// limit lowers a number of values until a coordinate with that many takes a small part of the memory.
func (c *chooser) limit(values int) int {
	const share, valueBytes = 8, 128
	return min(values, c.memory/share/(valueBytes+4*len(c.moves)))
}

// towardSubgroup has coordinates that are all 0 when every point's content is within its orbit under a subgroup.
// On a cube these come out as the twists of the corners, the flips of the edges, and the places of one slice.
func (c *chooser) towardSubgroup(own []move) (coordinates []*coordinate) {
	const mostValues = 2500
	points := len(own[0].to)
	inner := words.Orbits(points, permsOf(own))
	for _, orbit := range words.Orbits(points, permsOf(c.moves)) {
		outside := func(part []uint16) bool { return !slices.Contains(orbit, part[0]) }
		parts := slices.DeleteFunc(slices.Clone(inner), outside)
		coordinates = append(coordinates, c.gather(c.separating(parts), mostValues)...)
	}
	return c.gather(coordinates, mostValues)
}

// separating has the smallest coordinates, each of a union of parts, that tell all the parts apart.
func (c *chooser) separating(parts [][]uint16) (chosen []*coordinate) {
	// Parts have the same signature until a chosen union has only one of them.
	signatures := make([]uint64, len(parts))
	distinct := func(signatures []uint64) int { return len(slices.Compact(slices.Sorted(slices.Values(signatures)))) }
	for _, most := range []int{1 << 6, 1 << 10, 1 << 12, nowhere} {
		for _, union := range unions(len(parts)) {
			refined := slices.Clone(signatures)
			var points []uint16
			for _, i := range union {
				refined[i] += words.Mix(uint64(len(chosen)))
				points = append(points, parts[i]...)
			}
			c.pace.Spend(100 * len(parts))
			if distinct(refined) == distinct(signatures) {
				continue
			}
			if found := follow(c.pace, c.moves, points, c.limit(most)); found != nil {
				chosen = append(chosen, found)
				signatures = refined
			}
			if bytesOf(chosen) > c.memory/4 {
				return chosen
			}
		}
	}
	return chosen
}

// unions lists the ways to take some of so many parts, or only single parts if there are many.
func unions(parts int) (all [][]int) {
	const mostCombined = 6
	if parts > mostCombined {
		for i := range parts {
			all = append(all, []int{i})
		}
		return all
	}
	// A union says as much as its complement, so none has the last part.
	for mask := uint(1); mask < 1<<(parts-1); mask++ {
		var union []int
		for rest := mask; rest != 0; rest &= rest - 1 {
			union = append(union, bits.TrailingZeros(rest))
		}
		all = append(all, union)
	}
	return all
}

// towardIdentity has coordinates that are all 0 only when nothing has moved.
func (c *chooser) towardIdentity(order float64) (coordinates []*coordinate) {
	const mostSmall = 200
	perms := permsOf(c.moves)
	levels := stabilisersOf(c.pace, perms, order)
	for _, orbit := range words.Orbits(len(levels), perms) {
		// An orbit without a level only follows the others, as a corner's other stickers follow its first.
		if !slices.ContainsFunc(orbit, func(point uint16) bool { return levels[point] != nil }) {
			continue
		}
		var singles []*coordinate
		for _, point := range orbit {
			singles = append(singles, follow(c.pace, c.moves, []uint16{point}, len(orbit)))
		}
		coordinates = append(coordinates, c.gather(singles, nowhere)...)
		if bytesOf(coordinates) > c.memory {
			break
		}
	}
	slices.SortStableFunc(coordinates, func(a, b *coordinate) int { return cmp.Compare(a.size, b.size) })
	return c.gather(coordinates, mostSmall)
}

// gather joins each coordinate to the one before while that has at most so many values, and drops those that add none.
func (c *chooser) gather(coordinates []*coordinate, most int) (gathered []*coordinate) {
	const mostPairs = 5 << 20
	for _, next := range coordinates {
		if bytesOf(gathered) > c.memory {
			break
		}
		last := len(gathered) - 1
		var joined *coordinate
		if last >= 0 && gathered[last].size <= min(mostPairs, c.memory/16)/next.size {
			joined = join(c.pace, gathered[last], next, c.limit(most))
		}
		switch {
		case joined == nil:
			gathered = append(gathered, next)
		case joined.size > gathered[last].size:
			gathered[last] = joined
		}
	}
	return gathered
}

func bytesOf(coordinates []*coordinate) (bytes int) {
	for _, c := range coordinates {
		bytes += c.bytes()
	}
	return bytes
}
