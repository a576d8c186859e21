package batch

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/internal/nearest"
	"github.com/bpida/bpida/runtime/search"
)

// finderShare is the part of the memory that is kept from the tables, where less than the optimum will do.
const finderShare = 8

// searchBounded is search for a batch that accepts less than the optimum.
func (p *puzzle) searchBounded(ctx context.Context, a *Answer, legs []leg) error {
	closing := anytime.New(p.boundedBoard(a, legs))
	// Solutions are looked for while the kernels compile.
	for _, each := range legs {
		each.begin()
	}
	err := a.timeLeft.spend(ctx, func(ctx context.Context) error {
		closing.Open(ctx, func() bool { return !slices.ContainsFunc(legs, leg.compiling) })
		return nil
	})
	for _, each := range legs {
		if err == nil && !closing.Over() {
			err = each.await(ctx, &a.timeLeft)
		}
	}
	// The start's own estimate may be proof enough, and then no kernel is needed.
	if err != nil || closing.Over() {
		found, err := closing.End(ctx, err)
		a.take(nearest.Outcome{Heuristic: legs[0].Heuristics[0].Model.Name}.With(found))
		return err
	}
	return a.timeLeft.spend(ctx, func(ctx context.Context) error {
		ctx, enough := context.WithCancel(ctx)
		defer enough()
		prove := func(turn context.Context, watch func(search.Progress)) (nearest.Outcome, error) {
			return p.race(turn, a, going(ctx, legs), untilEnough(a.Board.Enough, enough, watch))
		}
		outcome, err := nearest.Close(ctx, closing, prove)
		a.take(outcome)
		return err
	})
}

func (l leg) compiling() bool { return !reached(l.compiled) && !reached(l.prepared) }

func (p *puzzle) boundedBoard(a *Answer, legs []leg) anytime.Board {
	b := p.batch
	board := anytime.Board{
		Wish:    b.wish,
		Puzzle:  &p.asked,
		Start:   a.Board.Start,
		Threads: anytime.Threads(b.options.Search.Backend, b.options.Search.Tables.Threads),
		Memory:  b.finderMemory,
		Report:  nearest.Reporting(b.progressOf(a.Index)),
		Note:    func(note string) { b.options.Note(fmt.Sprintf("board %d: %s", a.Index, note)) },
	}
	for _, each := range legs {
		way := anytime.Way{Finder: each.finder, Start: each.start, Goal: each.goal, Estimate: each.estimate()}
		board.Ways = append(board.Ways, way)
	}
	return board
}
