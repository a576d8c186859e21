package anytime

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder"
)

// These tests run on synctest's clock. The dial is optimum turns from its goal, and each lap makes a solution longer.
const optimum, lap = 40, 64

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-time.After(length):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// lapping is a method whose solution has as many laps as a function of its turn's length says.
type lapping struct {
	laps  func(length time.Duration) int
	job   finder.Job
	turns []time.Duration
}

func (m *lapping) Begin(job finder.Job) finder.Attempt {
	m.job = job
	return m
}

func (m *lapping) Turn(ctx context.Context, length time.Duration) bool {
	if pause(ctx, length) == nil {
		m.turns = append(m.turns, length)
		m.job.Offer(make([]int, optimum+lap*m.laps(length)))
	}
	return true
}

// proving is a prover whose iterations start at a bound of 30, take so long at first, and grow fourfold.
func proving(first time.Duration) Prover {
	return func(ctx context.Context, watch Watch) ([]string, error) {
		length := first
		for bound := 30; bound <= optimum; bound++ {
			watch(bound, 0, length)
			if err := pause(ctx, length); err != nil {
				return nil, err
			}
			length *= 4
		}
		return slices.Repeat([]string{"turn"}, optimum), nil
	}
}

func dial(t *testing.T, wish Wish, method finder.Method) Board {
	p := &testkit.Parse(t, `version = 1
name = "dial"
cells = 1
goal = [1]
kinds = [{name = "dial", cells = 1, orientations = 64}]
operators = [{name = "turn", cycles = [], twists = [1]}]`).Puzzle
	start := model.State{1, lap - optimum}
	own := &Finder{puzzle: p, method: func() finder.Method { return method }}
	return Board{Wish: wish, Puzzle: p, Start: start, Ways: []Way{{Finder: own, Start: start, Goal: p.Goal}}}
}

func oneLap(time.Duration) int { return 1 }

func TestEachWishEndsWhenItIsMet(t *testing.T) {
	const lapped = optimum + lap
	for name, c := range map[string]struct {
		wish             Wish
		firstIteration   time.Duration
		cost, leastBound int
		err              error
	}{
		"an easy proof":             {Wish{Anytime: true}, time.Microsecond, optimum, optimum, nil},
		"a hopeless proof":          {Wish{Anytime: true}, time.Second, lapped, 31, nil},
		"a factor that is met":      {Wish{Within: 3.25}, time.Second, lapped, 32, nil},
		"a factor that is not":      {Wish{Within: 2}, time.Second, lapped, 32, context.DeadlineExceeded},
		"that, or the best in time": {Wish{Within: 2, Anytime: true}, time.Second, lapped, 32, nil},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			board := dial(t, c.wish, &lapping{laps: oneLap})
			var bounds []int
			board.Report = func(now Outcome) { bounds = append(bounds, now.LowerBound) }
			got, err := New(board).Run(ctx, proving(c.firstIteration))
			if !errors.Is(err, c.err) || got.Cost != c.cost || got.LowerBound < c.leastBound {
				t.Errorf("%s: cost %d with the bound %d: %v", name, got.Cost, got.LowerBound, err)
			}
			if !slices.IsSorted(bounds) || bounds[len(bounds)-1] != got.LowerBound {
				t.Errorf("%s: the bounds %v were reported", name, slices.Compact(bounds))
			}
		})
	}
}

func TestOverHalfOfALimitedTimeGoesToOneTurnOfTheFinder(t *testing.T) {
	for _, limit := range []time.Duration{time.Second, 7 * time.Second, 20 * time.Second, time.Hour} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			defer cancel()
			method := &lapping{laps: oneLap}
			_, err := New(dial(t, Wish{Anytime: true}, method)).Run(ctx, proving(limit/100))
			if longest := slices.Max(method.turns); err != nil || longest < limit/2 {
				t.Errorf("the turns within %v were %v: %v", limit, method.turns, err)
			}
		})
	}
}

func TestAnOfferThatIsNoSolutionIsNeverAnAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		board := dial(t, Wish{Anytime: true}, &lapping{laps: oneLap})
		board.Start = model.State{1, 5}
		got, err := New(board).Run(t.Context(), proving(time.Hour))
		if !errors.Is(err, errNoSolution) || got.Moves != nil {
			t.Errorf("%v: %v", got, err)
		}
	})
}

func TestFactorsAreTakenAsTheyAreWritten(t *testing.T) {
	for hundredths := 100; hundredths <= 300; hundredths++ {
		for cost := range 400 {
			want := (100*cost + hundredths - 1) / hundredths
			if got := (Wish{Within: float64(hundredths) / 100}).boundFor(cost); got != want {
				t.Fatalf("a cost of %d is within %d%% of %d, not of %d", cost, hundredths, want, got)
			}
		}
	}
}

func TestAProverThatYieldsAsTheTimeRunsOutLeavesAnAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		s := New(dial(t, Wish{Anytime: true}, &lapping{laps: oneLap}))
		s.Open(ctx, Ready)
		got, err := s.Run(ctx, func(ctx context.Context, watch Watch) ([]string, error) {
			watch(30, 0, time.Hour)
			time.Sleep(time.Hour)
			return nil, ctx.Err()
		})
		if err != nil || got.Cost != optimum+lap {
			t.Errorf("%v: %v", got, err)
		}
	})
}

// fruitless is a method that gives up at once.
type fruitless struct{}

func (f fruitless) Begin(finder.Job) finder.Attempt        { return f }
func (fruitless) Turn(context.Context, time.Duration) bool { return false }

func TestAFinderThatGivesUpSaysSoOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		board := dial(t, Wish{Anytime: true}, fruitless{})
		notes := 0
		board.Note = func(string) { notes++ }
		got, err := New(board).Run(t.Context(), proving(time.Second))
		if err != nil || got.Cost != optimum || notes != 1 {
			t.Errorf("%v after %d notes: %v", got, notes, err)
		}
	})
}
