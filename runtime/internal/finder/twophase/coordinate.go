package twophase

import (
	"math"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// nowhere is the value of a coordinate that the moves cannot reach.
const nowhere = math.MaxUint16

// coordinate numbers the places where the contents of some sets of points can be. They are at home in place 0.
type coordinate struct {
	size int
	// next has, by value and move, the value after that move.
	next []uint16

	// A coordinate of one set has its points, and values by the hash of their places.
	points []uint16
	values map[uint64]uint16
	// Any other joins two, and has values by the pair of theirs.
	first, second *coordinate
	joint         []uint16
}

// of is the value when the content of each point has gone to a place.
func (c *coordinate) of(places words.Perm) uint16 {
	if c.first == nil {
		value, known := c.values[hashPlaces(c.points, places)]
		if !known {
			return nowhere
		}
		return value
	}
	first := c.first.of(places)
	second := c.second.of(places)
	if first == nowhere || second == nowhere {
		return nowhere
	}
	return c.joint[int(first)*c.second.size+int(second)]
}

func (c *coordinate) bytes() int {
	const entryBytes = 32
	bytes := 2*cap(c.next) + 2*len(c.joint) + entryBytes*len(c.values)
	if c.first != nil {
		bytes += c.first.bytes() + c.second.bytes()
	}
	return bytes
}

func hashPlaces(points []uint16, places words.Perm) (hash uint64) {
	for _, point := range points {
		hash += words.Mix(uint64(places[point]))
	}
	return hash
}

// follow makes the coordinate of one set, or returns nil if that has more than so many values.
func follow(pc *pace.Pace, moves []move, points []uint16, most int) *coordinate {
	home := hashPlaces(points, words.Identity(len(moves[0].to)))
	c := &coordinate{points: points, values: map[uint64]uint16{home: 0}}
	for queue := [][]uint16{points}; len(queue) > 0; queue = queue[1:] {
		for _, m := range moves {
			hash := hashPlaces(queue[0], m.to)
			value, known := c.values[hash]
			if !known && len(c.values) >= most {
				return nil
			}
			if !known {
				value = uint16(len(c.values))
				c.values[hash] = value
				moved := make([]uint16, len(points))
				words.Perm(queue[0]).Move(moved, m.to)
				queue = append(queue, moved)
			}
			c.next = append(c.next, value)
		}
		pc.Spend(len(moves) * (30 + 2*len(points)))
	}
	c.size = len(c.values)
	return c
}

// join makes one coordinate of two, or returns nil if that has more than so many values.
func join(pc *pace.Pace, first, second *coordinate, most int) *coordinate {
	moves := len(first.next) / first.size
	c := &coordinate{first: first, second: second, joint: slices.Repeat([]uint16{nowhere}, first.size*second.size)}
	pc.Spend(len(c.joint) / 2)
	c.joint[0] = 0
	pairs := [][2]uint16{{0, 0}}
	for i := 0; i < len(pairs); i++ {
		firsts := first.next[int(pairs[i][0])*moves:][:moves]
		seconds := second.next[int(pairs[i][1])*moves:][:moves]
		for m := range moves {
			value := &c.joint[int(firsts[m])*second.size+int(seconds[m])]
			if *value == nowhere && len(pairs) >= most {
				return nil
			}
			if *value == nowhere {
				*value = uint16(len(pairs))
				pairs = append(pairs, [2]uint16{firsts[m], seconds[m]})
			}
			c.next = append(c.next, *value)
		}
		pc.Spend(8 * moves)
	}
	c.size = len(pairs)
	return c
}

// decides reports whether the coordinate's value always tells that of another.
func (c *coordinate) decides(pc *pace.Pace, other *coordinate) bool {
	if c.size < other.size {
		return false
	}
	moves := len(c.next) / c.size
	told := slices.Repeat([]uint16{nowhere}, c.size)
	told[0] = 0
	// Values are numbered as they were found, so each has been told by the time that its turn comes.
	for value := range told {
		others := other.next[int(told[value])*moves:][:moves]
		for m, next := range c.next[value*moves:][:moves] {
			if told[next] != nowhere && told[next] != others[m] {
				return false
			}
			told[next] = others[m]
		}
		pc.Spend(2 * moves)
	}
	return true
}
