//go:build unix

package benchmarks

import (
	"slices"
	"strings"
	"testing"
)

// Each board has a process of its own, so its time includes starting and loading the tables.
func BenchmarkMultiTile(b *testing.B) {
	const metric = "--metric=multi-tile"
	b.Setenv("BPIDA_CACHE", b.TempDir())
	boards := seeded("tiles-4x4 --seed=1 --count=100")(b)
	report(b, solve(b, boards, metric).seconds, "first-batch-seconds")
	var seconds []float64
	var total float64
	for board := range strings.Lines(boards) {
		taken := solve(b, board, metric).seconds
		seconds = append(seconds, taken)
		total += taken
	}
	report(b, total/float64(len(seconds)), "mean-seconds")
	report(b, slices.Max(seconds), "worst-seconds")
}
