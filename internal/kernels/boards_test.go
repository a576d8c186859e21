package kernels

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

// withBlankAt is a large board whose goal has its tiles in any order.
func withBlankAt(t *testing.T, shape string, home int) *domains.Description {
	d := testkit.Load(t, "tiles-"+shape)
	goal := slices.Clone(d.Puzzle.Goal)
	rand.New(rand.NewPCG(17, 0)).Shuffle(len(goal), func(i, j int) { goal[i], goal[j] = goal[j], goal[i] })
	blank := goal.BlankCell()
	goal[blank], goal[home] = goal[home], model.Blank
	d, err := d.WithGoal(goal)
	testkit.Check(t, err)
	return d
}

// boardKernel has just one variant, which searches boards.
func boardKernel(t *testing.T, d *domains.Description) *kernel.Kernel {
	if !kernel.AVX2.Supported() {
		t.Skip("only x86 vectors search boards")
	}
	testkit.Tool(t, "gcc")
	plan, err := gen.NewPlan(d, "manhattan")
	testkit.Check(t, err)
	k := plan.Kernel()
	k.CPU, err = compile(t.Context(), plan, Needs{Block: true}, func() {})
	testkit.Check(t, err)
	if k.Layout.Boards == nil {
		t.Fatal("the layout has no boards")
	}
	return k
}

// A wall makes the steps near it differ from a grid's.
func TestBoardsOnEveryKernel(t *testing.T) {
	t.Parallel()
	d := withBlankAt(t, "7x6", 17)
	d.Puzzle.Operators = slices.DeleteFunc(d.Puzzle.Operators, func(o model.Operator) bool {
		return min(o.Guard, o.Target()) == 8 && max(o.Guard, o.Target()) == 9
	})
	d, err := d.WithGoal(d.Puzzle.Goal)
	testkit.Check(t, err)
	boardKernel(t, d)
	checkAgainstModel(t, d, "manhattan")
}

func TestBoardsOfThreeVectorsAndThreeWindows(t *testing.T) {
	t.Parallel()
	k := boardKernel(t, withBlankAt(t, "10x9", 89))
	cases, err := verify.Cases(t.Context(), k, verify.Effort{Boards: 20, Nodes: 60_000, Seed: 3})
	testkit.Check(t, err)
	testkit.Check(t, verify.Run(t.Context(), k, search.Options{ParentPruning: true}, cases))
	testkit.Check(t, verify.Run(t.Context(), k, search.Options{Transpositions: 1 << 20}, cases))
	t.Run("interrupted", func(t *testing.T) { checkInterrupted(t, k, cases) })
}

// checkInterrupted stops a search after some calls, each of few nodes, and resumes it from its snapshot.
func checkInterrupted(t *testing.T, k *kernel.Kernel, cases []verify.Case) {
	var interrupt context.CancelFunc
	var callsLeft atomic.Int64
	expand := k.CPU[0].Expand
	k.CPU[0].Expand = func(call *kernel.Call, upper, lower, out []uint32) {
		call.Budget = min(call.Budget, 100)
		expand(call, upper, lower, out)
		if call.Size > 0 && callsLeft.Add(-1) == 0 {
			interrupt()
		}
	}
	searches := 0
	for _, c := range cases {
		checkpoint := &search.Checkpoint{Every: time.Hour}
		checkpoint.Save = func(snapshot []byte) { checkpoint.From = snapshot }
		options := search.Options{Checkpoint: checkpoint, ParentPruning: true}
		var result search.Result
		err := context.Canceled
		// The search for a solution's path starts again after a stop, so each search gets more calls than the last.
		for calls := int64(2); errors.Is(err, context.Canceled); calls += calls / 2 {
			callsLeft.Store(calls)
			searches++
			var ctx context.Context
			ctx, interrupt = context.WithCancel(t.Context())
			result, _, err = search.New(k).List(ctx, c.Start, options, 0)
			interrupt()
		}
		testkit.Check(t, err)
		if !slices.Equal(result.Iterations, c.Want.Iterations) || result.Solutions != uint64(len(c.Want.Solutions)) {
			t.Errorf("%v: %+v, want %+v", c.Start, result, c.Want)
		}
	}
	if searches < 2*len(cases) {
		t.Errorf("only %d searches were stopped", searches-len(cases))
	}
}
