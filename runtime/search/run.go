package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// maxBound keeps every slack within a kernel's 32-bit lanes.
const maxBound = 1 << 29

// run is one board's search.
type run struct {
	kernel   *kernel.Kernel
	hardware backend.Backend
	meter    *meter
	tree     *tree
	// first is set when one solution is enough.
	first bool
	// mayExhaust is set when it is not known that there is a solution.
	mayExhaust     bool
	transpositions uint64
	bound          int
	// balance is that of the last job.
	balance float64
}

// deepen raises the bound until an iteration meets a goal.
func (r *run) deepen(ctx context.Context, result *Result) error {
	for r.bound = result.LowerBound; ; {
		if r.bound > maxBound {
			return fmt.Errorf("the solution costs more than %d, the limit", maxBound)
		}
		r.meter.begin(r.bound)
		r.balance = 0
		tally, err := r.iterate(ctx, growth(result.Iterations))
		result.Iterations = append(result.Iterations, Iteration{Bound: r.bound, Generated: tally.Generated})
		result.Balance = append(result.Balance, r.balance)
		if err != nil || tally.Goals > 0 {
			return err
		}
		if tally.Excess == 0 && r.mayExhaust {
			return ErrUnsolvable
		} else if tally.Excess == 0 {
			return errors.New("internal error: the search ran out of nodes on a solvable board")
		}
		r.bound += tally.Excess
		result.LowerBound = r.bound
	}
}

// growth is the ratio of the last two iterations, kept within reason.
func growth(done []Iteration) float64 {
	const most = 16
	if len(done) < 2 {
		return 1
	}
	before, last := done[len(done)-2].Generated, done[len(done)-1].Generated
	return max(1, min(most, float64(last)/float64(max(before, 1))))
}

// iterate searches all that is within the bound, and leaves each leaf its tally.
func (r *run) iterate(ctx context.Context, growth float64) (backend.Tally, error) {
	shape := r.hardware.Shape()
	roots, load := r.tree.balance(r.bound, growth, shape)
	total := backend.Tally{Generated: r.tree.generated, Goals: r.markGoals(r.tree)}
	r.meter.generated.Add(total.Generated)
	for _, v := range r.tree.leaves {
		total.Cut(v.F() - r.bound)
	}
	if r.first && total.Goals > 0 {
		return total, nil
	}
	switch {
	case shape.InOrder:
	case r.first:
		slices.SortStableFunc(roots, nearestFirst)
	default:
		slices.SortStableFunc(roots, heaviestFirst)
	}
	err := r.searchBelow(ctx, roots, load)
	for _, v := range roots {
		total.Add(v.tally)
	}
	return total, err
}

// markGoals accepts the goals among a tree's leaves that the bound has reached.
func (r *run) markGoals(t *tree) (goals uint64) {
	for _, v := range t.leaves {
		if v.F() <= r.bound && v.IsGoal(r.kernel) {
			v.tally.Goals = 1
			goals++
		}
	}
	return goals
}

// searchBelow has the back end fill in each root's tally.
func (r *run) searchBelow(ctx context.Context, roots []*vertex, load float64) error {
	if err := ctx.Err(); err != nil || len(roots) == 0 {
		return err
	}
	job := backend.Job{
		Bound: r.bound, First: r.first, Rounds: uint64(load), Transpositions: r.transpositions,
		Units: make([]backend.Unit, len(roots)), Progress: &r.meter.generated,
	}
	nodes := make([]backend.Node, len(roots))
	for i, v := range roots {
		nodes[i] = v.Node
		job.Units[i] = backend.Unit{Pending: nodes[i : i+1 : i+1], Load: v.load}
	}
	err := r.hardware.Search(ctx, &job)
	r.balance = job.Balance
	for i, v := range roots {
		v.tally = job.Units[i].Tally
	}
	return err
}
