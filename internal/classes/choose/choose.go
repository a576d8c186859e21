// Package choose picks the strongest pattern of classes whose table fits a size.
//
// For each large group of symmetries it lists the ways to merge an orbit's pieces that the group keeps, and
// combines those of the orbits. It then samples the first levels of each candidate's table, and predicts from them
// how many lookups a long search would take. The result depends on nothing but the puzzle and the size.
package choose

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/internal/symmetry"
)

const (
	// Every candidate is sampled briefly, and the finalists at length. A sample counts the children generated.
	briefSample, longSample = 6_000, 150_000
	finalists               = 8
	// nearBest is how many times smaller than its group's largest a candidate may be.
	nearBest = 8
)

// chooser is a puzzle, and what all candidates share.
type chooser struct {
	puzzle     *model.Puzzle
	bytes      float64
	symmetries []symmetry.Symmetry
	products   [][]int
	orbits     []*orbit
	inverse    bool
	// branching is that of the puzzle's own tree.
	branching float64
}

// Classes gives a table of at most so many bytes, or nil if it finds none. The puzzle has no guards.
func Classes(p *model.Puzzle, bytes uint64) *classes.Table {
	c := &chooser{
		puzzle:     p,
		bytes:      float64(min(bytes, classes.MostBytes)),
		symmetries: symmetry.Find(p),
		orbits:     newOrbits(p),
		inverse:    classes.CheckInverse(p) == nil,
	}
	if c.orbits == nil {
		return nil
	}
	c.products = symmetry.Products(c.symmetries)
	whole := c.whole()
	if t := c.layOut(whole); t != nil {
		return t
	}
	c.branching = max(c.sample(whole, briefSample).growth(), leastBranching)

	candidates := c.candidates()
	c.rate(candidates, briefSample)
	// Those that are rated exactly alike are one pattern, seen through symmetries.
	candidates = slices.CompactFunc(candidates, func(a, b *candidate) bool { return a.work == b.work })
	// A candidate's size is only estimated, so some may turn out not to fit.
	for round := range slices.Chunk(candidates, finalists) {
		c.rate(round, longSample)
		for _, best := range round {
			if math.IsInf(best.work, 1) {
				break
			}
			if t := c.layOut(best); t != nil {
				return t
			}
		}
	}
	return nil
}

// candidate is a pattern, and how its table would be kept and read.
type candidate struct {
	pattern
	bits, views int
	inverse     bool
	// work is the predicted lookups of a long search, weighed by what else the table costs.
	work float64
}

// whole tells all pieces apart, so one lookup is enough.
func (c *chooser) whole() *candidate {
	whole := &candidate{pattern: c.emptyPattern(), bits: 4, views: 1}
	for _, o := range c.orbits {
		whole.pattern = whole.with(o.finest())
	}
	return whole
}

// candidates lists the patterns that are worth sampling.
func (c *chooser) candidates() (all []*candidate) {
	type choice struct {
		pattern string
		bits    int
	}
	known := map[choice]bool{}
	for _, group := range c.groups() {
		patterns := c.patterns(group)
		for _, bits := range []int{2, 4} {
			for _, p := range c.largest(patterns, len(group), bits) {
				if key := (choice{p.key(), bits}); !known[key] {
					known[key] = true
					all = append(all, &candidate{pattern: p, bits: bits, inverse: c.inverse})
				}
			}
		}
	}
	return all
}

// largest gives the most promising patterns that fit, if so many symmetries keep them.
func (c *chooser) largest(patterns []pattern, symmetries, bits int) []pattern {
	tooLarge := func(p pattern) bool { return p.size == 1 || p.shape(symmetries).bytes(bits) > c.bytes }
	fitting := promising(slices.DeleteFunc(slices.Clone(patterns), tooLarge))
	if len(fitting) == 0 {
		return nil
	}
	least := slices.MaxFunc(fitting, func(a, b pattern) int { return cmp.Compare(a.size, b.size) }).size / nearBest
	return slices.DeleteFunc(fitting, func(p pattern) bool { return p.size < least })
}

// rate sorts candidates, the best first.
func (c *chooser) rate(candidates []*candidate, effort int) {
	for _, each := range candidates {
		c.predict(each, c.sample(each, effort))
	}
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return cmp.Compare(a.work, b.work) })
}

// layOut gives a candidate's table, or nil if it does not fit.
func (c *chooser) layOut(best *candidate) *classes.Table {
	if best.shape(len(c.symmetries)).bytes(best.bits) > c.bytes {
		return nil
	}
	stated := model.Classes{Bits: best.bits, Views: best.views, Inverse: best.inverse}
	if len(c.symmetries) == 1 {
		stated.Views = 0
	}
	for _, m := range best.mergings {
		m.state(&stated)
	}
	t, err := classes.New(c.puzzle, stated, c.symmetries)
	if err != nil || float64(t.Bytes()) > c.bytes {
		return nil
	}
	return t
}
