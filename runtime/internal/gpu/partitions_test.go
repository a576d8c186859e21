package gpu_test

import (
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/simulator/simt"
	"github.com/bpida/bpida/runtime/search"
)

// With little room to spill, nodes go back to the host, and take their choice of partitions along.
func TestPartitionsAgreeWithTheModel(t *testing.T) {
	t.Parallel()
	d := testkit.RandomPartitions(t, 2, 4, 3, 2, false)
	cramped := simulated(t, gpu.Config{SpillLimit: 6}, simt.Config{Multiprocessors: 1})
	check(t, planned(t, d, "parts"), search.Options{Backend: cramped}, search.BlockParallel)
}
