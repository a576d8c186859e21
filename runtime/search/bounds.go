package search

import (
	"math"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/wire"
)

const (
	maxBound = wire.MaxBound

	// Each iteration should take at least leastGrowth times the nodes of the last.
	// A leap aims at aimedGrowth, and is given up beyond mostGrowth.
	leastGrowth, aimedGrowth, mostGrowth = 2, 3, 8
	// leastBudget is too few nodes to be worth giving up.
	leastBudget = 1 << 14
	// Where all moves cost the same, only so many iterations that together fail to grow start the leaps.
	evenPatience = 8
	// After so many ever cheaper solutions in a row, the range that is left is halved instead.
	mostDescents = 3
)

// bounds chooses the bound of each iteration.
//
// Plain IDA* takes the least cost that is not ruled out. Where costs are uneven, that may add only a few
// nodes each time. The bound then leaps ahead, as in budgeted tree search (Helmert and others, 2019). A leap
// ends in one of three ways: it finds no goal, which raises the lower bound; it outgrows its budget, and a
// shorter one is tried; or it finds a solution, and the costs below that one remain to be ruled out.
type bounds struct {
	// lower is proven: no solution costs less.
	lower int
	// step divides the difference between lower and the cost of any solution.
	step int
	// patience is how many iterations may fail to grow before the bound leaps, or 0 if it never does.
	patience int

	// barren has the iterations that ran to their end and met no goal.
	barren []Iteration
	// leap is how far past the lower bound the last of those went.
	leap int
	// ceiling is the least bound that outgrew about the present budget, which was then ceilingBudget. 0 is none.
	ceiling       int
	ceilingBudget uint64
	// best is the cheapest solution that a leap has found, or nil, and descents how many were found in a row.
	best     *solution
	descents int
}

// solution is a path to the goal, as phases from the last to the first.
type solution struct {
	backward []int
	cost     int
}

// plainBounds are those of the literature, from the start's estimate on.
// Every change in f is a multiple of unit.
func plainBounds(estimate, unit int) bounds { return bounds{lower: estimate, step: unit} }

// quickBounds leap, and skip the costs that no solution can have: each costs residue, modulo modulus.
func quickBounds(p *model.Puzzle, estimate, unit, modulus, residue int) bounds {
	b := bounds{lower: estimate, step: unit, patience: evenPatience}
	if least, dearest := p.CostRange(); dearest > least {
		b.patience = 1
	}
	// The remainders of estimate + n*unit repeat after this many.
	period := 1
	for period*unit%modulus != 0 {
		period++
	}
	for n := range period {
		if cost := estimate + n*unit; cost%modulus == residue {
			b.lower = cost
			b.step = period * unit
			break
		}
	}
	return b
}

// raise records that no solution costs less than so much.
func (b *bounds) raise(cost int) {
	if cost > b.lower {
		b.lower += (cost - b.lower + b.step - 1) / b.step * b.step
	}
}

// settled reports whether the best solution is proven optimal.
func (b *bounds) settled() bool { return b.best != nil && b.best.cost <= b.lower }

// budget is the nodes after which a leap is given up.
func (b *bounds) budget() uint64 {
	if len(b.barren) == 0 {
		return leastBudget
	}
	return max(leastBudget, mostGrowth*b.barren[len(b.barren)-1].Generated)
}

// exhausted records an iteration that met no goal, and cut off no node by less than excess.
func (b *bounds) exhausted(iteration Iteration, excess int) {
	b.barren = append(b.barren, iteration)
	b.leap = iteration.Bound - b.lower
	b.descents = 0
	b.raise(iteration.Bound + excess)
	if b.lower >= b.ceiling || b.budget() >= leastGrowth*b.ceilingBudget {
		b.ceiling = 0
	}
}

// outgrown records a leap that was given up.
func (b *bounds) outgrown(bound int) {
	b.ceiling = bound
	b.ceilingBudget = b.budget()
}

// found records the solution that a leap met.
func (b *bounds) found(s *solution) {
	b.best = s
	b.descents++
}

// next is the bound of the next iteration.
func (b *bounds) next() int {
	bound := b.lower
	switch {
	case b.best != nil && b.descents < mostDescents:
		bound = b.best.cost - b.step
	case b.best != nil:
		bound = (b.lower + b.best.cost - b.step) / 2
	case b.ceiling > 0:
		bound = b.ceiling
	case b.stalled():
		bound = b.extrapolate()
	}
	if b.ceiling > 0 && bound >= b.ceiling {
		bound = (b.lower + b.ceiling) / 2
	}
	ahead := max(0, min(bound, maxBound)-b.lower)
	return b.lower + ahead/b.step*b.step
}

// stalled reports whether raising the bound as little as possible would gain too little.
func (b *bounds) stalled() bool {
	last := len(b.barren) - 1
	if b.patience == 0 || last < b.patience {
		return false
	}
	return b.leap > 0 || b.barren[last].Generated < leastGrowth*b.barren[last-b.patience].Generated
}

// extrapolate assumes that the nodes grow with the bound as they last did. As that may be far off,
// a leap is at most about twice as long as the last.
func (b *bounds) extrapolate() int {
	longest := b.lower + 2*b.leap + b.step
	before := b.barren[len(b.barren)-2]
	last := b.barren[len(b.barren)-1]
	if last.Generated <= before.Generated {
		return longest
	}
	growth := float64(last.Generated) / float64(max(before.Generated, 1))
	steps := float64(last.Bound-before.Bound) / float64(b.step) * math.Log(aimedGrowth) / math.Log(growth)
	return int(min(float64(longest), float64(last.Bound)+math.Round(steps)*float64(b.step)))
}

// growth is the ratio of the last two barren iterations, kept within reason.
func (b *bounds) growth() float64 {
	const most = 16
	if len(b.barren) < 2 {
		return 1
	}
	before := b.barren[len(b.barren)-2].Generated
	last := b.barren[len(b.barren)-1].Generated
	return max(1, min(most, float64(last)/float64(max(before, 1))))
}

// expected is about the nodes of the next iteration, or 0 if there is no telling.
func (b *bounds) expected() float64 {
	if len(b.barren) < 2 {
		return 0
	}
	return float64(b.barren[len(b.barren)-1].Generated) * b.growth()
}
