package choose

import (
	"hash/maphash"
	"math"
	"slices"
)

// ball has the number of abstract states at each distance from the goal, as far as they were listed.
type ball []float64

// growth is that of the last level.
func (b ball) growth() float64 {
	if len(b) < 2 {
		return 0
	}
	return b[len(b)-1] / b[len(b)-2]
}

// within is how many states would lie within a distance if levels went on growing, with no end of states.
func (b ball) within(distance int) (states float64) {
	level := 0.0
	for d := 0; d <= distance; d++ {
		level *= b.growth()
		if d < len(b) {
			level = b[d]
		}
		states += level
	}
	return states
}

// share is that of so many states that lie within a distance. Further levels meet known states as if by chance.
func (b ball) share(distance int, size float64) float64 {
	return -math.Expm1(-b.within(distance) / size)
}

// abstraction is the states of a pattern. One has two bytes for each cell: its class, and its twist unless dropped.
type abstraction struct {
	pattern
	goal []byte
}

const noTwist = 0xff

func newAbstraction(p pattern) abstraction {
	a := abstraction{pattern: p}
	a.mergings = slices.DeleteFunc(slices.Clone(p.mergings), func(m *merging) bool { return m.size == 1 })
	for _, m := range a.mergings {
		for place, each := range m.members {
			twist := byte(m.modulo(m.goalTwists[place] + int(each.offset)))
			if each.dropped {
				twist = noTwist
			}
			a.goal = append(a.goal, each.first, twist)
		}
	}
	return a
}

func (a abstraction) apply(operator int, to, from []byte) {
	for _, m := range a.mergings {
		for place, arrow := range m.moves[operator] {
			twist := from[2*place+1]
			if arrow.by != 0 && twist != noTwist {
				twist = byte((int(twist) + arrow.by) % m.orientations)
			}
			to[2*arrow.to] = from[2*place]
			to[2*arrow.to+1] = twist
		}
		to = to[2*len(m.members):]
		from = from[2*len(m.members):]
	}
}

// sample lists whole levels of a candidate's states, while that generates no more than so many.
func (c *chooser) sample(of *candidate, effort int) ball {
	a := newAbstraction(of.pattern)
	operators := len(c.puzzle.Operators)
	// Two states with one 64-bit hash are too unlikely to matter, so the seed does not show in the result.
	seed := maphash.MakeSeed()
	known := map[uint64]bool{maphash.Bytes(seed, a.goal): true}
	levels := ball{1}
	child := make([]byte, len(a.goal))
	for frontier := a.goal; len(frontier) > 0; {
		var next []byte
		for parent := range slices.Chunk(frontier, len(child)) {
			for operator := range operators {
				a.apply(operator, child, parent)
				if hash := maphash.Bytes(seed, child); !known[hash] {
					known[hash] = true
					next = append(next, child...)
				}
			}
		}
		frontier = next
		levels = append(levels, float64(len(next)/len(child)))
		effort -= operators * len(next) / len(child)
		if effort < 0 && len(levels) > 2 {
			break
		}
	}
	return levels
}
