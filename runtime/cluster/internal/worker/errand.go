package worker

import (
	"context"
	"errors"
	"sync"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/search"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// runErrands solves a unit's boards, until its limit or the end of ctx.
func (m *membership) runErrands(ctx context.Context, u *protocol.Unit) protocol.Report {
	ctx, cancel := context.WithTimeout(ctx, min(u.Limit, m.puzzle.Slice))
	defer cancel()
	deliveries := make([]*backend.Delivery, len(u.Errands))
	var running sync.WaitGroup
	for i, e := range u.Errands {
		if !m.takePlace(ctx) {
			break
		}
		running.Go(func() {
			deliveries[i] = m.runErrand(ctx, e)
			<-m.places
		})
	}
	running.Wait()
	// If none was begun the same unit would come again, so the coordinator is to divide the first.
	if deliveries[0] == nil {
		deliveries[0] = new(backend.Delivery)
	}
	return protocol.Report{Deliveries: deliveries}
}

// takePlace waits until the hardware is worth giving another board.
func (w *worker) takePlace(ctx context.Context) bool {
	select {
	case w.places <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

// runErrand gives nil if ctx ends before the search has begun. After any error it gives an errand that is unfinished:
// the coordinator then meets the same error, or the hardware fails at a task too.
func (m *membership) runErrand(ctx context.Context, e *backend.Errand) *backend.Delivery {
	d := new(backend.Delivery)
	deputy := backend.Deputy{Opener: m.Backend, Unmerged: e.Unmerged}
	deputy.HandOver = func(state []byte) { d.Handover = state }
	options := search.Options{
		Backend:       deputy,
		Algorithm:     m.Algorithm,
		ParentPruning: e.ParentPruning,
		KnownSolvable: e.KnownSolvable,
		Tables:        m.Tables,
	}
	result, listing, err := solve(ctx, m.kit.solver, e, options)
	d.Iterations = result.Iterations
	d.Elapsed = result.Elapsed
	switch {
	case errors.Is(err, search.ErrUnsolvable):
		d.Ending = backend.Unsolvable
	case err != nil && ctx.Err() != nil && d.Handover == nil:
		return nil
	case err == nil && !listing.Deferred():
		d.Ending = backend.Solved
		d.Cost = result.Cost
		d.Solutions = result.Solutions
		d.Listed = listing.Held
		if len(d.Listed) == 0 {
			d.Listed = [][]string{result.Moves}
		}
	}
	return d
}

func solve(
	ctx context.Context, solver *search.Solver, e *backend.Errand, options search.Options,
) (search.Result, search.Listing, error) {
	if e.All {
		return solver.List(ctx, e.Start, options, e.Most)
	}
	result, err := solver.Solve(ctx, e.Start, options)
	return result, search.Listing{}, err
}
