package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// run is one board's search.
type run struct {
	*problem
	kernel   *kernel.Kernel
	hardware backend.Backend
	meter    *meter
	tree     *tree
	// all is set when every optimal solution is to be counted.
	all bool
	// mayExhaust is set when it is not known that there is a solution.
	mayExhaust     bool
	transpositions uint64
	// mirrors gives the puzzle's. It is nil if every solution or count is wanted, and once they have been looked at.
	mirrors func() []mirror

	bounds bounds
	// bound is that of the iteration in hand, and limit the count of nodes at which that is given up, or 0.
	bound int
	limit uint64
	// balance is that of the last job.
	balance float64
	// finished has the iterations that are over.
	finished []Iteration
	// narrowing is set once an iteration has met a goal that must be optimal. The tree then leads to it.
	narrowing bool
	// saver is nil unless the search keeps checkpoints.
	saver *saver
	// handOver is nil unless the search is a worker's errand, and delivered unless a worker has finished it.
	handOver  func(state []byte)
	delivered *delivered
}

// leaping reports whether the bound is past what is proven, so that a goal need not be optimal.
func (r *run) leaping() bool { return r.bound > r.bounds.lower }

// stopsAtFirst reports whether one goal ends the iteration in hand.
func (r *run) stopsAtFirst() bool { return !r.all || r.leaping() }

// proven reports whether the search has all that it needs to answer.
func (r *run) proven() bool {
	return r.narrowing || r.delivered != nil || !r.all && r.bounds.settled()
}

// deepen runs iterations until the least cost is proven.
func (r *run) deepen(ctx context.Context, result *Result) error {
	result.Iterations = slices.Clone(r.finished)
	result.Balance = make([]float64, len(r.finished))
	result.LowerBound = r.bounds.lower
	for !r.proven() {
		if r.bounds.lower > maxBound {
			return fmt.Errorf("the solution costs more than %d, the limit", maxBound)
		}
		err := r.iterate(ctx)
		tally := r.tree.total(r.bound)
		iteration := Iteration{Bound: r.bound, Generated: tally.Generated}
		result.Iterations = append(result.Iterations, iteration)
		result.Balance = append(result.Balance, r.balance)
		if err == nil {
			err = r.conclude(ctx, iteration, tally)
		}
		if errors.Is(err, backend.ErrLimit) {
			r.bounds.outgrown(r.bound)
			r.tree.forget()
		} else if err != nil {
			return err
		}
		r.finished = append(r.finished, iteration)
		result.LowerBound = r.bounds.lower
		if r.proven() {
			r.bound = r.bounds.lower
		} else {
			r.bound = r.bounds.next()
		}
	}
	r.limit = 0
	return nil
}

// iterate searches all that is within the bound, and leaves each leaf its tally.
func (r *run) iterate(ctx context.Context) error {
	const allowanceGrowth = 4
	r.useMirrors()
	for {
		// The tree grows only within the lower bound, so that it lies within every later bound too.
		var patience uint64
		if r.all {
			patience = r.tree.mergeWhileItPays(r.bounds.lower)
		}
		if r.leaping() {
			return r.searchWithin(ctx, r.bounds.budget())
		}
		err := r.searchWithin(ctx, patience)
		if !errors.Is(err, backend.ErrLimit) {
			return err
		}
		r.tree.forget()
		r.tree.merger.allowance *= allowanceGrowth
	}
}

// searchWithin gives the iteration up after so many nodes, unless that is 0.
func (r *run) searchWithin(ctx context.Context, nodes uint64) error {
	r.tree.balance(r.bounds.lower, r.hardware.Shape())
	before := generatedIn(r.finished)
	r.balance = 0
	r.limit = 0
	if nodes > 0 {
		r.limit = before + nodes
	}
	r.meter.begin(r.bounds.lower, before, r.tree.total(r.bound).Generated, r.bounds.expected())
	return r.searchBelow(ctx, r.tree)
}

// conclude draws what follows from an iteration that has ended.
func (r *run) conclude(ctx context.Context, iteration Iteration, tally backend.Tally) error {
	switch {
	case tally.Goals > 0 && r.leaping():
		found, err := r.traceOne(ctx)
		if err != nil {
			return err
		}
		r.bounds.found(found)
		r.tree.forget()
	case tally.Goals > 0:
		r.narrowing = true
	case tally.Excess > 0:
		r.bounds.exhausted(iteration, tally.Excess)
		r.tree.renew(r.bounds.growth())
	case r.mayExhaust:
		return ErrUnsolvable
	default:
		return errors.New("internal error: the search ran out of nodes on a solvable board")
	}
	return nil
}
