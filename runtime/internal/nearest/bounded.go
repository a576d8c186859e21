package nearest

import (
	"context"

	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/search"
)

// Proof is an optimal search of a board for all its goals, which tells watch of its progress.
type Proof func(ctx context.Context, watch func(search.Progress)) (Outcome, error)

// Close runs a search that accepts less than the optimum. The outcome has the counts of the proof's furthest turn.
func Close(ctx context.Context, closing *anytime.Search, prove Proof) (Outcome, error) {
	var furthest Outcome
	found, err := closing.Run(ctx, func(ctx context.Context, watch anytime.Watch) ([]string, error) {
		turn, err := prove(ctx, func(p search.Progress) { watch(p.Bound, p.Generated, p.Remaining) })
		if err == nil || turn.LowerBound >= furthest.LowerBound {
			furthest = turn
		}
		return turn.Moves, err
	})
	return furthest.With(found), err
}

// With is the outcome with the solution and the bound of such a search.
func (o Outcome) With(found anytime.Outcome) Outcome {
	o.Moves = found.Moves
	o.Cost = found.Cost
	o.LowerBound = found.LowerBound
	o.Elapsed = found.Elapsed
	return o
}

// Reporting passes the reports of such a search on as progress. It gives nil for nil.
func Reporting(progress func(search.Progress)) func(anytime.Outcome) {
	if progress == nil {
		return nil
	}
	return func(now anytime.Outcome) {
		progress(search.Progress{Bound: now.LowerBound, Best: now.Cost, Generated: now.Generated, Elapsed: now.Elapsed})
	}
}
