package search_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

func TestAResumedSearchKeepsItsChoiceOfPartitions(t *testing.T) {
	t.Parallel()
	d := testkit.RandomPartitions(t, 2, 4, 3, 2, false)
	d.Kernel.CPU.Pop = 64
	plan, err := gen.NewPlan(d, "parts")
	testkit.Check(t, err)
	k, err := tables.Load(t.Context(), plan.Kernel(), tables.KeepAll, tables.Options{})
	testkit.Check(t, err)
	start := k.Puzzle.Walk(k.Puzzle.Goal, 400, rand.New(rand.NewPCG(1, 0)))
	want, _ := k.Puzzle.Search(start, &k.Heuristic, 1<<22)
	got, legs := relay(t, plan.Kernel(), start, search.Options{ParentPruning: true}, true)
	if legs < 2 || !slices.Equal(got.Iterations, want.Iterations) {
		t.Errorf("%d legs counted %v, and the model %v", legs, got.Iterations, want.Iterations)
	}
}
