package doctor

import (
	"strings"
	"testing"

	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/generated/tiles4x4pdb"
	"github.com/bpida/bpida/generated/tiles5x5"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
)

func TestMain(m *testing.M) { testkit.WithOwnCache(m) }

// The host searches an iteration of some hundred nodes by itself, and a check on such boards would pass on any GPU.
func TestTheBoardsOfASelfTestReachTheGPU(t *testing.T) {
	for _, k := range []*kernel.Kernel{tiles3x3.Kernel(), tiles4x4.Kernel(), tiles4x4pdb.Kernel(), tiles5x5.Kernel()} {
		cases, err := largestCases(t.Context(), k)
		testkit.Check(t, err)
		iterations := cases[0].Want.Iterations
		if last := iterations[len(iterations)-1]; last.Generated < 2000 {
			t.Errorf("%s: the largest board has the iterations %v", nameOf(k), iterations)
		}
	}
}

func TestAReportLeavesOutTheHomeFolder(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("BPIDA_CACHE", home+"/cache")
	t.Setenv("BPIDA_NVCC", home+"/nvcc")
	var report strings.Builder
	testkit.Check(t, Doctor{Out: &report}.Report(t.Context()))
	if got := report.String(); strings.Contains(got, home) || !strings.Contains(got, "BPIDA_NVCC=~/nvcc") {
		t.Error(got)
	}
}
