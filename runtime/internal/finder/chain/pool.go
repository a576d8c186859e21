package chain

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// nextPool has the cheapest elements that fix the level's cell too.
func (b *builder) nextPool(l *level, pool []*words.Element) []*words.Element {
	next := b.newSet()
	for _, e := range pool {
		if e.Perm[l.point] == l.point {
			next.add(e)
		}
	}
	b.carryRare(l, next)
	fresh := 0
	for _, r := range b.quotients(l) {
		if fresh >= b.poolSize || next.full() {
			break
		}
		e := b.product(b.inverse(r.first), r.second)
		if next.add(e) {
			next.add(b.inverse(e))
			fresh += 2
		}
	}
	sorted := next.sorted()
	b.pace.Spend(200 * len(sorted))
	size := min(len(sorted), max(b.poolSize, len(b.generators)))
	pool = slices.Clone(sorted[:size])
	b.rare = nil
	for _, i := range b.findRare(sorted) {
		b.rare = append(b.rare, sorted[i])
		if i >= size {
			pool = append(pool, sorted[i])
		}
	}
	return pool
}

// quotients lists cheap pairs of ways for the same point, the cheapest first.
func (b *builder) quotients(l *level) (recipes []recipe) {
	const triesPerPlace, recipeBytes = 6, 48
	share := min(triesPerPlace*b.poolSize, b.scratch/recipeBytes) / len(l.sources())
	for _, ways := range l.ways {
		end := len(recipes) + max(share, 1)
		for i := 1; i < len(ways) && len(recipes) < end; i++ {
			// The dearer a way is, the fewer partners it gets.
			for _, other := range ways[:min(i, 1+share/(3*i))] {
				recipes = append(recipes, recipe{other, ways[i], other.Cost + ways[i].Cost})
			}
		}
	}
	slices.SortFunc(recipes, byRecipeCost)
	b.pace.Spend(80 * len(recipes))
	return recipes
}

// carryRare makes a few Schreier generators of each rare element: it goes between two ways, and so fixes the cell.
func (b *builder) carryRare(l *level, next *set) {
	const perElement = 3
	sources := l.sources()
	recipes := make([]recipe, len(sources))
	for _, e := range b.rare {
		recipes = recipes[:0]
		for _, source := range sources {
			if before := l.ways[e.Perm[source]]; before != nil {
				after := l.ways[source][0]
				recipes = append(recipes, recipe{before[0], after, before[0].Cost + after.Cost})
			}
		}
		slices.SortFunc(recipes, byRecipeCost)
		b.pace.Spend(50 * len(recipes))
		made := 0
		for _, r := range recipes[:min(len(recipes), 2*perElement)] {
			if made < perElement && next.add(b.product(b.inverse(r.first), b.product(e, r.second))) {
				made++
			}
		}
	}
}

// findRare lists, rising, those of some sorted elements that cheaper ones may be unable to stand in for: the first
// few of each signature, and those that lead from a point to one that no cheaper ones do.
func (b *builder) findRare(elements []*words.Element) (rare []int) {
	const most, mostPerSignature = 192, 8
	signatures := make([]uint64, len(elements))
	taken := map[uint64]int{}
	for i, e := range elements {
		signatures[i] = b.signature(e.Perm)
		taken[signatures[i]] = 0
		b.pace.Spend(60 + 4*len(e.Perm))
	}
	quota := min(1+most/(1+len(taken)), mostPerSignature)
	orbit := words.Identity(b.alphabet.Points)
	for i, e := range elements {
		if connect(orbit, e.Perm) || taken[signatures[i]] < quota && len(rare) < 2*most {
			taken[signatures[i]]++
			rare = append(rare, i)
		}
		b.pace.Spend(len(orbit))
	}
	return rare
}

// signature is a hash of what a permutation does to each orbit of cells: whether it changes anything, its parity,
// and the sum of its twists.
func (b *builder) signature(q words.Perm) (hash uint64) {
	a := b.alphabet
	var seen [model.MaxCells]bool
	for _, orbit := range b.orbits {
		var moved, swaps, twists int
		for _, first := range orbit {
			from := q[a.First[first]]
			twists += int(from - a.First[a.Cell[from]])
			if from != a.First[first] {
				moved = 1
			}
			seen[first] = true
			for cell := a.Cell[from]; !seen[cell]; cell = a.Cell[q[a.First[cell]]] {
				seen[cell] = true
				swaps++
			}
		}
		twists %= a.Puzzle.Orientations(orbit[0])
		hash = words.Mix(hash + uint64(4*twists+2*moved+swaps%2))
	}
	return hash
}

// connect gives one name to the orbits that a permutation joins, and reports whether there were any.
func connect(orbit []uint16, q words.Perm) (joined bool) {
	for point, from := range q {
		old := orbit[from]
		if old == orbit[point] {
			continue
		}
		joined = true
		for i := range orbit {
			if orbit[i] == old {
				orbit[i] = orbit[point]
			}
		}
	}
	return joined
}
