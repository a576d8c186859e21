package cpu

import (
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"
)

func TestATrailThatIsSweptConstantlyLeadsToEveryGoal(t *testing.T) {
	defer func(usual int) { sweepSteps = usual }(sweepSteps)
	sweepSteps = 1
	heuristics := map[string]string{"pancake-16": "gap", "burnt-pancake-9": "gap", "topspin-9-4": "pdb-tiny"}
	for domain, heuristic := range heuristics {
		plan, err := gen.NewPlan(testkit.Load(t, domain, "pop = 0", "pop = 16"), heuristic)
		testkit.Check(t, err)
		k, err := tables.Load(t.Context(), plan.Kernel(), tables.KeepOptimal, tables.Options{})
		testkit.Check(t, err)
		hardware, err := NewPool(1, "").Open(t.Context(), k, backend.BlockParallel)
		testkit.Check(t, err)
		random := rand.New(rand.NewPCG(5, 0))
		for board := range 20 {
			start := backend.Start(k, k.Puzzle.Walk(k.Puzzle.Goal, 100, random))
			root := start
			if board%4 < 2 {
				root = start.Child(k, start.Next(k)[0])
			}
			job := backend.Job{Bound: root.F(), First: board%2 == 0, Progress: new(atomic.Uint64)}
			for {
				job.Units = []backend.Unit{{Pending: []backend.Node{root}}}
				testkit.Check(t, hardware.Search(t.Context(), &job))
				if job.Units[0].Goals > 0 {
					break
				}
				job.Bound++
			}
			checkLeads(t, k, root, &job)
		}
	}
}

func checkLeads(t *testing.T, k *kernel.Kernel, root backend.Node, job *backend.Job) {
	unit := &job.Units[0]
	distinct := map[string]bool{}
	for _, lead := range unit.Leads {
		distinct[fmt.Sprint(lead)] = true
		end := root
		for _, phase := range lead {
			end = end.Child(k, phase)
		}
		if !end.IsGoal(k) || end.G != job.Bound {
			t.Fatalf("%s: the path %v leads to %+v", k.Puzzle.Name, lead, end)
		}
	}
	if len(distinct) == 0 || !job.First && uint64(len(distinct)) != unit.Goals {
		t.Fatalf("%s: %d paths for %d goals", k.Puzzle.Name, len(distinct), unit.Goals)
	}
}
