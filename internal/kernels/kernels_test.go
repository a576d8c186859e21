package kernels

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/cc"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

func TestMain(m *testing.M) {
	if err := os.Setenv("CC", "gcc -Wall -Wextra -Wshadow -Wconversion -Werror"); err != nil {
		panic(err)
	}
	testkit.WithOwnCache(m)
}

// everyKernel has all the variants that run here. Where the processor lacks
// AVX-512, a second kernel has that source built on emulated intrinsics.
func everyKernel(t *testing.T, d *domains.Description, heuristic string) []*kernel.Kernel {
	t.Helper()
	testkit.Tool(t, "gcc")
	plan, err := gen.NewPlan(d, heuristic)
	testkit.Check(t, err)
	native := plan.Kernel()
	compiled, err := compile(t.Context(), plan, Needs{EveryISA: true, Block: true, Sequential: true}, func() {})
	testkit.Check(t, err)
	native.CPU = append(compiled, native.CPU...)
	if kernel.AVX512.Supported() {
		return []*kernel.Kernel{native}
	}
	if _, err := os.Stat("/usr/include/simde"); err != nil && os.Getenv("CI") == "" {
		t.Log("SIMDe is not installed, so the AVX-512 kernel is not run")
		return []*kernel.Kernel{native}
	}
	headers, err := filepath.Abs("testdata/emulated")
	testkit.Check(t, err)
	files, entries, err := plan.C()
	testkit.Check(t, err)
	entry := entries[slices.IndexFunc(entries, func(e gen.CKernel) bool { return e.ISA == kernel.AVX512 })]
	compiler := cc.Compiler{Command: []string{"gcc", "-Wno-psabi", "-isystem", headers}}
	source := cc.Source{Files: files, Main: entry.File, Symbol: entry.Symbol, Flags: []string{"-O1"}}
	function, err := compiler.Load(t.Context(), source, func() {})
	testkit.Check(t, err)
	emulated := plan.Kernel()
	emulated.CPU = []kernel.Variant{{ISA: kernel.Portable, Lanes: entry.Lanes, Expand: function.Expand}}
	return []*kernel.Kernel{native, emulated}
}

func checkAgainstModel(t *testing.T, d *domains.Description, heuristic string) {
	t.Helper()
	for i, k := range everyKernel(t, d, heuristic) {
		for _, outcome := range verify.CPU(t.Context(), k, verify.Effort{Boards: 10, Nodes: 60_000, Seed: 2}) {
			if outcome.Err != nil {
				t.Errorf("%s%s: %v", outcome.Name, []string{"", " (emulated AVX-512)"}[i], outcome.Err)
			}
		}
	}
}

// The shapes lie on each side of a change of layout: one word, the slack in the
// blank, the slack in a word of its own, more than 16 and than 32 pieces.
func TestRandomGoalsOnShapesAroundWordBoundaries(t *testing.T) {
	for seed, shape := range []string{"2x2", "4x2", "2x8", "3x6", "6x5", "7x5"} {
		t.Run(shape, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			d := testkit.Load(t, "tiles-"+shape)
			goal := slices.Clone(d.Puzzle.Goal)
			random.Shuffle(len(goal), func(i, j int) { goal[i], goal[j] = goal[j], goal[i] })
			d, err := d.WithGoal(goal)
			testkit.Check(t, err)
			d.Kernel.CPU.Pop = 1 + random.IntN(300)
			checkAgainstModel(t, d, "manhattan")
		})
	}
}

func TestUnequalCosts(t *testing.T) {
	for name, costs := range map[string][]string{
		"small": {"cost = 1", "cost = 2", "cost = 1", "cost = 3"},
		"large": {
			"cost = 1\n", "cost = 65535\n",
			"cost = 1\n", "cost = 300\n",
			"cost = 1\n", "cost = 1000\n",
			"cost = 1\n", "cost = 50001\n",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkAgainstModel(t, testkit.Load(t, "tiles-3x3", costs...), "manhattan")
		})
	}
}

func TestAnInconsistentTable(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(5, 0))
	d := testkit.Load(t, "tiles-3x3")
	rows := ""
	for _, row := range d.Puzzle.PieceDistances() {
		for cell := range row {
			row[cell] *= min(1, random.IntN(5))
		}
		rows += strings.ReplaceAll(fmt.Sprint(row), " ", ",") + ","
	}
	table := fmt.Sprintf("[[heuristics]]\nname = \"holes\"\nkind = \"piece-cell\"\ntable = [%s]\n[[heuristics]]", rows)
	checkAgainstModel(t, testkit.Load(t, "tiles-3x3", "[[heuristics]]", table), "holes")
}

// Walls leave a ring of twelve cells with a chord and two dead ends.
// The 4x4 layout keeps four bits of slack, and these boards need more.
func TestWallsAndASlackWiderThanItsField(t *testing.T) {
	t.Parallel()
	d := testkit.Load(t, "tiles-4x4")
	d.Puzzle.Operators = slices.DeleteFunc(d.Puzzle.Operators, func(o model.Operator) bool {
		low, high := min(o.Guard, o.Target()), max(o.Guard, o.Target())
		return slices.Contains([][2]int{{6, 10}, {9, 10}, {10, 11}, {5, 9}, {8, 9}, {1, 5}, {2, 6}}, [2]int{low, high})
	})
	d, err := d.WithGoal(d.Puzzle.Goal)
	testkit.Check(t, err)
	k := everyKernel(t, d, "manhattan")[0]
	cases, err := verify.Cases(t.Context(), k, verify.Effort{Boards: 30, Nodes: 400_000, Seed: 1})
	testkit.Check(t, err)
	narrow := func(c verify.Case) bool { return len(c.Want.Iterations) <= k.Layout.MaxSlack+3 }
	wide := slices.DeleteFunc(cases, narrow)
	if len(wide) == 0 {
		t.Fatalf("no board needs a slack above %d", k.Layout.MaxSlack)
	}
	for _, algorithm := range []search.Algorithm{search.BlockParallel, search.Sequential} {
		testkit.Check(t, verify.Run(t.Context(), k, search.Options{Algorithm: algorithm}, wide))
	}
}

// A board this wide reads its slides from a table. Walls give it cells with one, two and three ways out.
func TestDeadEndsOnAWideBoard(t *testing.T) {
	t.Parallel()
	d := testkit.Load(t, "tiles-6x6")
	d.Puzzle.Operators = slices.DeleteFunc(d.Puzzle.Operators, func(o model.Operator) bool {
		low, high := min(o.Guard, o.Target()), max(o.Guard, o.Target())
		return slices.Contains([][2]int{{7, 8}, {8, 9}, {8, 14}, {12, 13}, {13, 19}}, [2]int{low, high})
	})
	d, err := d.WithGoal(d.Puzzle.Goal)
	testkit.Check(t, err)
	checkAgainstModel(t, d, "manhattan")
}

func TestEvery3x2StateAgreesWithBreadthFirstSearch(t *testing.T) {
	t.Parallel()
	for _, k := range everyKernel(t, testkit.Load(t, "tiles-3x2"), "manhattan") {
		for _, variant := range k.CPU {
			solver := search.New(k)
			options := search.Options{Backend: search.CPU(1, variant.ISA)}
			states := 0
			for distance, layer := range k.Puzzle.Layers() {
				for _, start := range layer {
					states++
					if r, err := solver.Solve(t.Context(), start, options); err != nil || r.Cost != distance {
						t.Fatalf("%s: %v costs %d, want %d: %v", variant.ISA, start, r.Cost, distance, err)
					}
				}
			}
			if states != 360 {
				t.Errorf("%d states", states)
			}
		}
	}
}

func TestWithoutACompiler(t *testing.T) {
	t.Setenv("CC", "")
	t.Setenv("PATH", t.TempDir())
	var notes string
	source := Source{Linked: []*kernel.Kernel{tiles4x4.Kernel()}, Note: func(note string) { notes += note }}
	get := func(domain string, isa kernel.ISA) (*kernel.Kernel, error) {
		return source.Get(t.Context(), testkit.Load(t, domain), "manhattan", Needs{ISA: isa, Block: true})
	}
	if _, err := get("tiles-4x4", kernel.Portable); err != nil || notes != "" {
		t.Errorf("a linked kernel: %v, %s", err, notes)
	}
	_, err := get("tiles-4x3", kernel.Portable)
	if err == nil || !strings.Contains(err.Error(), "install gcc or clang") {
		t.Errorf("a C kernel by name: %v", err)
	}
	k, err := get("tiles-4x3", "")
	if err != nil || !strings.Contains(notes, "install gcc or clang") {
		t.Fatalf("any kernel: %v, %s", err, notes)
	}
	cases, err := verify.Cases(t.Context(), k, verify.Effort{Boards: 4, Nodes: 5000})
	testkit.Check(t, err)
	testkit.Check(t, verify.Run(t.Context(), k, search.Options{Algorithm: search.Sequential}, cases))
}
