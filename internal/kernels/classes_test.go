package kernels

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

func TestClassesOnSymmetricPuzzlesAgreeWithDijkstraAndTheModel(t *testing.T) {
	t.Parallel()
	seeds := uint64(60)
	if testkit.Long() {
		seeds = 3000
	}
	for seed := range seeds {
		d, _ := testkit.SymmetricDescription(t, seed)
		name := d.Heuristics[seed%3].Name
		plan, err := gen.NewPlan(d, name)
		testkit.Check(t, err)
		t.Run(fmt.Sprint(seed, name), func(t *testing.T) {
			checkAgainstDijkstra(t, plan.Kernel(), search.Options{Transpositions: seed % 2 << 16})
			outcomes := verify.CPU(t.Context(), plan.Kernel(), verify.Effort{Boards: 8, Nodes: 3000, Seed: seed})
			if wrong := slices.IndexFunc(outcomes, func(o verify.Outcome) bool { return o.Err != nil }); wrong >= 0 {
				t.Error(outcomes[wrong].Err)
			}
		})
	}
}

func TestClassesOnEveryKernel(t *testing.T) {
	t.Run("idle moves", func(t *testing.T) {
		t.Parallel()
		d := testkit.RingClasses(t)
		checkAgainstModel(t, d, "classes")
		checkAgainstDijkstra(t, everyKernel(t, d, "classes")[0], search.Options{})
		if testkit.Long() {
			checkAgainstModel(t, testkit.CubeClasses(t), "classes")
		}
	})
	// A table of classes keeps its bytes beside one whose entries are wide.
	t.Run("uneven costs", func(t *testing.T) {
		t.Parallel()
		const heuristics = `[[heuristics]]
name = "wide"
kind = "patterns"
patterns = [[1, 2]]
combine = "max"
[[heuristics]]
name = "pairs"
kind = "classes"
classes = [[1, 2], [3], [4]]
inverse = true
[[heuristics]]
name = "both"
kind = "max"
of = ["wide", "pairs"]
[[heuristics]]`
		d := testkit.Load(t, "topspin-7-4", "cost = 1", "cost = 20", "[[heuristics]]", heuristics)
		checkAgainstModel(t, d, "both")
	})
}
