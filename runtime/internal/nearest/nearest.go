// Package nearest finds the nearest of several goals, each of which has a search of its own.
//
// The searches take turns. The one with the least lower bound goes on until it has passed the next, so none goes much
// deeper than the nearest goal lies. A turn starts its search again, and lasts for at least twice the nodes of its
// last, so all the earlier turns together take no longer than the latest.
package nearest

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/search"
)

// leastTurn is so many nodes that starting a search does not show beside them.
const leastTurn = 1 << 12

// Goal is one of those that will do.
type Goal struct {
	Target model.Target
	Search Search
}

// Search looks for one goal, from the beginning or from a snapshot, and lists up to so many solutions.
// It tells watch, unless that is nil, of its progress.
type Search func(ctx context.Context, most uint64, watch func(search.Progress)) (Outcome, error)

// Attempt is what a [Search] does with a solver.
func Attempt(
	ctx context.Context, solver *search.Solver, start model.State, options search.Options, all bool, most uint64,
) (Outcome, error) {
	if !all {
		result, err := solver.Solve(ctx, start, options)
		return Outcome{Result: result}, err
	}
	result, listing, err := solver.List(ctx, start, options, most)
	return Outcome{Result: result, Listing: listingOf(listing)}, err
}

// Outcome is what a search found.
type Outcome struct {
	search.Result
	Heuristic string
	Listing   Listing
}

// Board is a start, and the goals that it may be able to reach.
type Board struct {
	// Puzzle has all the targets. Every solution is replayed on it.
	Puzzle *model.Puzzle
	Start  model.State
	Goals  []Goal
	// All is set if the searches count every optimal solution. Most is how many to list.
	All  bool
	Most uint64
	// Progress may be nil.
	Progress func(search.Progress)
}

// runner is a goal, and what its last turn showed.
type runner struct {
	Goal
	Outcome
	solved, unsolvable bool
}

// race is one board's turns.
type race struct {
	Board
	runners []*runner
	started time.Time
	// best is the least cost of a solution so far.
	best int
	// generated and simulated add up the turns that are over.
	generated uint64
	simulated *search.Simulated
}

// Solve has the errors of [search.Solver.Solve]. After one, the outcome still has a proven lower bound.
func (b Board) Solve(ctx context.Context) (Outcome, error) {
	r := &race{Board: b, started: time.Now(), best: math.MaxInt}
	for _, goal := range b.Goals {
		r.runners = append(r.runners, &runner{Goal: goal})
	}
	for next := r.leading(nil); next != nil; next = r.leading(nil) {
		if err := r.turn(ctx, next); err != nil {
			return r.summary(next), err
		}
	}
	return r.answer(ctx)
}

// matters reports whether a goal that is no nearer than so much could change the answer.
func (r *race) matters(lowerBound int) bool {
	return lowerBound < r.best || r.All && lowerBound == r.best
}

// leading is the runner with the least lower bound of those that have to go on, or nil. It leaves one out.
func (r *race) leading(except *runner) (leader *runner) {
	for _, each := range r.runners {
		goesOn := each != except && !each.solved && !each.unsolvable && r.matters(each.LowerBound)
		if goesOn && (leader == nil || each.LowerBound < leader.LowerBound) {
			leader = each
		}
	}
	return leader
}

// lowerBound is proven for all the goals, but for one runner's.
func (r *race) lowerBound(except *runner) int {
	if leader := r.leading(except); leader != nil {
		return leader.LowerBound
	}
	return r.best
}

func (r *race) turn(outer context.Context, own *runner) error {
	ctx, yield := context.WithCancel(outer)
	defer yield()
	most, watch := r.Most, r.Progress
	if len(r.runners) > 1 {
		// Goals may share solutions, and it takes all of them to see which.
		most = math.MaxUint64
		watch = r.watcher(own, yield)
	}
	outcome, err := own.Search(ctx, most, watch)
	outcome.LowerBound = max(outcome.LowerBound, own.LowerBound)
	own.Outcome = outcome
	r.generated += generatedIn(outcome.Iterations)
	r.simulated = addSimulated(r.simulated, outcome.Simulated)
	switch {
	case err == nil:
		own.solved = true
		r.best = min(r.best, outcome.Cost)
	case errors.Is(err, search.ErrUnsolvable):
		own.unsolvable = true
	case errors.Is(err, ctx.Err()):
		// The turn may have yielded just before the race's own time ran out.
		return outer.Err()
	default:
		return err
	}
	return nil
}

// watcher ends a turn when it is another's, and reports the progress of them all.
func (r *race) watcher(own *runner, yield func()) func(search.Progress) {
	others := r.lowerBound(own)
	known := own.LowerBound
	enough := max(leastTurn, 2*generatedIn(own.Iterations))
	return func(p search.Progress) {
		if !r.matters(p.Bound) || p.Bound > others && p.Generated >= enough {
			yield()
		}
		if r.Progress == nil {
			return
		}
		p.Bound = min(max(p.Bound, known), others)
		p.Generated += r.generated
		p.Elapsed = time.Since(r.started)
		r.Progress(p)
	}
}

func generatedIn(iterations []search.Iteration) (generated uint64) {
	for _, iteration := range iterations {
		generated += iteration.Generated
	}
	return generated
}
