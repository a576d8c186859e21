package gpu_test

import (
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/search"
)

func TestLookupsThroughSymmetriesAndTheInverseAgreeWithTheModel(t *testing.T) {
	t.Parallel()
	algorithms := []search.Algorithm{search.BlockParallel}
	if testkit.Long() {
		algorithms = append(algorithms, search.PaperBlocks, search.FullThreads)
	}
	check(t, planned(t, testkit.CubeClasses(t), "classes"), onOneDevice(t), algorithms...)
}
