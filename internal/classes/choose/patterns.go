package choose

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
)

const (
	// Of those whose sizes are within a factor of two, so many are kept, and so many with the same idle operators.
	keptOfSize, keptAlike = 8, 2
	// Far above what a table can hold, mergings are only a way down, and fewer are kept.
	farTooLarge, keptOnTheWay = 1 << 40, 2
)

// traits are what promises strength before any sampling.
type traits struct {
	size float64
	idle operatorSet
}

func (t traits) promise() traits { return t }

// operatorSet has a bit for each operator. Without guards there are at most as many as cells can be.
type operatorSet [model.MaxCells / 64]uint64

func (s *operatorSet) add(operator int)      { s[operator/64] |= 1 << (operator % 64) }
func (s *operatorSet) has(operator int) bool { return s[operator/64]>>(operator%64)&1 == 1 }

func (s *operatorSet) count() (operators int) {
	for _, word := range s {
		operators += bits.OnesCount64(word)
	}
	return operators
}

// magnitude sorts sizes into those that compete.
func magnitude(size float64) int {
	exponent := math.Ilogb(size)
	if size > farTooLarge {
		return exponent + 3 - exponent%4
	}
	return exponent
}

// promising keeps, of each magnitude, the few with the most idle operators: their distances are the greatest.
func promising[T interface{ promise() traits }](all []T) (kept []T) {
	slices.SortStableFunc(all, func(x, y T) int {
		a, b := x.promise(), y.promise()
		return cmp.Or(magnitude(b.size)-magnitude(a.size), b.idle.count()-a.idle.count(), cmp.Compare(b.size, a.size))
	})
	ofSize := map[int]int{}
	alike := map[traits]int{}
	for _, each := range all {
		t := each.promise()
		room := keptOfSize
		if t.size > farTooLarge {
			room = keptOnTheWay
		}
		size := magnitude(t.size)
		kind := traits{float64(size), t.idle}
		if ofSize[size] < room && alike[kind] < keptAlike {
			ofSize[size]++
			alike[kind]++
			kept = append(kept, each)
		}
	}
	return kept
}

// mergings goes from the finest down, a step at a time, and lists the promising ones that a table could hold.
func (o *orbit) mergings(group []mirror) (usable []*merging) {
	steps := o.steps(group)
	finest := o.finest()
	known := map[string]bool{finest.key(): true}
	waiting := map[int][]*merging{magnitude(finest.size): {finest}}
	for len(waiting) > 0 {
		largest := slices.Max(slices.Collect(maps.Keys(waiting)))
		best := promising(waiting[largest])
		delete(waiting, largest)
		for _, m := range best {
			if m.size <= classes.MostInRow && m.twists <= classes.MostTwists {
				usable = append(usable, m)
			}
			for _, coarser := range m.coarser(steps, known) {
				waiting[magnitude(coarser.size)] = append(waiting[magnitude(coarser.size)], coarser)
			}
		}
	}
	return usable
}

// coarser lists the mergings one step on that are not known yet, and makes them known.
func (m *merging) coarser(steps [][]link, known map[string]bool) (next []*merging) {
	for _, step := range steps {
		if m.holds(step) {
			continue
		}
		coarser := m.with(step)
		if key := coarser.key(); !known[key] {
			known[key] = true
			coarser.measure()
			next = append(next, coarser)
		}
	}
	return next
}

// pattern has a merging for each orbit so far.
type pattern struct {
	mergings []*merging
	traits
}

func (c *chooser) emptyPattern() pattern {
	p := pattern{traits: traits{size: 1}}
	for operator := range c.puzzle.Operators {
		p.idle.add(operator)
	}
	return p
}

func (p pattern) with(m *merging) pattern {
	p.mergings = append(slices.Clip(p.mergings), m)
	p.size *= m.size
	for i, word := range m.idle {
		p.idle[i] &= word
	}
	return p
}

func (p pattern) key() string {
	var key strings.Builder
	for _, m := range p.mergings {
		key.WriteString(m.key())
	}
	return key.String()
}

// patterns lists some that a group keeps, and that are not plainly too large.
func (c *chooser) patterns(group []int) []pattern {
	mostStates := 4 * c.bytes * float64(len(group))
	patterns := []pattern{c.emptyPattern()}
	for _, o := range c.orbits {
		var mirrors []mirror
		for _, number := range group {
			mirrors = append(mirrors, o.mirror(&c.symmetries[number]))
		}
		earlier := promising(patterns)
		patterns = nil
		for _, m := range o.mergings(mirrors) {
			for _, p := range earlier {
				if p.size*m.size <= mostStates {
					patterns = append(patterns, p.with(m))
				}
			}
		}
	}
	return patterns
}

// lead gives the merging that picks the table's row, or nil if fewer than two keep anything.
func (p pattern) lead() *merging {
	var sizes []float64
	var parts []*merging
	for _, m := range p.mergings {
		if m.size > 1 {
			sizes = append(sizes, m.size)
			parts = append(parts, m)
		}
	}
	if len(parts) < 2 {
		return nil
	}
	return parts[classes.Lead(sizes)]
}

// shape is about that of a pattern's table.
type shape struct {
	rows, inRow, twists float64
	// reduced is the size of the lead, if symmetries reduce it.
	reduced float64
}

// shape errs on the small side. So many symmetries keep the pattern.
func (p pattern) shape(symmetries int) shape {
	s := shape{rows: 1, inRow: p.size, twists: 1}
	lead := p.lead()
	for _, m := range p.mergings {
		if m != lead {
			s.twists *= m.twists
		}
	}
	if lead == nil {
		return s
	}
	s.rows = lead.size
	s.inRow /= lead.size
	if lead.size <= classes.MostReduced && symmetries > 1 {
		// Leads that are symmetric themselves have rows to themselves. A mirror keeps about the root of them all.
		const selfSymmetric = 0.5
		s.rows = min(lead.size/float64(symmetries)+selfSymmetric*math.Sqrt(lead.size), lead.size)
		s.reduced = lead.size
	}
	return s
}

// bytes is infinite if there can be no such table.
func (s shape) bytes(bits int) float64 {
	if s.inRow > classes.MostInRow || s.twists > classes.MostTwists {
		return math.Inf(1)
	}
	return s.rows*s.inRow*(float64(bits)/8+1.0/classes.EntriesPerFloor) + 4*s.reduced
}
