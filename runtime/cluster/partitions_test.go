package cluster

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/search"
)

// Nodes come without their entries of one bit, which the worker has to find by walking each pattern home.
func TestWorkersReadThePartitionsThatTheStartChose(t *testing.T) {
	plan, err := gen.NewPlan(testkit.RandomPartitions(t, 2, 4, 3, 1, false), "parts")
	testkit.Check(t, err)
	k := plan.Kernel()
	server := testkit.StartServer(t)
	c, _ := dial(t, server, time.Millisecond)
	work(t, server, k, search.CPU(2, ""))

	start := k.Puzzle.Walk(k.Puzzle.Goal, 40, rand.New(rand.NewPCG(1, 0)))
	solver := search.New(k)
	want, err := solver.SolveAll(t.Context(), start, search.Options{ParentPruning: true}, nil)
	testkit.Check(t, err)
	got, err := solver.SolveAll(t.Context(), start, search.Options{ParentPruning: true, Backend: c.Backend(nil)}, nil)
	testkit.Check(t, err)
	if got.Solutions != want.Solutions || !slices.Equal(got.Iterations, want.Iterations) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
