package search

import (
	"context"
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// searchBelow has the back end finish the tallies of a tree's leaves, or find the one goal that is wanted.
func (r *run) searchBelow(ctx context.Context, t *tree) error {
	if t.markGoals(r.bound) && r.stopsAtFirst() {
		return nil
	}
	roots := t.unfinished(r.bound)
	if err := ctx.Err(); err != nil || len(roots) == 0 {
		return err
	}
	r.order(roots)
	job := r.newJob(roots)
	for {
		paused, err := r.searchUntilDue(ctx, job)
		r.balance = job.Balance
		collect(job, roots)
		if !paused || job.Found() {
			return err
		}
		r.saveIfFurther()
	}
}

// markGoals accepts the goals among the leaves that the bound has reached, and reports whether any leaf has one.
func (t *tree) markGoals(bound int) (found bool) {
	for _, v := range t.leaves {
		if v.F() <= bound && v.IsGoal(t.kernel) {
			v.tally.Goals = 1
		}
		found = found || v.tally.Goals > 0
	}
	return found
}

func (r *run) order(roots []*vertex) {
	if r.hardware.Shape().InOrder && !r.narrowing {
		return
	}
	if r.stopsAtFirst() {
		slices.SortStableFunc(roots, nearestFirst)
	} else {
		slices.SortStableFunc(roots, heaviestFirst)
	}
}

// newJob has a unit for each root.
func (r *run) newJob(roots []*vertex) *backend.Job {
	job := &backend.Job{
		Bound:          r.bound,
		Units:          make([]backend.Unit, len(roots)),
		First:          r.stopsAtFirst(),
		Transpositions: r.transpositions,
		Progress:       &r.meter.generated,
		Disposable:     r.saver == nil && r.handOver == nil,
		Limit:          r.limit,
	}
	nodes := make([]backend.Node, len(roots))
	for i, v := range roots {
		if !v.begun {
			nodes[i] = v.Node
			v.pending = nodes[i : i+1 : i+1]
		}
		job.Units[i] = backend.Unit{Pending: v.pending, Load: v.load, Tally: v.tally}
		job.Rounds += uint64(v.load)
	}
	return job
}

// collect gives each root what became of its unit.
func collect(job *backend.Job, roots []*vertex) {
	for i, v := range roots {
		unit := &job.Units[i]
		v.tally = unit.Tally
		v.pending = unit.Pending
		v.leads = unit.Leads
		v.begun = unit.Generated > 0 || len(unit.Pending) == 0
	}
}
