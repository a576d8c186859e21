package classdb

import (
	"slices"

	"github.com/bpida/bpida/internal/classes"
)

// thirds is how many tables share the twists of a placement.
const thirds = 3

// twisting cuts the twisted pieces of a row into thirds. Once their placement is known, a map adds to an entry's
// index a term for each piece's twist, so three small tables can give the terms of many entries.
type twisting struct {
	table *classes.Table
	// slots are the pieces that keep a twist, part after part.
	slots []slot
	// sizes has the ways to twist each third, and split those of each twist of a row.
	sizes [thirds]int
	split [][thirds + 1]uint16
}

type slot struct {
	orientations, third int
	// weight is what 1 in this twist adds to an index, and unit what it adds to its third.
	weight uint32
	unit   int
}

func newTwisting(t *classes.Table) *twisting {
	w := &twisting{table: t, sizes: [thirds]int{1, 1, 1}}
	for _, part := range t.Rest {
		weight := part.TwistWeight
		for piece := range part.Twisted {
			if piece == part.TwistDigits() {
				weight = 0
			}
			third := slices.Index(w.sizes[:], slices.Min(w.sizes[:]))
			next := slot{orientations: part.Orientations, third: third, weight: uint32(weight), unit: w.sizes[third]}
			w.slots = append(w.slots, next)
			w.sizes[third] *= part.Orientations
			weight *= uint64(part.Orientations)
		}
	}
	w.split = make([][thirds + 1]uint16, t.Twists)
	var twists []uint8
	for index := range t.Twists {
		twists = twists[:0]
		for _, part := range t.Rest {
			twists = part.Twisting(index/part.TwistWeight%part.Twists, twists)
		}
		for i, s := range w.slots {
			w.split[index][s.third] += uint16(int(twists[i]) * s.unit)
		}
	}
	return w
}

// twister is one thread's room for those tables.
type twister struct {
	*twisting
	terms [thirds][]uint32
	// moved is a placement after a map, and weights has that of the twist in each of its positions.
	moved   []uint8
	weights []uint32
}

func (w *twisting) newTwister() *twister {
	r := &twister{twisting: w, moved: make([]uint8, w.table.Digits), weights: make([]uint32, w.table.Digits)}
	for third, size := range w.sizes {
		r.terms[third] = make([]uint32, size)
	}
	return r
}

// images appends the index that a map gives to each of some twists of a placement.
func (r *twister) images(indexes []uint32, m classes.Map, placed []uint8, twists []uint32) []uint32 {
	var start uint32
	for _, part := range r.table.Rest {
		m[part.First:].Apply(r.moved, part.In(placed))
		start += part.Placement(part.In(r.moved)) * uint32(part.PlacementWeight)
	}
	if len(r.slots) == 0 {
		return append(indexes, start)
	}
	r.weigh()
	r.tabulate(m, placed)

	at := len(indexes)
	indexes = slices.Grow(indexes, len(twists))[:at+len(twists)]
	added := indexes[at:]
	split, low, middle, high := r.split, r.terms[0], r.terms[1], r.terms[2]
	for i, twist := range twists {
		parts := &split[twist]
		added[i] = start + low[parts[0]] + middle[parts[1]] + high[parts[2]]
	}
	return indexes
}

// weigh finds the weights of the moved placement.
func (r *twister) weigh() {
	slots := r.slots
	for _, part := range r.table.Rest {
		for cell, digit := range part.In(r.moved) {
			if part.Classes[part.ClassOf[digit]].Oriented {
				r.weights[part.First+cell] = slots[0].weight
				slots = slots[1:]
			}
		}
	}
}

// tabulate fills in the terms, a twisted piece at a time.
func (r *twister) tabulate(m classes.Map, placed []uint8) {
	for _, terms := range r.terms {
		terms[0] = 0
	}
	slots := r.slots
	for _, part := range r.table.Rest {
		for cell, digit := range part.In(placed) {
			if !part.Classes[part.ClassOf[digit]].Oriented {
				continue
			}
			s := &slots[0]
			slots = slots[1:]
			image := &m[part.First+cell]
			terms := r.terms[s.third]
			earlier := terms[:s.unit]
			// Twist 0 comes last, as it overwrites the earlier terms.
			for twist := s.orientations - 1; twist >= 0; twist-- {
				term := uint32(part.Twist(image.Digits[int(digit)+twist])) * r.weights[image.To]
				with := terms[twist*s.unit:][:len(earlier)]
				for i, sum := range earlier {
					with[i] = sum + term
				}
			}
		}
	}
}
