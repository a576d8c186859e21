package chain

import (
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// complete adds what the pools lost, such as a change of parity. It tests elements until many in a row can be undone
// with the chain, and short ones first, as they leave shorter words. It reports whether all that fits.
func (b *builder) complete() bool {
	const shortTests, longTests = 300, 40
	for i := len(b.levels) - 1; i >= 0; i-- {
		b.close(i)
	}
	for _, g := range b.generators {
		b.test([]*words.Element{g})
	}
	ways := b.cheapestWays(0)
	if len(ways) == 0 {
		return b.room >= 0
	}
	for range shortTests {
		b.test([]*words.Element{b.pick(ways), b.pick(ways)})
	}
	for passed := 0; passed < longTests && b.room >= 0; passed++ {
		factors := slices.Concat(b.randomMember(), []*words.Element{b.pick(b.generators)}, b.randomMember())
		if !b.test(factors) {
			passed = 0
		}
	}
	return b.room >= 0
}

func (b *builder) pick(elements []*words.Element) *words.Element {
	return elements[b.random.IntN(len(elements))]
}

// randomMember has a way from each level.
func (b *builder) randomMember() (factors []*words.Element) {
	for i := range b.levels {
		sources := b.levels[i].sources()
		factors = append(factors, b.levels[i].ways[sources[b.random.IntN(len(sources))]][0])
		b.pace.Spend(2 * b.alphabet.Points)
	}
	return factors
}

// cheapestWays has one for each source of a level and of all later ones.
func (b *builder) cheapestWays(first int) (elements []*words.Element) {
	for _, l := range b.levels[first:] {
		for source, ways := range l.ways {
			if ways != nil && source != int(l.point) {
				elements = append(elements, ways[0])
			}
		}
		b.pace.Spend(2 * len(l.ways))
	}
	return elements
}

// close extends a level by its own ways and those of later levels, if they lead to new points.
func (b *builder) close(i int) {
	l := &b.levels[i]
	known := l.sources()
	if len(known) == b.mostSources(i) {
		return
	}
	elements := b.cheapestWays(i)
	escapes := func(e *words.Element) bool {
		b.pace.Spend(len(known))
		return slices.ContainsFunc(known, func(point uint16) bool { return l.ways[e.Perm[point]] == nil })
	}
	if !slices.ContainsFunc(elements, escapes) {
		return
	}
	b.reach(l, elements)
	for _, source := range l.sources() {
		if !slices.Contains(known, source) {
			b.room -= l.ways[source][0].Bytes()
		}
	}
}

// mostSources counts the points of a level's orbit that earlier levels have not fixed.
func (b *builder) mostSources(i int) (points int) {
	cell := b.levels[i].cell
	orbit := b.orbits[slices.IndexFunc(b.orbits, func(orbit []int) bool { return slices.Contains(orbit, cell) })]
	for _, l := range b.levels[i:] {
		if _, inside := slices.BinarySearch(orbit, l.cell); inside {
			points += b.alphabet.Puzzle.Orientations(cell)
		}
	}
	b.pace.Spend(20 * len(b.levels))
	return points
}

// test reports whether the chain can undo a product. If not, it learns a way from what is left.
func (b *builder) test(factors []*words.Element) bool {
	rest := words.Identity(b.alphabet.Points)
	next := make(words.Perm, len(rest))
	apply := func(e *words.Element) {
		e.Perm.Move(next, rest)
		rest, next = next, rest
		b.pace.Spend(2 * len(rest))
	}
	for _, e := range factors {
		apply(e)
	}
	for i, l := range b.levels {
		if rest[l.point] == l.point {
			continue
		}
		ways := l.ways[slices.Index(rest, l.point)]
		if ways == nil {
			b.learn(i, rest, factors)
			return false
		}
		apply(ways[0])
		factors = append(factors, ways[0])
	}
	return true
}

// learn gives a level the way that undoes a product.
func (b *builder) learn(i int, product words.Perm, factors []*words.Element) {
	a := b.alphabet
	for _, e := range factors {
		b.room -= 2 * len(e.Word)
	}
	if b.room < 0 {
		return
	}
	var w words.Word
	for _, e := range factors {
		w = append(w, e.Word...)
		b.pace.Spend(16 * len(e.Word))
	}
	way := b.inverse(&words.Element{Perm: product, Word: a.Reduce(w)})
	l := &b.levels[i]
	l.ways[way.Perm[l.point]] = []*words.Element{way}
	for ; i >= 0; i-- {
		b.close(i)
	}
}
