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
	// sizes has the ways to twist each third, and starts where its table is among a placement's terms.
	sizes, starts [thirds]int
	// split has, for each twist of a row, where its three terms are. The fourth place only aligns it.
	split [][thirds + 1]uint16
}

type slot struct {
	orientations, third int
	// weight is what 1 in this twist adds to an index, and unit what it adds to its third.
	weight uint32
	unit   int
}

// newSlots leaves out the split.
func newSlots(t *classes.Table) *twisting {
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
	w.starts = [thirds]int{0, w.sizes[0], w.sizes[0] + w.sizes[1]}
	return w
}

func newTwisting(t *classes.Table) *twisting {
	w := newSlots(t)
	w.split = make([][thirds + 1]uint16, t.Twists)
	var twists []uint8
	for index := range t.Twists {
		twists = twists[:0]
		for _, part := range t.Rest {
			twists = part.Twisting(index/part.TwistWeight%part.Twists, twists)
		}
		for third, start := range w.starts {
			w.split[index][third] = uint16(start)
		}
		for i, s := range w.slots {
			w.split[index][s.third] += uint16(int(twists[i]) * s.unit)
		}
	}
	return w
}

// termCount is the length of a placement's terms: a table for each third, end to end.
func (w *twisting) termCount() int {
	if len(w.slots) == 0 {
		return 1
	}
	return w.sizes[0] + w.sizes[1] + w.sizes[2]
}

// images appends the index that some terms give to each of some twists of their placement.
func (w *twisting) images(indexes, terms, twists []uint32) []uint32 {
	if len(w.slots) == 0 {
		return append(indexes, terms[0])
	}
	at := len(indexes)
	indexes = slices.Grow(indexes, len(twists))[:at+len(twists)]
	added := indexes[at:][:len(twists)]
	split := w.split
	for i, twist := range twists {
		places := &split[twist]
		added[i] = terms[places[0]] + terms[places[1]] + terms[places[2]]
	}
	return indexes
}

// twister is one thread's room for working out terms.
type twister struct {
	*twisting
	placed placements
	// moved is a placement after a map, and weights has that of the twist in each of its positions.
	moved   []uint8
	weights []uint32
}

func (w *twisting) newTwister() *twister {
	return &twister{
		twisting: w,
		placed:   placements{table: w.table},
		moved:    make([]uint8, w.table.Digits),
		weights:  make([]uint32, w.table.Digits),
	}
}

// tabulate fills in the terms of a turn and one of the placements.
func (r *twister) tabulate(terms []uint32, turn *turn, number int) {
	var start uint32
	for i, part := range r.table.Rest {
		start += turn.shuffles[i].Placement(r.placed.part(number, i)) * uint32(part.PlacementWeight)
	}
	terms[0] = start
	if len(r.slots) == 0 {
		return
	}
	placed := r.placed.digits[number*r.table.Digits:][:r.table.Digits]
	first := r.table.Rest[0].First
	turn.Map[first:].Apply(r.moved, placed[first:])
	terms[r.starts[1]] = 0
	terms[r.starts[2]] = 0
	r.weigh()
	r.addTwists(terms, turn.Map, placed)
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

// addTwists grows each third's table from its first term, a twisted piece at a time.
func (r *twister) addTwists(all []uint32, m classes.Map, placed []uint8) {
	slots := r.slots
	for _, part := range r.table.Rest {
		for cell, digit := range part.In(placed) {
			if !part.Classes[part.ClassOf[digit]].Oriented {
				continue
			}
			s := &slots[0]
			slots = slots[1:]
			image := &m[part.First+cell]
			terms := all[r.starts[s.third]:]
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
