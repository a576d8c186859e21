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

// limit lowers a number of values until a coordinate takes a small part of the memory. Each value needs so many
// bytes besides its moves.
func (c *chooser) limit(values, bytes int) int {
	const share = 4
	return min(values, c.memory/share/(bytes+4*len(c.moves)))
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
	const placeBytes = 96
	// Parts have the same signature until a chosen union has only one of them.
	signatures := make([]uint64, len(parts))
	distinct := func(signatures []uint64) int { return len(slices.Compact(slices.Sorted(slices.Values(signatures)))) }
	for _, most := range []int{1 << 6, 1 << 10, 1 << 12, 1 << 13} {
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
			if found := follow(c.pace, c.moves, points, c.limit(most, 2*len(points)+placeBytes)); found != nil {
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
func (c *chooser) towardIdentity() (coordinates []*coordinate) {
	const mostSmall = 50
	for _, orbit := range words.Orbits(len(c.moves[0].to), permsOf(c.moves)) {
		var singles []*coordinate
		for _, point := range orbit {
			single := follow(c.pace, c.moves, []uint16{point}, len(orbit))
			if !c.determined(single, coordinates) {
				singles = append(singles, single)
			}
			if bytesOf(coordinates)+bytesOf(singles) > c.memory {
				return nil
			}
		}
		coordinates = append(coordinates, c.gather(singles, nowhere)...)
	}
	slices.SortStableFunc(coordinates, func(a, b *coordinate) int { return cmp.Compare(a.size, b.size) })
	return c.gather(coordinates, mostSmall)
}

// gather joins each coordinate to the one before while that has at most so many values, and drops those that add
// nothing. It stops joining when the memory is used up.
func (c *chooser) gather(coordinates []*coordinate, most int) (gathered []*coordinate) {
	const mostPairs, pairBytes = 1 << 20, 8
	for _, next := range coordinates {
		if c.determined(next, gathered) {
			continue
		}
		last := len(gathered) - 1
		room := c.memory - bytesOf(gathered)
		var joined *coordinate
		if last >= 0 && gathered[last].size <= min(mostPairs, room/8)/next.size {
			joined = join(c.pace, gathered[last], next, c.limit(most, pairBytes))
		}
		if joined == nil {
			gathered = append(gathered, next)
		} else {
			gathered[last] = joined
		}
	}
	return gathered
}

// determined reports whether a coordinate follows from one of some others, as a corner's stickers do from its first.
func (c *chooser) determined(next *coordinate, others []*coordinate) bool {
	decides := func(other *coordinate) bool { return other.decides(c.pace, next) }
	return next.size == 1 || slices.ContainsFunc(others, decides)
}

func bytesOf(coordinates []*coordinate) (bytes int) {
	for _, c := range coordinates {
		bytes += c.bytes()
	}
	return bytes
}
