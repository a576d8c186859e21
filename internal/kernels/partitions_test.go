package kernels

import (
	"fmt"
	"testing"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/verify"
)

func TestPartitionsAgreeWithDijkstraAndTheModel(t *testing.T) {
	t.Parallel()
	shapes := [][2]int{{3, 3}, {4, 2}, {2, 5}, {3, 2}, {4, 3}, {5, 2}, {2, 2}}
	for seed := range 21 {
		shape, bits := shapes[seed%len(shapes)], 1<<(seed%3)
		t.Run(fmt.Sprint(seed, shape, bits), func(t *testing.T) {
			d := testkit.RandomPartitions(t, uint64(seed), shape[0], shape[1], bits, seed%4 == 0)
			d.Kernel.Pruning.Sequences = 2000
			plan, err := gen.NewPlan(d, "parts")
			testkit.Check(t, err)
			k := plan.Kernel()
			checkAgainstDijkstra(t, k, search.Options{Transpositions: uint64(seed % 2 << 16)})
			for _, outcome := range verify.CPU(t.Context(), k, verify.Effort{Boards: 3, Nodes: 3000}) {
				testkit.Check(t, outcome.Err)
			}
		})
	}
}

// Past sixteen tiles, a row of a lookup takes two registers.
func TestPartitionsOnEveryKernel(t *testing.T) {
	t.Parallel()
	d := testkit.RandomPartitions(t, 3, 9, 2, 1, false)
	if all := regions.PartitionsOf(&d.Heuristics[0].Heuristic); !all.Chooses() || all.Read < 2 {
		t.Fatalf("a search should choose several partitions: %s", all)
	}
	// A batch then ends within a phase.
	d.Kernel.CPU.Prefetch = 32
	checkAgainstModel(t, d, "parts")
}
