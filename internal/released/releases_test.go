package released

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/cuda"
)

// releases are the commits that users have. A new release adds a line.
var releases = []string{
	"1bd7c08",
}

// versions are the paths of a release's command and of today's.
type versions struct{ released, today string }

func TestMain(m *testing.M) { testkit.WithOwnCache(m) }

func TestReleasesKeepWorking(t *testing.T) {
	for _, commit := range releases {
		t.Run(commit, func(t *testing.T) {
			source := unpack(t, commit)
			t.Run("API", func(t *testing.T) {
				t.Parallel()
				testAPI(t, source)
			})
			t.Run("output", func(t *testing.T) {
				t.Parallel()
				testOutput(t, versions{released: build(t, source), today: build(t, testkit.Root(t))})
			})
		})
	}
}

// testOutput has the released command write things, and today's code use them.
func testOutput(t *testing.T, v versions) {
	for name, test := range map[string]func(*testing.T, versions){
		"packages":                testPackages,
		"tables":                  testTables,
		"tuning":                  testTuning,
		"checkpoint":              testCheckpoint,
		"workers":                 testWorkers,
		"checkpoint-uneven-costs": testCheckpointWithUnevenCosts,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, v)
		})
	}
}

// unpack gives the folder of a commit's source.
func unpack(t *testing.T, commit string) string {
	root := testkit.Root(t)
	find := exec.CommandContext(t.Context(), "git", "-C", root, "cat-file", "-e", commit+":./go.mod")
	if find.Run() != nil {
		testkit.Missing(t, "the git history with the release "+commit)
	}
	dir := t.TempDir()
	archive := filepath.Join(t.TempDir(), "source.tar")
	testkit.Run(t, root, nil, "git", "archive", "--output", archive, commit)
	testkit.Run(t, dir, nil, "tar", "-xf", archive)
	return dir
}

// build leaves out the linked kernels, which take most of the time to compile.
func build(t *testing.T, source string) string {
	command := filepath.Join(t.TempDir(), "bpida")
	testkit.Run(t, source, nil, "go", "build", "-tags=bootstrap", "-buildvcs=false", "-o", command, "./cmd/bpida")
	return command
}

func needNVCC(t *testing.T) {
	if _, err := cuda.Compiler(t.Context(), cuda.Options{}); err != nil {
		testkit.Missing(t, "nvcc")
	}
}
