package kernels

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

// checkAgainstDijkstra solves states from every distance, to the first solution and
// to all, where the optimal cost and the number of solutions come from a backward search.
func checkAgainstDijkstra(t *testing.T, k *kernel.Kernel, options search.Options) {
	t.Helper()
	const mostLayers, mostNodes = 14, 20_000
	solver := search.New(k)
	layers := 0
	for layer, exact := range testkit.DijkstraByLayer(&k.Puzzle) {
		start := layer[len(layer)/2]
		want := exact[string(start)]
		first, firstErr := solver.Solve(t.Context(), start, options)
		all, allErr := solver.SolveAll(t.Context(), start, options, nil)
		err := errors.Join(firstErr, allErr)
		got := testkit.Exact{Cost: all.Cost, Solutions: all.Solutions}
		if err != nil || first.Cost != want.Cost || got != want {
			t.Fatalf("%s: cost %d, and for all %+v; want %+v: %v", k.Puzzle.Format(start), first.Cost, got, want, err)
		}
		layers++
		if layers == mostLayers || all.Iterations[len(all.Iterations)-1].Generated > mostNodes {
			return
		}
	}
}

// Interpreting costs no compile, so many descriptions go through the plan this way.
func TestRandomDescriptionsAgreeWithDijkstra(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Seeds(100) {
		d := testkit.RandomDescription(t, seed)
		for _, h := range d.Heuristics {
			plan, err := gen.NewPlan(d, h.Name)
			testkit.Check(t, err)
			t.Run(fmt.Sprint(seed, h.Name), func(t *testing.T) {
				checkAgainstDijkstra(t, plan.Kernel(), search.Options{Transpositions: seed % 2 << 16})
			})
		}
	}
}

func TestRandomDescriptionsOnEveryKernel(t *testing.T) {
	for seed := range testkit.Seeds(3) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			d := testkit.RandomDescription(t, seed)
			name := d.Heuristics[int(seed)%len(d.Heuristics)].Name
			checkAgainstModel(t, d, name)
			for _, k := range everyKernel(t, d, name) {
				for _, variant := range k.CPU {
					checkAgainstDijkstra(t, k, search.Options{Backend: search.CPU(2, variant.ISA)})
				}
			}
		})
	}
}

func TestEachFormOfHeuristicOnEveryKernel(t *testing.T) {
	const mixed = `[[heuristics]]
name = "corner"
kind = "patterns"
patterns = [[9, 10, 11], [6, 7]]
combine = "sum"
[[heuristics]]
name = "rest"
kind = "distance"
pieces = [1, 2, 3, 4, 5, 8]
[[heuristics]]
name = "added"
kind = "sum"
of = ["corner", "rest"]
[[heuristics]]
name = "conflicts"
kind = "linear-conflict"
[[heuristics]]
name = "mixed"
kind = "max"
of = ["added", "conflicts"]
[[heuristics]]`
	const manyPatterns = `[[heuristics]]
name = "many"
kind = "patterns"
patterns = [[1, 2, 3], [4, 8], [5, 6, 7], [9], [10, 11, 14], [12, 13, 15]]
combine = "sum"
symmetric = true
[[heuristics]]`
	_, dials := testkit.OpenGoals(t)
	for heuristic, d := range map[string]*domains.Description{
		dials.Heuristics[len(dials.Heuristics)-1].Name: dials,
		"mixed":           testkit.Load(t, "tiles-4x3", "[[heuristics]]", mixed),
		"many":            testkit.Load(t, "tiles-4x4", "[[heuristics]]", manyPatterns),
		"linear-conflict": testkit.Load(t, "tiles-4x3"),
		"gap":             testkit.Load(t, "burnt-pancake-9"),
		"pdb-tiny":        testkit.Load(t, "cube2"),
	} {
		t.Run(heuristic, func(t *testing.T) {
			t.Parallel()
			checkAgainstModel(t, d, heuristic)
		})
	}
}

func TestPlansOfLargerPuzzlesAgreeWithTheModel(t *testing.T) {
	t.Parallel()
	for _, c := range [][2]string{
		{"pancake-40", "gap"},
		{"cube3", "pdb-tiny"},
		{"topspin-12-4", "pdb-tiny"},
		{"tiles-9x3", "pdb-small"},
		{"tiles-7x5", "linear-conflict"},
		{"../../domains/examples/heavy-tiles.toml", "linear-conflict"},
		{"../../domains/examples/blocked-cell.toml", "manhattan"},
	} {
		plan, err := gen.NewPlan(testkit.Load(t, c[0]), c[1])
		testkit.Check(t, err)
		for _, outcome := range verify.CPU(t.Context(), plan.Kernel(), verify.Effort{Boards: 8, Nodes: 10_000}) {
			if outcome.Err != nil {
				t.Errorf("%s: %v", c, outcome.Err)
			}
		}
	}
}

// With a pop of one node, a small search already splits and merges its roots many times over.
func TestPruningMergingAndTranspositionsTogether(t *testing.T) {
	t.Parallel()
	d := testkit.Load(t, "tiles-3x3", "pop = 0", "pop = 1", "sequences = 0", "sequences = 20000")
	plan, err := gen.NewPlan(d, "manhattan")
	testkit.Check(t, err)
	k := plan.Kernel()
	generated := map[string]uint64{}
	solver := search.New(k)
	random := rand.New(rand.NewPCG(1, 0))
	for range 25 {
		start := k.Puzzle.Walk(k.Puzzle.Goal, 200, random)
		want, _ := k.Puzzle.Search(start, &k.Heuristic, 1<<30)
		for name, options := range map[string]search.Options{
			"parent": {ParentPruning: true},
			"auto":   {},
			"table":  {Transpositions: 1 << 20},
		} {
			options.Backend = search.CPU(1, "")
			var solutions []string
			first, err := solver.Solve(t.Context(), start, options)
			all, allErr := solver.SolveAll(t.Context(), start, options, func(moves []string) bool {
				solutions = append(solutions, strings.Join(moves, ""))
				return true
			})
			distinct := len(slices.Compact(slices.Sorted(slices.Values(solutions))))
			err = errors.Join(err, allErr)
			if err != nil || first.Cost != want.Cost || distinct != len(want.Solutions) {
				const wrong = "%s, %v: cost %d with %d solutions, want %d with %d: %v"
				t.Fatalf(wrong, name, start, first.Cost, distinct, want.Cost, len(want.Solutions), err)
			}
			generated[name] += all.Iterations[len(all.Iterations)-1].Generated
		}
	}
	if generated["table"] >= generated["auto"] || generated["auto"] >= generated["parent"] {
		t.Errorf("each kind of pruning should save nodes: %v", generated)
	}
}
