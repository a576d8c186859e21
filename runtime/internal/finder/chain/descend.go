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
			pool = slices.Concat(pool, b.takeMovers(c, l.point, b.scratch/2/len(classes)))
		}
		slices.SortFunc(pool, byCost)
		b.reach(&l, pool)
		b.vary(&l, pool)
		pool = b.nextPool(&l, pool)
		b.keep(&l)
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
	targets := make([]words.Perm, len(pool))
	for i, e := range pool {
		targets[i] = e.Perm.Inverse()
		b.pace.Spend(2 * len(e.Perm))
	}
	for _, source := range sources {
		if source == l.point {
			continue
		}
		recipes := shortlist{size: 2 * wanted, cutoff: math.MaxInt64}
		for i := 0; i < len(pool) && pool[i].Cost < recipes.cutoff; i++ {
			if rest := l.ways[targets[i][source]]; rest != nil {
				recipes.add(recipe{pool[i], rest[0], pool[i].Cost + rest[0].Cost})
			}
		}
		b.pace.Spend(6*len(pool) + 500*wanted)
		ways := b.newSet()
		ways.room /= len(sources)
		ways.add(l.ways[source][0])
		for _, r := range recipes.trim() {
			if len(ways.elements) < wanted && !ways.full() {
				ways.add(b.product(r.first, r.second))
			}
		}
		l.ways[source] = ways.sorted()
	}
}

// shortlist keeps the cheapest so many recipes.
type shortlist struct {
	recipes []recipe
	size    int
	cutoff  int64
}

func (s *shortlist) add(r recipe) {
	if r.cost >= s.cutoff {
		return
	}
	s.recipes = append(s.recipes, r)
	if len(s.recipes) == 2*s.size {
		s.cutoff = s.trim()[s.size-1].cost
	}
}

func (s *shortlist) trim() []recipe {
	slices.SortFunc(s.recipes, byRecipeCost)
	s.recipes = s.recipes[:min(len(s.recipes), s.size)]
	return s.recipes
}

// keep leaves each point its cheapest way, and as many more as its part of the memory allows.
func (b *builder) keep(l *level) {
	for point, ways := range l.ways {
		kept := 0
		bytes := 0
		for kept < min(len(ways), b.choices) && (kept == 0 || bytes+ways[kept].Bytes() <= b.allowance) {
			bytes += ways[kept].Bytes()
			kept++
		}
		l.ways[point] = slices.Clone(ways[:kept])
		b.room -= bytes
	}
}
