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
	// finished has the iterations that are over.
	finished []Iteration
	// narrowing is set once the last is, and the tree is being split around its goals.
	narrowing bool
	// saver is nil unless the search keeps checkpoints.
	saver *saver
}

// deepen raises the bound until an iteration meets a goal.
func (r *run) deepen(ctx context.Context, result *Result) error {
	result.Iterations, result.Balance = slices.Clone(r.finished), make([]float64, len(r.finished))
	for result.LowerBound = r.bound; !r.narrowing; result.LowerBound = r.bound {
		if r.bound > maxBound {
			return fmt.Errorf("the solution costs more than %d, the limit", maxBound)
		}
		r.balance = 0
		err := r.iterate(ctx)
		tally := r.tree.total(r.bound)
		iteration := Iteration{Bound: r.bound, Generated: tally.Generated}
		result.Iterations, result.Balance = append(result.Iterations, iteration), append(result.Balance, r.balance)
		switch {
		case err != nil:
			return err
		case tally.Goals == 0 && tally.Excess == 0 && r.mayExhaust:
			return ErrUnsolvable
		case tally.Goals == 0 && tally.Excess == 0:
			return errors.New("internal error: the search ran out of nodes on a solvable board")
		}
		if r.finished, r.narrowing = append(r.finished, iteration), tally.Goals > 0; !r.narrowing {
			r.bound += tally.Excess
			r.tree.renew(growth(r.finished))
		}
	}
	return nil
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
func (r *run) iterate(ctx context.Context) error {
	r.tree.balance(r.bound, r.hardware.Shape())
	r.meter.begin(r.bound, r.finished, r.tree.total(r.bound).Generated)
	return r.searchBelow(ctx, r.tree)
}

// markGoals accepts the goals among a tree's leaves that the bound has reached, and
// reports whether any leaf has one.
func (r *run) markGoals(t *tree) (found bool) {
	for _, v := range t.leaves {
		if v.F() <= r.bound && v.IsGoal(r.kernel) {
			v.tally.Goals = 1
		}
		found = found || v.tally.Goals > 0
	}
	return found
}

// searchBelow has the back end finish the tallies of a tree's leaves, or find the one goal that is wanted.
func (r *run) searchBelow(ctx context.Context, t *tree) error {
	if r.markGoals(t) && r.first {
		return nil
	}
	roots := t.unfinished(r.bound)
	if err := ctx.Err(); err != nil || len(roots) == 0 {
		return err
	}
	switch {
	case r.hardware.Shape().InOrder && !r.narrowing:
	case r.first:
		slices.SortStableFunc(roots, nearestFirst)
	default:
		slices.SortStableFunc(roots, heaviestFirst)
	}
	job := backend.Job{
		Bound: r.bound, First: r.first, Transpositions: r.transpositions,
		Units: make([]backend.Unit, len(roots)), Progress: &r.meter.generated,
	}
	nodes := make([]backend.Node, len(roots))
	for i, v := range roots {
		if nodes[i] = v.Node; !v.begun {
			v.pending = nodes[i : i+1 : i+1]
		}
		job.Units[i] = backend.Unit{Pending: v.pending, Load: v.load, Tally: v.tally}
		job.Rounds += uint64(v.load)
	}
	for {
		paused, err := r.searchUntilDue(ctx, &job)
		r.balance = job.Balance
		found := false
		for i, v := range roots {
			unit := &job.Units[i]
			v.tally, v.pending, v.begun = unit.Tally, unit.Pending, unit.Generated > 0 || len(unit.Pending) == 0
			v.path, found = unit.Path, found || unit.Goals > 0
		}
		if !paused || found && r.first {
			return err
		}
		r.save()
	}
}
