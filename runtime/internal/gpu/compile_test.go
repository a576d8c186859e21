package gpu_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/generated/tiles4x4fit"
	"github.com/bpida/bpida/generated/tiles4x4pdb"
	"github.com/bpida/bpida/generated/tiles4x4pdblarge"
	"github.com/bpida/bpida/generated/tiles5x5"
	"github.com/bpida/bpida/generated/tiles5x5pdb"
	"github.com/bpida/bpida/generated/tiles5x5pdbsmall"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/kernel"
)

// Compile treats warnings as errors.
func TestCheckedInKernelsCompileWithoutWarningsOrSpills(t *testing.T) {
	for k, archs := range map[*kernel.Kernel][]int{
		tiles3x3.Kernel():         {120},
		tiles4x4.Kernel():         {75, 80, 90, 120},
		tiles4x4fit.Kernel():      {89},
		tiles4x4pdb.Kernel():      {80},
		tiles4x4pdblarge.Kernel(): {86},
		tiles5x5.Kernel():         {75, 80, 90, 120},
		tiles5x5pdb.Kernel():      {75, 80, 90, 120},
		tiles5x5pdbsmall.Kernel(): {90},
	} {
		for _, arch := range archs {
			// These take longest, and lie between the oldest and the newest.
			if k == tiles5x5pdb.Kernel() && (arch == 80 || arch == 90) && !testkit.Long() {
				continue
			}
			t.Run(fmt.Sprint(k.Puzzle.Name, "-", k.Heuristic.Name, "-", arch), func(t *testing.T) {
				t.Parallel()
				nvcctest.Find(t)
				out, err := gpu.Compile(t.Context(), &k.CUDA, "", arch)
				testkit.Check(t, err)
				if len(out.Kernels) != 7 {
					t.Errorf("ptxas reports %d kernels", len(out.Kernels))
				}
				for _, report := range out.Kernels {
					if report.SpillStores+report.SpillLoads+report.StackFrame > 0 {
						t.Errorf("%+v", report)
					}
				}
			})
		}
	}
}

func TestImpossibleParametersAreRefusedWithTheirLimit(t *testing.T) {
	for key, c := range map[string]struct{ value, want string }{
		"warps_per_block": {"33", "more than the 1024 threads of a block"},
		"lanes_per_stack": {"12", "does not divide the 32 lanes of a warp"},
		"stack_capacity":  {"5000", "bytes of shared memory, and a block has 49152"},
	} {
		_, err := gen.NewPlan(testkit.Load(t, "tiles-4x4", key+" = 0", key+" = "+c.value), "")
		for _, want := range []string{"tiles-4x4.toml:", "kernel.cuda." + key, c.want} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", key, err, want)
			}
		}
	}
}
