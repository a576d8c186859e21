package nearest

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/search"
)

// scripted is a search whose iteration at each bound has so many nodes, and whose solution is a run of one move.
type scripted struct {
	cost    int
	nodes   func(bound int) uint64
	spent   uint64
	deepest int
}

func (s *scripted) search(ctx context.Context, _ uint64, watch func(search.Progress)) (outcome Outcome, err error) {
	for bound := range s.cost + 1 {
		outcome.LowerBound = bound
		watch(search.Progress{Bound: bound, Generated: generatedIn(outcome.Iterations)})
		if ctx.Err() != nil {
			return outcome, ctx.Err()
		}
		s.spent += s.nodes(bound)
		s.deepest = max(s.deepest, bound)
		outcome.Iterations = append(outcome.Iterations, search.Iteration{Bound: bound, Generated: s.nodes(bound)})
		outcome.Balance = append(outcome.Balance, 1)
	}
	outcome.Cost = s.cost
	outcome.Moves = slices.Repeat([]string{"turn"}, s.cost)
	return outcome, nil
}

// onADial is a board whose goals are so many turns of a dial away.
func onADial(t *testing.T, searches ...*scripted) Board {
	p := testkit.Parse(t, `version = 1
name = "dial"
cells = 1
goal = [1]
kinds = [{name = "dial", cells = 1, orientations = 64}]
operators = [{name = "turn", cycles = [], twists = [1]}]`).Puzzle
	b := Board{Puzzle: &p, Start: p.Goal}
	for _, s := range searches {
		target := p.Exactly(model.State{1, uint8(s.cost)})
		p.Targets = append(p.Targets, target)
		b.Goals = append(b.Goals, Goal{Target: target, Search: s.search})
	}
	return b
}

func TestNoSearchGoesFarPastTheNearestGoalOrRepeatsMuch(t *testing.T) {
	for name, nodes := range map[string]func(int) uint64{
		"growing": func(bound int) uint64 { return 1 << min(2*bound, 50) },
		"level":   func(int) uint64 { return 1000 },
	} {
		far, near := &scripted{cost: 60, nodes: nodes}, &scripted{cost: 20, nodes: nodes}
		board := onADial(t, far, near)
		var bounds []int
		board.Progress = func(p search.Progress) { bounds = append(bounds, p.Bound) }
		outcome, err := board.Solve(t.Context())
		if err != nil || outcome.Cost != 20 || !slices.IsSorted(bounds) || slices.Max(bounds) > 20 {
			t.Errorf("%s: cost %d after the bounds %v: %v", name, outcome.Cost, bounds, err)
		}
		var needed uint64
		for bound := range 21 {
			needed += nodes(bound)
		}
		if near.spent > 3*needed || far.spent > 4*needed {
			t.Errorf("%s: the searches took %d and %d nodes, and one needs %d", name, near.spent, far.spent, needed)
		}
	}
}

func TestARaceThatIsStoppedClaimsOnlyWhatHoldsForEveryGoal(t *testing.T) {
	nodes := func(bound int) uint64 { return 1 << min(2*bound, 50) }
	first, second := &scripted{cost: 30, nodes: nodes}, &scripted{cost: 20, nodes: nodes}
	board := onADial(t, first, second)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	board.Progress = func(search.Progress) {
		if first.deepest == 12 {
			stop()
		}
	}
	outcome, err := board.Solve(ctx)
	if !errors.Is(err, context.Canceled) || outcome.LowerBound != min(first.deepest, second.deepest)+1 {
		t.Errorf("bound %d after searches to %d and %d: %v", outcome.LowerBound, first.deepest, second.deepest, err)
	}
}

func TestATurnThatYieldsAsTheTimeRunsOutReportsTheDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		board := onADial(t, &scripted{cost: 10}, &scripted{cost: 20})
		board.Goals[0].Search = func(ctx context.Context, _ uint64, watch func(search.Progress)) (Outcome, error) {
			watch(search.Progress{Bound: 5, Generated: leastTurn})
			time.Sleep(time.Minute)
			return Outcome{}, ctx.Err()
		}
		if _, err := board.Solve(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Error(err)
		}
	})
}
