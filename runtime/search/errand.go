package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
)

// wanted is which optimal solutions a search is after.
type wanted struct {
	// all counts every one, and most is how many of them are listed.
	all  bool
	most uint64
}

// delivered is the solutions of a search that a worker has finished.
type delivered struct {
	solutions uint64
	// paths are phases from the last to the first.
	paths [][]int
}

// delegate gives a fresh search to one worker whole, where the hardware can. The run is then finished,
// or goes on from where the worker stopped.
func (r *run) delegate(ctx context.Context, o Options, want wanted) error {
	delegator, able := r.hardware.(backend.Delegator)
	resumed := o.Checkpoint != nil && o.Checkpoint.From != nil
	// What the worker had proven would be lost when the time ran out.
	_, timed := ctx.Deadline()
	if !able || resumed || timed || r.transpositions > 0 {
		return nil
	}
	d, err := delegator.Delegate(ctx, &backend.Errand{
		Start:         r.seen,
		ParentPruning: o.ParentPruning,
		KnownSolvable: !r.mayExhaust,
		Unmerged:      r.tree.merger == nil,
		All:           want.all,
		Most:          want.most,
	})
	switch {
	case err != nil:
		return err
	case d.Ending == backend.Unsolvable && r.mayExhaust:
		return ErrUnsolvable
	case d.Ending == backend.Solved:
		err = r.accept(d, want)
	case len(d.Handover) > 0:
		err = r.takeOver(d.Handover)
	}
	if err != nil {
		return fmt.Errorf("a worker's answer cannot be used: %w", err)
	}
	r.retell(d.Elapsed)
	return nil
}

// accept ends the search with a worker's answer. Its solutions are replayed like any others.
func (r *run) accept(d *backend.Delivery, want wanted) error {
	if d.Cost < r.bounds.lower || uint64(len(d.Listed)) != max(1, min(want.most, d.Solutions)) {
		return errors.New("its cost or its list of solutions is impossible")
	}
	r.delivered = &delivered{solutions: d.Solutions}
	for _, moves := range d.Listed {
		path, err := r.pathOf(moves)
		if err != nil {
			return err
		}
		r.delivered.paths = append(r.delivered.paths, path)
	}
	r.finished = d.Iterations
	r.bound = d.Cost
	r.bounds.lower = d.Cost
	return nil
}

// pathOf gives the backward phases of moves from the start, as the kernel sees it.
func (r *run) pathOf(moves []string) ([]int, error) {
	operators := r.kernel.Puzzle.Operators
	state := slices.Clone(r.seen)
	next := make(model.State, len(state))
	backward := make([]int, len(moves))
	for i, name := range moves {
		operator := 0
		for operator < len(operators) && (!operators[operator].Applies(state) || operators[operator].Name != name) {
			operator++
		}
		if operator == len(operators) {
			return nil, fmt.Errorf("its move %.20q is not possible", name)
		}
		operators[operator].ApplyInto(next, state)
		state, next = next, state
		backward[len(moves)-1-i] = r.kernel.Automaton.First[operator]
	}
	return backward, nil
}

// retell reports the iterations that a worker ran as progress, since the choice of tables goes by their growth.
func (r *run) retell(elapsed time.Duration) {
	// They have no times of their own, and must not seem to have been slow.
	r.meter.restart(0, 0)
	var before uint64
	for _, iteration := range r.finished {
		r.meter.begin(min(iteration.Bound, r.bounds.lower), before, 0, 0)
		before += iteration.Generated
	}
	r.meter.generated.Store(r.generated())
	r.meter.restart(0, elapsed)
}
