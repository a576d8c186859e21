package batch

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/batch/internal/checkpoint"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/nearest"
	"github.com/bpida/bpida/runtime/search"
)

// leg is the search of one board for one goal.
type leg struct {
	*puzzle
	// number is the goal's place among the aims, of which there may be several.
	number  int
	several bool
	target  model.Target
	goal    model.State
	start   model.State
	verdict model.Verdict
	// going reports whether the board's search goes on, though this turn of it may not.
	going func() bool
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
			own := leg{puzzle: p.served[number], number: number, target: aim.Target, goal: aim.Puzzle.Goal}
			own.start, own.verdict = posed, verdict
			own.several = len(p.Aims) > 1
			legs = append(legs, own)
		}
	}
	return legs, nil
}

// search fills in an answer, as far as its time allows.
func (p *puzzle) search(ctx context.Context, a *Answer, legs []leg) error {
	started := time.Now()
	timeout := p.batch.options.Timeout
	a.timeLeft = allowance{limited: timeout > 0, left: timeout}
	if p.batch.wish.Made() {
		return p.searchBounded(ctx, a, legs)
	}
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
		watch := untilEnough(a.Board.Enough, enough, p.batch.progressOf(a.Index))
		outcome, err := p.race(ctx, a, going(ctx, legs), watch)
		a.take(outcome)
		return err
	})
}

// going ties legs to the context of their board's whole search.
func going(ctx context.Context, legs []leg) []leg {
	for i := range legs {
		legs[i].going = func() bool { return ctx.Err() == nil }
	}
	return legs
}

func (p *puzzle) race(
	ctx context.Context, a *Answer, legs []leg, watch func(search.Progress),
) (nearest.Outcome, error) {
	most := p.batch.mostListed()
	if p.Aims == nil {
		return legs[0].searching(a)(ctx, most, watch)
	}
	board := nearest.Board{Puzzle: p.Model, Start: a.Board.Start, All: p.batch.options.All, Most: most, Progress: watch}
	for _, each := range legs {
		board.Goals = append(board.Goals, nearest.Goal{Target: each.target, Search: each.searching(a)})
	}
	return board.Solve(ctx)
}

// searching searches with whichever heuristic the ladder has come to.
func (l leg) searching(a *Answer) nearest.Search {
	return func(ctx context.Context, most uint64, watch func(search.Progress)) (outcome nearest.Outcome, err error) {
		options := l.options()
		options.Goal = l.goal
		options.KnownSolvable = l.verdict == model.Solvable
		// These searches are ended by their progress, which a worker that has the whole board does not tell.
		steered := l.several || a.Board.Enough > 0 || l.batch.wish.Made()
		if cluster, remote := options.Backend.(backend.Remote); remote {
			options.Backend = cluster.Queued(uint64(a.Index), steered)
		}
		attempt := func(
			ctx context.Context, heuristic string, solver *search.Solver, climber func(search.Progress),
		) (search.Result, error) {
			var keeper func(search.Progress)
			if store := l.batch.store; store != nil {
				key := checkpoint.Key{Index: a.Index, Goal: l.number, Heuristic: heuristic}
				options.Checkpoint, keeper = store.For(checkpoint.Unfinished{Key: key, Several: l.several})
			}
			options.Progress = l.telling(keeper, watch, l.warning(a, heuristic), climber)
			found, err := nearest.Attempt(ctx, solver, l.start, options, l.batch.options.All, most)
			outcome.Listing = found.Listing
			return found.Result, err
		}
		outcome.Result, outcome.Heuristic, err = l.ladder.Solve(ctx, attempt)
		if store := l.batch.store; store != nil {
			outcome.LowerBound = max(outcome.LowerBound, store.Proven(a.Index, l.number))
		}
		return outcome, err
	}
}

// telling passes progress to each that is not nil in turn, until one has ended the board's search.
func (l leg) telling(listeners ...func(search.Progress)) func(search.Progress) {
	listeners = slices.DeleteFunc(listeners, func(each func(search.Progress)) bool { return each == nil })
	if len(listeners) == 0 {
		return nil
	}
	return func(progress search.Progress) {
		for _, each := range listeners {
			if l.going() {
				each(progress)
			}
		}
	}
}

// estimate is the lower bound that needs no kernel and no table.
func (l leg) estimate() int {
	view, ok := l.Model.ViewOf(l.goal)
	if !ok {
		return 0
	}
	return l.Heuristics[0].Model.Estimate(view.State(l.start))
}

func leastEstimate(legs []leg) int {
	least := math.MaxInt
	for _, each := range legs {
		least = min(least, each.estimate())
	}
	return least
}
