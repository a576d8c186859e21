package search_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/generated/tiles5x5"
	"github.com/bpida/bpida/runtime/search"
)

// Korf's first board needs 57 moves.
var korfsFirst = tiles4x4.State{14, 13, 15, 7, 11, 12, 9, 5, 6, 0, 2, 1, 4, 8, 10, 3}

func TestAFactorHoldsAgainstThePublishedOptimum(t *testing.T) {
	for _, factor := range []float64{1.1, 1.5, 4} {
		got, err := tiles4x4.Solve(t.Context(), korfsFirst, tiles4x4.Options{Within: factor})
		if err != nil || got.LowerBound > 57 || got.Cost < 57 || float64(got.Cost) > factor*float64(got.LowerBound) {
			t.Errorf("within %v: cost %d with the bound %d: %v", factor, got.Cost, got.LowerBound, err)
		}
	}
}

func TestAnytimeKeepsItsBestForAnotherGoalWhenItIsStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	goal := model.InOrder(25, 24)
	var start tiles5x5.State
	copy(start[:], goal)
	slices.Reverse(start[:])
	options := tiles5x5.Options{Anytime: true, Goal: goal, Progress: func(p search.Progress) {
		if p.Best > 0 {
			stop()
		}
	}}
	got, err := tiles5x5.Solve(ctx, start, options)
	end, cost, replayErr := tiles5x5.Kernel().Puzzle.Replay(start[:], got.Moves)
	err = errors.Join(err, replayErr)
	if err != nil || got.Optimal() || cost != got.Cost || !slices.Equal(end, goal) {
		t.Errorf("%+v ends at %v: %v", got, end, err)
	}
}

func TestWishesThatMakeNoSense(t *testing.T) {
	if _, err := tiles4x4.Solve(t.Context(), korfsFirst, tiles4x4.Options{Within: 0.9}); err == nil {
		t.Error("a factor below 1 is taken")
	}
	for _, err := range tiles4x4.Solutions(t.Context(), korfsFirst, tiles4x4.Options{Anytime: true}) {
		if err == nil {
			t.Fatal("every solution is listed for a search that accepts any")
		}
	}
}
