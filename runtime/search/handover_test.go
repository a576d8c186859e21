package search_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/internal/symmetry"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

// quitter is a worker that gives up in the middle of one of its jobs. It wants many roots, so that some merge.
type quitter struct {
	backend.Backend
	kernel *kernel.Kernel
	jobs   int
	random *rand.Rand
	quit   context.CancelFunc
}

func (q *quitter) Open(ctx context.Context, k *kernel.Kernel, a search.Algorithm) (_ backend.Backend, err error) {
	q.kernel = k
	q.Backend, err = search.CPU(1, "").Open(ctx, k, a)
	return q, err
}

func (q *quitter) Shape() backend.Shape { return backend.Shape{MinRoots: 20, Parts: 40, Grain: 1} }

func (q *quitter) Search(ctx context.Context, job *backend.Job) error {
	q.jobs--
	if q.jobs >= 0 {
		return q.Backend.Search(ctx, job)
	}
	for i := range job.Units {
		u := &job.Units[i]
		for steps := q.random.IntN(8); steps > 0 && len(u.Pending) > 0; steps-- {
			u.Pending = u.Pending[0].Expand(q.kernel, job.Bound, &u.Tally, slices.Clone(u.Pending[1:]))
		}
	}
	q.quit()
	return ctx.Err()
}

// office is a coordinator's hardware. It has a quitter begin each search, and goes on by itself.
type office struct {
	backend.Backend
	solver *search.Solver
	random *rand.Rand
	// spoil, if set, may change each delivery. endings counts them.
	spoil   func(*backend.Delivery)
	endings map[backend.Ending]int
}

func newOffice(solver *search.Solver, seed uint64) *office {
	return &office{solver: solver, random: rand.New(rand.NewPCG(seed, 1)), endings: map[backend.Ending]int{}}
}

func (o *office) Open(ctx context.Context, k *kernel.Kernel, a search.Algorithm) (_ backend.Backend, err error) {
	o.Backend, err = search.CPU(1, "").Open(ctx, k, a)
	return o, err
}

func (o *office) Delegate(ctx context.Context, e *backend.Errand) (*backend.Delivery, error) {
	ctx, quit := context.WithCancel(ctx)
	defer quit()
	d := new(backend.Delivery)
	worker := &quitter{jobs: o.random.IntN(4), random: o.random, quit: quit}
	deputy := backend.Deputy{Opener: worker, Unmerged: e.Unmerged, HandOver: func(state []byte) { d.Handover = state }}
	options := search.Options{Backend: deputy, ParentPruning: e.ParentPruning, KnownSolvable: e.KnownSolvable}
	var r search.Result
	var listing search.Listing
	var err error
	if e.All {
		r, listing, err = o.solver.List(ctx, e.Start, options, e.Most)
	} else {
		r, err = o.solver.Solve(ctx, e.Start, options)
	}
	if err == nil && !listing.Deferred() {
		*d = backend.Delivery{Ending: backend.Solved, Iterations: r.Iterations, Cost: r.Cost, Solutions: r.Solutions}
		d.Listed = listing.Held
		if d.Listed == nil {
			d.Listed = [][]string{r.Moves}
		}
	}
	if o.spoil != nil {
		o.spoil(d)
	}
	o.endings[d.Ending]++
	if errors.Is(err, context.Canceled) {
		return d, nil
	}
	return d, err
}

// checkHandovers solves a start in every way, and compares with Dijkstra's algorithm and with unbroken searches.
func (o *office) checkHandovers(t *testing.T, start model.State, want testkit.Exact) {
	t.Helper()
	kept := &search.Checkpoint{Every: time.Hour, Save: func([]byte) {}}
	for _, options := range []search.Options{{}, {Checkpoint: kept}, {ParentPruning: true}} {
		local := options
		options.Backend = o
		if r, err := o.solver.Solve(t.Context(), start, options); err != nil || r.Cost != want.Cost {
			t.Fatalf("%v costs %d, want %d: %v", start, r.Cost, want.Cost, err)
		}
		const most = 50
		r, listing, err := o.solver.List(t.Context(), start, options, most)
		distinct := map[string]bool{}
		for _, moves := range listing.Held {
			distinct[strings.Join(moves, " ")] = true
		}
		if err != nil || r.Solutions != want.Solutions || uint64(len(distinct)) != min(most, want.Solutions) {
			t.Fatalf("%v counts %d and lists %d of %d: %v", start, r.Solutions, len(distinct), want.Solutions, err)
		}
		if !options.ParentPruning {
			continue
		}
		unbroken, err := o.solver.SolveAll(t.Context(), start, local, nil)
		if err != nil || !slices.Equal(r.Iterations, unbroken.Iterations) {
			t.Fatalf("%v counts %v, want %v: %v", start, r.Iterations, unbroken.Iterations, err)
		}
	}
}

func TestASearchThatIsHandedOverAnywhereStaysExact(t *testing.T) {
	search.MirrorFrom(t, 0)
	endings := map[backend.Ending]int{}
	check := func(t *testing.T, k *kernel.Kernel, seed uint64, mostCost int, preferred func(model.State) bool) {
		o := newOffice(search.New(k), seed)
		o.endings = endings
		exact, states := testkit.Dijkstra(&k.Puzzle)
		states = slices.DeleteFunc(states, func(s model.State) bool { return exact[string(s)].Cost > mostCost })
		some := slices.DeleteFunc(slices.Clone(states), func(s model.State) bool { return !preferred(s) })
		for _, start := range slices.Concat(states[max(len(states)-3, 0):], some[max(len(some)-3, 0):]) {
			o.checkHandovers(t, start, exact[string(start)])
		}
	}
	for seed := range testkit.Seeds(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d, _ := testkit.SymmetricDescription(t, seed)
			d.Kernel.Pruning.Sequences = int(seed % 2)
			group := symmetry.Find(&d.Puzzle)[1:]
			check(t, planned(t, d, "both"), seed, 5, func(s model.State) bool {
				return slices.ContainsFunc(group, func(m symmetry.Symmetry) bool { return slices.Equal(m.State(s), s) })
			})
		})
	}
	check(t, tiles3x3.Kernel(), 0, 24, func(s model.State) bool { return s[0] == 0 })
	// Uneven costs make the bound leap.
	check(t, planned(t, testkit.Gate(t, 5), "part"), 0, 14, func(s model.State) bool { return s[0] == 1 })
	if endings[backend.Solved] < 20 || endings[backend.Unfinished] < 50 {
		t.Errorf("too few of some ending: %v", endings)
	}
}

func TestAWorkersAnswerIsNotTakenOnTrust(t *testing.T) {
	start := model.State{3, 1, 2, 4, 0, 5, 6, 7, 8}
	for name, spoil := range map[string]func(*backend.Delivery){
		"a cost that is not the solution's": func(d *backend.Delivery) { d.Cost += 2 },
		"moves that do not solve it":        func(d *backend.Delivery) { d.Listed = [][]string{{"R", "U"}} },
		"a move that is none":               func(d *backend.Delivery) { d.Listed = [][]string{{"X", "U"}} },
		"no solution":                       func(d *backend.Delivery) { d.Listed = nil },
		"a damaged handover":                func(d *backend.Delivery) { *d = backend.Delivery{Handover: []byte{1}} },
	} {
		o := newOffice(search.New(tiles3x3.Kernel()), 0)
		o.spoil = spoil
		if r, err := o.solver.Solve(t.Context(), start, search.Options{Backend: o}); err == nil {
			t.Errorf("%s was accepted: %+v", name, r)
		}
	}
}
