package chain

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// descend makes the levels from the first on. A pool of cheap elements that fix all earlier cells gives the ways of
// a level, and two ways for the same point give an element for the next pool. It reports whether all that fits.
func (b *builder) descend() bool {
	a := b.alphabet
	classes := b.smallClasses()
	pool := b.generators
	done := make([]bool, len(a.First))
	for range done {
		cell := b.leastNeeded(pool, done)
		done[cell] = true
		l := level{cell: cell, point: a.First[cell], ways: make([][]*words.Element, a.Points)}
		l.ways[l.point] = []*words.Element{a.Element(nil)}
		for _, c := range classes {
			pool = slices.Concat(pool, b.takeMovers(c, l.point))
		}
		slices.SortFunc(pool, byCost)
		b.reach(&l, pool)
		b.vary(&l, pool)
		pool = b.nextPool(&l, pool)
		for point, ways := range l.ways {
			l.ways[point] = slices.Clone(ways[:min(len(ways), b.choices)])
			for _, way := range l.ways[point] {
				b.room -= way.Bytes()
			}
		}
		if b.room < 0 {
			return false
		}
		b.levels = append(b.levels, l)
	}
	return true
}

// leastNeeded is the cell whose fixing loses the fewest cheap elements. Cells that the goal leaves open come last.
func (b *builder) leastNeeded(pool []*words.Element, done []bool) int {
	a := b.alphabet
	need := make([]float64, len(done))
	var weight float64
	for rank, e := range pool {
		if rank == 0 || e.Cost != pool[rank-1].Cost {
			noDearer, _ := slices.BinarySearchFunc(pool, &words.Element{Cost: e.Cost + 1}, byCost)
			weight = 1 / (float64(noDearer) * math.Sqrt(float64(noDearer)))
		}
		for cell, first := range a.First {
			if e.Perm[first] != first {
				need[cell] += weight
			}
		}
		b.pace.Spend(2 * len(done))
	}
	best := -1
	for cell := range need {
		if done[cell] {
			continue
		}
		if !slices.Contains(a.Accepts[cell], false) {
			need[cell] += float64(len(pool))
		}
		if best < 0 || need[cell] < need[best] {
			best = cell
		}
	}
	return best
}

// reach gives a level the cheapest ways that some elements lead to from those that it has, by Dijkstra's algorithm.
// It stops early if they would not fit.
func (b *builder) reach(l *level, elements []*words.Element) {
	open := l.sources()
	cheaper := func(p, q uint16) int { return byCost(l.ways[p][0], l.ways[q][0]) }
	for made := 0; len(open) > 0 && made <= b.room; {
		point := slices.MinFunc(open, cheaper)
		open = slices.DeleteFunc(open, func(other uint16) bool { return other == point })
		way := l.ways[point][0]
		made += way.Bytes()
		for _, e := range elements {
			source := e.Perm[point]
			known := l.ways[source]
			if known == nil {
				open = append(open, source)
				l.ways[source] = []*words.Element{b.product(e, way)}
			} else if e.Cost+way.Cost < known[0].Cost {
				known[0] = b.product(e, way)
			}
		}
		b.pace.Spend(4 * (len(elements) + len(open)))
	}
}

// recipe is a product that has not been worked out.
type recipe struct {
	first, second *words.Element
	cost          int64
}

func byRecipeCost(a, b recipe) int { return cmp.Compare(a.cost, b.cost) }

// vary gives each point more ways: an element of the pool, and then the cheapest way from where that leaves it.
func (b *builder) vary(l *level, pool []*words.Element) {
	sources := l.sources()
	wanted := max(b.choices, 2*b.poolSize/len(sources))
	recipes := make([]recipe, 0, len(pool))
	targets := make([]words.Perm, len(pool))
	for i, e := range pool {
		targets[i] = e.Perm.Inverse()
		b.pace.Spend(2 * len(e.Perm))
	}
	for _, source := range sources {
		if source == l.point {
			continue
		}
		recipes = recipes[:0]
		for i, e := range pool {
			if rest := l.ways[targets[i][source]]; rest != nil {
				recipes = append(recipes, recipe{e, rest[0], e.Cost + rest[0].Cost})
			}
		}
		slices.SortFunc(recipes, byRecipeCost)
		b.pace.Spend(50 * len(pool))
		ways := b.newSet()
		ways.room /= len(sources)
		for _, r := range recipes[:min(len(recipes), 2*wanted)] {
			if len(ways.elements) < wanted && !ways.full() {
				ways.add(b.product(r.first, r.second))
			}
		}
		ways.room = math.MaxInt
		ways.add(l.ways[source][0])
		l.ways[source] = ways.sorted()
	}
}
