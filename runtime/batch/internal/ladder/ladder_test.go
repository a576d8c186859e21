package ladder

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bpida/bpida/runtime/search"
)

// The puzzle's iterations grow by branching, and a random board costs about randomCost.
// With the weakest heuristic, the iteration with bound 12 takes six seconds.
const (
	branching, randomCost = 13, 18
	rate                  = 1e8
	nodesAtTwelve         = 6 * rate
)

type heuristic struct {
	name     string
	strength float64
	price    time.Duration
}

var heuristics = []heuristic{
	{"tiny", 1, 0},
	{"small", 100, 2500 * time.Millisecond},
	{"medium", 2e4, 4 * time.Second},
	{"large", 16e4, 10 * time.Second},
	{"larger", 128e4, 55 * time.Second},
	{"top", 224e4, 90 * time.Second},
}

// setting is how a world differs from the usual.
type setting struct {
	cached, broken, tooLarge string
	// overrated turns out no stronger than the first, once it is chosen.
	overrated string
	timeout   time.Duration
	// load is how many times slower than nominal the searches run on synctest's clock.
	load float64
}

type world struct {
	*Ladder
	setting
	solvers          map[string]*search.Solver
	strengths        map[*search.Solver]float64
	waiting          int
	chosen, prepared []string
	notes            string
}

func newWorld(t *testing.T, s setting) *world {
	w := &world{setting: s, solvers: map[string]*search.Solver{}, strengths: map[*search.Solver]float64{}}
	for _, h := range heuristics {
		w.solvers[h.name] = new(search.Solver)
		w.strengths[w.solvers[h.name]] = h.strength
	}
	rungs := func(heuristics []heuristic) (all []Rung) {
		for _, h := range heuristics {
			all = append(all, w.rung(h))
		}
		return all
	}
	var err error
	w.Ladder, err = New(t.Context(), Options{
		Rungs:     rungs(heuristics[:2]),
		More:      func() []Rung { return rungs(heuristics[2:]) },
		LogStates: randomCost * math.Log(branching),
		Timeout:   s.timeout,
		Waiting:   func() int { return w.waiting },
		Note:      func(note string) { w.notes += note + "\n" },
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(w.Close)
	return w
}

func (w *world) rung(h heuristic) Rung {
	quote := Quote{Strength: h.strength, Price: h.price, ToBuild: "1 GiB", TooLarge: h.name == w.tooLarge}
	if h.name == w.cached {
		quote.Price /= 400
		quote.ToBuild = ""
	}
	solver := w.solvers[h.name]
	rung := Rung{Name: h.name, Quote: func() Quote { return quote }}
	rung.Choose = func() error {
		w.chosen = append(w.chosen, h.name)
		if h.name == w.overrated {
			quote.Strength = 1
		}
		return nil
	}
	rung.Prepare = func(ctx context.Context) (Ready, error) {
		w.prepared = append(w.prepared, h.name)
		if h.name == w.broken {
			return Ready{}, errors.New("no room")
		}
		return Ready{solver, rate}, wait(ctx, quote.Price)
	}
	return rung
}

func wait(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return ctx.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// solve has a board of that cost, whose solution lies halfway through the last iteration.
func (w *world) solve(ctx context.Context, cost int) (search.Result, string, error) {
	attempt := func(
		ctx context.Context, _ string, s *search.Solver, watch func(search.Progress),
	) (result search.Result, err error) {
		var generated uint64
		for bound := 5; bound <= cost && err == nil; bound++ {
			nodes := nodesAtTwelve * math.Pow(branching, float64(bound-12)) / w.strengths[s]
			if bound == cost {
				nodes /= 2
			}
			if nodes < 1 {
				continue
			}
			result.LowerBound = bound
			if watch != nil {
				watch(search.Progress{Bound: bound, Generated: generated})
			}
			err = wait(ctx, time.Duration(nodes/rate*max(w.load, 1)*float64(time.Second)))
			generated += uint64(nodes)
			result.Iterations = append(result.Iterations, search.Iteration{Bound: bound, Generated: uint64(nodes)})
		}
		return result, err
	}
	return w.Solve(ctx, attempt)
}

// solveAll gives the heuristics that some boards in a row climb to.
func (w *world) solveAll(t *testing.T, costs []int, known bool) string {
	for i, cost := range costs {
		if known {
			w.waiting = len(costs) - i - 1
		}
		if _, _, err := w.solve(t.Context(), cost); err != nil {
			t.Fatal(err)
		}
	}
	return strings.Join(w.prepared[1:], " ")
}

func boards(count, cost int) []int { return slices.Repeat([]int{cost}, count) }

func TestClimbs(t *testing.T) {
	for name, c := range map[string]struct {
		setting
		costs   []int
		unknown bool
		want    string
	}{
		"an easy board":                  {costs: boards(1, 11)},
		"a host of trivial ones":         {costs: boards(2000, 7)},
		"many easy ones add up":          {costs: boards(500, 10), unknown: true, want: "small"},
		"a middling board":               {costs: boards(1, 14), want: "medium"},
		"ten of them":                    {costs: boards(10, 14), want: "medium"},
		"a random board":                 {costs: boards(1, 18), want: "medium larger"},
		"many random boards":             {costs: boards(40, 18), want: "medium top"},
		"one middling before many easy":  {costs: append(boards(1, 14), boards(60, 8)...), want: "medium"},
		"tables in the cache":            {setting{cached: "top"}, boards(1, 18), false, "top"},
		"which an easy board never maps": {setting{cached: "top"}, boards(1, 10), false, ""},
		"too little memory":              {setting{tooLarge: "top"}, boards(40, 18), false, "medium larger"},
		"a rung that fails":              {setting{broken: "medium"}, boards(1, 14), false, "medium large"},
		"a rung that is not as guessed":  {setting{overrated: "medium"}, boards(1, 14), false, "large"},
		"no time to build":               {setting{timeout: 2 * time.Second}, boards(1, 13), false, ""},
	} {
		// The machine's load must make no difference.
		for _, load := range []float64{1, 50} {
			synctest.Test(t, func(t *testing.T) {
				c.load = load
				if got := newWorld(t, c.setting).solveAll(t, c.costs, !c.unknown); got != c.want {
					t.Errorf("%s, under load %v: climbed to %q, not %q", name, load, got, c.want)
				}
			})
		}
	}
}

func TestOnlyARungThatSeemsToPayIsChosenAndItsTimeIsTold(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t, setting{})
		w.solveAll(t, boards(40, 18), true)
		const told = "changes to the heuristic top, whose 1 GiB of tables will take about 90 s\n"
		if !slices.Equal(w.chosen, w.prepared[1:]) || !strings.HasSuffix(w.notes, told) {
			t.Errorf("chose %v, and noted %s", w.chosen, w.notes)
		}
	})
}

func TestAnIterationThatOutgrowsItsPredictionIsNoticed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t, setting{})
		endless := func(
			ctx context.Context, heuristic string, _ *search.Solver, watch func(search.Progress),
		) (search.Result, error) {
			for seconds := uint64(0); heuristic == "tiny" && seconds < 10 && ctx.Err() == nil; seconds++ {
				watch(search.Progress{Bound: 7, Generated: seconds * rate})
			}
			return search.Result{}, ctx.Err()
		}
		if _, name, err := w.Solve(t.Context(), endless); err != nil || name != "small" {
			t.Errorf("%s: %v", name, err)
		}
	})
}

func TestADeadlineIsKeptWhileTablesAreBuilt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t, setting{})
		start := time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), 40*time.Second)
		defer cancel()
		r, _, err := w.solve(ctx, randomCost)
		if !errors.Is(err, context.DeadlineExceeded) || time.Since(start) != 40*time.Second || r.LowerBound < 16 {
			t.Errorf("bound %d after %v: %v", r.LowerBound, time.Since(start), err)
		}
		if _, name, err := w.solve(t.Context(), 11); err != nil || name != "medium" {
			t.Errorf("an easy board waited for %s: %v", name, err)
		}
	})
}
