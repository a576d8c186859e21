package search

import (
	"cmp"
	"context"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/tables"
)

func (o Options) wish() anytime.Wish { return anytime.Wish{Within: o.Within, Anytime: o.Anytime} }

// solveBounded is Solve for options that accept less than the optimum.
func (s *Solver) solveBounded(ctx context.Context, start model.State, o Options) (result Result, err error) {
	board, err := s.boundedBoard(start, o)
	if err != nil {
		return result, err
	}
	closing := anytime.New(board)
	closing.Open(ctx, anytime.Ready)
	proving := o
	proving.Within, proving.Anytime = 0, false
	// Building tables must not be cut short by the end of a turn.
	if err := s.Prepare(ctx, proving, false); err != nil {
		outcome, err := closing.End(ctx, err)
		return result.with(outcome), err
	}
	outcome, err := closing.Run(ctx, func(ctx context.Context, watch anytime.Watch) ([]string, error) {
		proving.Progress = func(p Progress) { watch(p.Bound, p.Generated, p.Remaining) }
		turn, err := s.Solve(ctx, start, proving)
		if err == nil || turn.LowerBound >= result.LowerBound {
			result = turn
		}
		return turn.Moves, err
	})
	return result.with(outcome), err
}

func (s *Solver) boundedBoard(start model.State, o Options) (b anytime.Board, err error) {
	if err := o.wish().Check(false); err != nil {
		return b, err
	}
	p, err := pose(&s.kernel.Puzzle, start, o.Goal)
	if err != nil {
		return b, err
	}
	if !o.KnownSolvable && s.verdict(p.seen) == model.Unsolvable {
		return b, ErrUnsolvable
	}
	asked := s.kernel.Puzzle
	if p.view != nil {
		asked.Goal = p.goal
		asked.Targets = nil
	}
	b = anytime.Board{Wish: o.wish(), Puzzle: &asked, Start: start}
	b.Threads = anytime.Threads(o.Backend, o.Tables.Threads)
	b.Memory = anytime.Memory(cmp.Or(o.Tables.Memory, tables.DefaultMemory()), s.kernel.Heuristic.Bytes())
	estimate := s.kernel.Heuristic.Estimate(p.seen)
	b.Ways = []anytime.Way{{Finder: s.finder, Start: start, Goal: p.goal, Estimate: estimate}}
	if o.Progress != nil {
		b.Report = func(now anytime.Outcome) {
			o.Progress(Progress{Bound: now.LowerBound, Best: now.Cost, Generated: now.Generated, Elapsed: now.Elapsed})
		}
	}
	return b, nil
}

func (r Result) with(outcome anytime.Outcome) Result {
	r.Moves = outcome.Moves
	r.Cost = outcome.Cost
	r.LowerBound = outcome.LowerBound
	r.Elapsed = outcome.Elapsed
	return r
}
