package batch

import (
	"context"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/nearest"
	"github.com/bpida/bpida/runtime/search"
)

// leg is the search of one board for one goal.
type leg struct {
	*puzzle
	// number is the goal's place among the aims.
	number  int
	target  model.Target
	goal    model.State
	start   model.State
	verdict model.Verdict
}

// legs has one for each goal that a start may be able to reach.
func (p *puzzle) legs(start model.State) (legs []leg, err error) {
	if p.Aims == nil {
		verdict := p.verdict(start)
		if verdict == model.Unsolvable {
			return nil, nil
		}
		return []leg{{puzzle: p, goal: p.asked.Goal, start: start, verdict: verdict}}, nil
	}
	for number := range p.Aims {
		aim := &p.Aims[number]
		posed, verdict, err := aim.Pose(start)
		if err != nil {
			return nil, err
		}
		if verdict != model.Unsolvable {
			legs = append(legs, leg{p.served[number], number, aim.Target, aim.Puzzle.Goal, posed, verdict})
		}
	}
	return legs, nil
}

// search fills in an answer, as far as its time allows.
func (p *puzzle) search(ctx context.Context, a *Answer, legs []leg) error {
	started := time.Now()
	timeout := p.batch.options.Timeout
	a.timeLeft = allowance{limited: timeout > 0, left: timeout}
	for _, each := range legs {
		if err := each.await(ctx, &a.timeLeft); err != nil {
			a.LowerBound = leastEstimate(legs)
			a.Elapsed = time.Since(started)
			return err
		}
	}
	return a.timeLeft.spend(ctx, func(ctx context.Context) error {
		ctx, enough := context.WithCancel(ctx)
		defer enough()
		outcome, err := p.race(ctx, a, legs, p.batch.watch(a, enough))
		a.Result = outcome.Result
		a.Heuristic = outcome.Heuristic
		a.listing = outcome.Listing
		return err
	})
}

func (p *puzzle) race(
	ctx context.Context, a *Answer, legs []leg, watch func(search.Progress),
) (nearest.Outcome, error) {
	most := p.batch.mostListed()
	if p.Aims == nil {
		return legs[0].searching(a.Index)(ctx, most, watch)
	}
	board := nearest.Board{Puzzle: p.Model, Start: a.Board.Start, All: p.batch.options.All, Most: most, Progress: watch}
	for _, each := range legs {
		board.Goals = append(board.Goals, nearest.Goal{Target: each.target, Search: each.searching(a.Index)})
	}
	return board.Solve(ctx)
}

// searching searches with whichever heuristic the ladder has come to. index is the board's.
func (l leg) searching(index int) nearest.Search {
	return func(ctx context.Context, most uint64, watch func(search.Progress)) (outcome nearest.Outcome, err error) {
		options := l.options()
		options.Goal = l.goal
		options.KnownSolvable = l.verdict == model.Solvable
		attempt := func(
			ctx context.Context, heuristic string, solver *search.Solver, climber func(search.Progress),
		) (search.Result, error) {
			options.Progress = both(ctx, watch, climber)
			if store := l.batch.store; store != nil {
				options.Checkpoint = store.For(index, l.number, heuristic)
			}
			found, err := nearest.Attempt(ctx, solver, l.start, options, l.batch.options.All, most)
			outcome.Listing = found.Listing
			return found.Result, err
		}
		outcome.Result, outcome.Heuristic, err = l.ladder.Solve(ctx, attempt)
		return outcome, err
	}
}

// both tells the ladder's climber of the progress too, unless watch has ended the search. Either may be nil.
func both(ctx context.Context, watch, climber func(search.Progress)) func(search.Progress) {
	if watch == nil {
		return climber
	}
	return func(progress search.Progress) {
		watch(progress)
		if climber != nil && ctx.Err() == nil {
			climber(progress)
		}
	}
}

// leastEstimate is the lower bound that needs no kernel and no table.
func leastEstimate(legs []leg) (least int) {
	for i, each := range legs {
		view, ok := each.Model.ViewOf(each.goal)
		if !ok {
			return 0
		}
		if estimate := each.Heuristics[0].Model.Estimate(view.State(each.start)); i == 0 || estimate < least {
			least = estimate
		}
	}
	return least
}
