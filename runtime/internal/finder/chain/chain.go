// Package chain solves any puzzle one cell after another, by a stabiliser chain with short words (Minkwitz, 1998).
//
// Each level of the chain belongs to a cell. For every point whose content can be brought to that cell without
// disturbing the cells of earlier levels, it has a few words that do so. With a blank, these are closed walks.
package chain

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

const sliceBytes = 24

// Chain is safe for concurrent use.
type Chain struct {
	alphabet *words.Alphabet
	// home is the site at which every word begins and ends.
	home   int
	levels []level
}

type level struct {
	cell  int
	point uint16
	// ways has, by point, elements that bring its content to the level's, the cheapest first.
	ways [][]*words.Element
}

// sources lists the points that have ways.
func (l *level) sources() (points []uint16) {
	for point, ways := range l.ways {
		if len(ways) > 0 {
			points = append(points, uint16(point))
		}
	}
	return points
}

// Order is the number of elements in the group. It may be infinite for a float.
func (c *Chain) Order() float64 {
	order := 1.0
	for i := range c.levels {
		order *= float64(len(c.levels[i].sources()))
	}
	return order
}

// MeanCost is that of a solution which takes the cheapest way at each level.
func (c *Chain) MeanCost() (cost float64) {
	for _, l := range c.levels {
		sources := l.sources()
		for _, source := range sources {
			cost += float64(l.ways[source][0].Cost) / float64(len(sources))
		}
	}
	return cost
}

// Bytes is about what the chain holds.
func (c *Chain) Bytes() (bytes int) {
	for _, l := range c.levels {
		bytes += sliceBytes * len(l.ways)
		for _, way := range slices.Concat(l.ways...) {
			bytes += way.Bytes()
		}
	}
	return bytes
}

type builder struct {
	*Chain
	pace   *pace.Pace
	random *rand.Rand
	care   int
	// generators are inverse to each other, and the cheapest come first.
	generators []*words.Element
	// rare are elements of the pool that must have successors in the next, or part of the group would be lost.
	rare []*words.Element
	// orbits are those of the cells.
	orbits [][]int
	// poolSize is the most elements that go from one level to the next, and choices the most ways for a point.
	poolSize, choices int
	// room is the bytes left for ways, and scratch the most for each set of elements that is needed only a while.
	room, scratch int
	// allowance is the bytes that a point may fill with further ways.
	allowance int
}

// Build makes a chain, or returns nil if that takes more memory. Care, from 1 up, buys shorter words with effort.
func Build(pc *pace.Pace, a *words.Alphabet, care, memory int) *Chain {
	cells := len(a.First)
	b := &builder{
		Chain:   &Chain{alphabet: a, home: a.Puzzle.Site(a.Puzzle.Goal)},
		pace:    pc,
		care:    care,
		random:  rand.New(rand.NewPCG(uint64(care), 0)),
		orbits:  a.Puzzle.Orbits(),
		room:    memory/2 - sliceBytes*cells*a.Points,
		scratch: memory / 10,
	}
	const poolEffort, leastPool, mostPool, leastChoices = 1 << 21, 100, 600, 6
	b.poolSize = care * min(max(poolEffort/(cells*a.Points), leastPool), mostPool)
	b.choices = leastChoices + 2*care
	b.allowance = b.room / (cells * a.Points)
	if b.room < 0 || !b.findGenerators() || !b.descend() || !b.complete() {
		return nil
	}
	return b.Chain
}

// findGenerators takes each operator, between the ways from home and back. It reports whether they fit.
func (b *builder) findGenerators() bool {
	a := b.alphabet
	set := b.newSet()
	for site, operators := range a.Sites {
		out, reached := a.Way(b.home, site)
		if !reached {
			continue
		}
		for _, i := range operators {
			back, _ := a.Way(a.Letters[i].To, b.home) // Every letter has an inverse.
			loop := a.Element(a.Reduce(slices.Concat(out, a.Letters[i].Word, back)))
			set.add(loop)
			set.add(a.Inverse(loop))
			b.pace.Spend((8+len(loop.Word))*a.Points + 8*len(a.Letters))
		}
	}
	b.generators = set.sorted()
	return !set.full()
}

func (b *builder) product(first, second *words.Element) *words.Element {
	b.pace.Spend(150 + 2*len(first.Perm) + 3*(len(first.Word)+len(second.Word)))
	return b.alphabet.Product(first, second)
}

func (b *builder) inverse(e *words.Element) *words.Element {
	b.pace.Spend(150 + 2*len(e.Perm) + 3*len(e.Word))
	return b.alphabet.Inverse(e)
}

func byCost(a, b *words.Element) int { return cmp.Compare(a.Cost, b.Cost) }

// set has the cheapest word that it was given for each permutation but the identity.
type set struct {
	alphabet *words.Alphabet
	elements []*words.Element
	index    map[uint64]int
	room     int
}

func (b *builder) newSet() *set {
	return &set{alphabet: b.alphabet, index: map[uint64]int{}, room: b.scratch}
}

func (s *set) full() bool { return s.room < 0 }

func (s *set) add(e *words.Element) (fresh bool) {
	if e.Perm.Idle() || s.full() {
		return false
	}
	hash := s.alphabet.Hash(e.Perm)
	i, known := s.index[hash]
	if !known {
		const entryBytes = 48
		s.index[hash] = len(s.elements)
		s.elements = append(s.elements, e)
		s.room -= e.Bytes() + entryBytes
		return true
	}
	if e.Cost < s.elements[i].Cost {
		s.elements[i] = e
	}
	return false
}

// sorted ends the use of the set.
func (s *set) sorted() []*words.Element {
	slices.SortFunc(s.elements, byCost)
	return s.elements
}
