package main

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func TestPartitionsGoalsAndFlagsAgainstDijkstra(t *testing.T) {
	t.Parallel()
	seeds := uint64(18)
	if testkit.Long() {
		seeds = 300
	}
	var solved, stopped int
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			shape := [][2]int{{3, 3}, {3, 2}, {2, 4}, {2, 3}}[seed%4]
			d := testkit.RandomPartitions(t, seed, shape[0], shape[1], 1<<(seed%3), seed%2 == 0)
			d.Kernel.Pruning.Sequences = 2000
			if seed%5 == 0 {
				var err error
				d, _, err = d.WithHeuristic("fit-64KiB")
				testkit.Check(t, err)
			}
			r := &trial{T: t, random: rand.New(rand.NewPCG(seed, 12))}
			r.pose(string(d.TOML()))
			for range 2 {
				finished, unfinished := r.solve()
				solved += finished
				stopped += unfinished
			}
			r.check()
		})
	}
	if 10*stopped > solved {
		t.Errorf("%d boards were answered, and %d stopped", solved, stopped)
	}
}
