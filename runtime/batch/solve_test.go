package batch_test

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

func TestOnlyABoardThatNeedsASearchGetsAKernel(t *testing.T) {
	p := withoutKernel(eightPuzzle(t))
	b := open(t, batch.Options{All: true})
	if a := solve(t, b, p, p.Model.Goal); a.Status != batch.Solved || a.Solutions != 1 || listed(t, a) != 1 {
		t.Errorf("the goal: %+v", a)
	}
	if a := solve(t, b, p, unsolvable); a.Status != batch.Unsolvable || !errors.Is(a.Err, search.ErrUnsolvable) {
		t.Errorf("an unsolvable board: %+v", a)
	}
	if _, err := b.Solve(t.Context(), batch.Board{Puzzle: p, Start: oneMove}); !errors.Is(err, errNoKernel) {
		t.Errorf("a board that needs a search: %v", err)
	}
}

func TestWhatIsMalformedIsInvalid(t *testing.T) {
	p := eightPuzzle(t)
	b := open(t, batch.Options{})
	for name, board := range map[string]batch.Board{
		"no start":      {Puzzle: p},
		"a short start": {Puzzle: p, Start: oneMove[:4]},
		"an error":      {Puzzle: p, Start: oneMove, Err: errors.New("unreadable")},
	} {
		if a, err := b.Solve(t.Context(), board); err != nil || a.Status != batch.Invalid || a.Err == nil {
			t.Errorf("%s: %+v, %v", name, a, err)
		}
	}
	for name, malformed := range map[string]*batch.Puzzle{
		"no puzzle":    nil,
		"no model":     {Heuristics: p.Heuristics},
		"no heuristic": {Model: p.Model},
		"no kernel":    {Model: p.Model, Heuristics: []batch.Heuristic{{Model: p.Heuristics[0].Model}}},
		"a short goal": {Model: p.Model, Heuristics: p.Heuristics, Goal: model.State{0, 1}},
	} {
		if a := solve(t, b, malformed, oneMove); a.Status != batch.Invalid || a.Err == nil {
			t.Errorf("%s: %+v", name, a)
		}
	}
}

func TestALaterBoardHasTheKernelThatAnEarlierOneGaveUpOn(t *testing.T) {
	p := eightPuzzle(t)
	get := p.Heuristics[0].Kernel
	compilations := 0
	p.Heuristics[0].Kernel = func(ctx context.Context) (*kernel.Kernel, error) {
		compilations++
		if err := wait(ctx, 90*time.Second); err != nil {
			return nil, err
		}
		return get(ctx)
	}
	synctest.Test(t, func(t *testing.T) {
		var notes string
		b := open(t, batch.Options{Timeout: time.Minute, Note: func(note string) { notes += note }})
		a := solve(t, b, p, hardest)
		if !strings.Contains(notes, "the time ran out before the kernel was compiled") {
			t.Errorf("the notes are %q", notes)
		}
		timedOut := a.Status == batch.Stopped && errors.Is(a.Err, context.DeadlineExceeded)
		if !timedOut || a.Elapsed != time.Minute || a.LowerBound != hardestEstimate {
			t.Errorf("the first: %+v", a)
		}
		a = solve(t, b, p, hardest)
		if a.Cost != hardestCost || compilations != 1 {
			t.Errorf("the second, after %d compilations: %+v", compilations, a)
		}
	})
}

func TestCompilingAndSearchingShareTheTimeLimit(t *testing.T) {
	p := eightPuzzle(t)
	get := p.Heuristics[0].Kernel
	p.Heuristics[0].Kernel = func(ctx context.Context) (*kernel.Kernel, error) {
		time.Sleep(40 * time.Second)
		return get(ctx)
	}
	synctest.Test(t, func(t *testing.T) {
		b := open(t, batch.Options{Timeout: time.Minute, Search: searchesTaking(40 * time.Second)})
		for _, want := range []batch.Status{batch.Stopped, batch.Solved} {
			if a := solve(t, b, p, oneMove); a.Status != want {
				t.Errorf("want %s: %+v", want, a)
			}
		}
	})
}

func TestTheFirstTablesAreOutsideTheTimeLimit(t *testing.T) {
	// In a cache of its own, the table is built anew.
	t.Setenv("BPIDA_CACHE", t.TempDir())
	const five = `[[heuristics]]
name = "five"
kind = "patterns"
patterns = [[1, 2, 3, 4, 5]]
combine = "sum"
[[heuristics]]`
	d := testkit.Load(t, "tiles-4x4", "[[heuristics]]", five)
	k := interpreter(t, d, "five")
	p := &batch.Puzzle{Model: &d.Puzzle, Heuristics: []batch.Heuristic{offer(k)}}
	// The automaton outlives the test, so it must not be made in the bubble.
	automaton := *k
	automaton.Heuristic.Patterns = nil
	_, err := tables.Load(t.Context(), &automaton, tables.KeepFirst, tables.Options{})
	testkit.Check(t, err)
	synctest.Test(t, func(t *testing.T) {
		options := batch.Options{Timeout: time.Minute}
		options.Search.Tables.Note = func(string) { time.Sleep(time.Hour) }
		started := time.Now()
		a := solve(t, open(t, options), p, model.InOrder(16, 1))
		if a.Status != batch.Solved || a.Cost != 1 || time.Since(started) < time.Hour {
			t.Errorf("after %v: %+v", time.Since(started), a)
		}
	})
}

func TestEnoughStopsAtItsBound(t *testing.T) {
	p := eightPuzzle(t)
	b := open(t, batch.Options{})
	for enough, want := range map[int]batch.Status{25: batch.Stopped, hardestCost + 1: batch.Solved} {
		a, err := b.Solve(t.Context(), batch.Board{Puzzle: p, Start: hardest, Enough: enough})
		if err != nil || a.Status != want || a.LowerBound != min(enough, hardestCost) {
			t.Errorf("with %d enough: %+v, %v", enough, a, err)
		}
	}
}

func TestCloseStopsWhatIsInFlight(t *testing.T) {
	p := eightPuzzle(t)
	synctest.Test(t, func(t *testing.T) {
		b := open(t, batch.Options{Search: searchesTaking(time.Hour)})
		board := batch.Board{Puzzle: p, Start: hardest}
		var callers sync.WaitGroup
		for range 3 {
			callers.Go(func() {
				if a, err := b.Solve(t.Context(), board); err != nil || a.Status != batch.Stopped {
					t.Errorf("%+v, %v", a, err)
				}
			})
		}
		synctest.Wait()
		testkit.Check(t, b.Close())
		callers.Wait()
		if _, err := b.Solve(t.Context(), board); err == nil {
			t.Error("a closed batch took a board")
		}
	})
}

func TestADeferredListingNeedsAnOpenBatch(t *testing.T) {
	d, flipped := testkit.Switches(t, switches)
	b := open(t, batch.Options{All: true})
	a := solve(t, b, newPuzzle(t, d, ""), flipped)
	testkit.Check(t, b.Close())
	var yielded []error
	for _, err := range a.List(t.Context()) {
		yielded = append(yielded, err)
	}
	if len(yielded) != 1 || yielded[0] == nil {
		t.Errorf("%d were yielded", len(yielded))
	}
}

func TestAFactorThatTheEstimateProvesWaitsForNoKernel(t *testing.T) {
	p := eightPuzzle(t)
	p.Heuristics[0].Kernel = func(ctx context.Context) (*kernel.Kernel, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	options := batch.Options{}
	options.Search.Within = 100
	a := solve(t, open(t, options), p, hardest)
	if a.Status != batch.Bounded || a.LowerBound != hardestEstimate {
		t.Errorf("%+v", a)
	}
}
