// Package nvcctest gives tests the real nvcc.
package nvcctest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
)

// Find returns nvcc. Without one it skips the test, or fails it when CI is set.
func Find(t testing.TB) *nvcc.Compiler {
	t.Helper()
	compiler, err := nvcc.Find(t.Context(), "")
	if err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	}
	if err != nil {
		t.Skip(err)
	}
	return compiler
}

// Compile compiles source that the test expects to be sound.
func Compile(t testing.TB, source string, arch int, flags ...string) *nvcc.Output {
	t.Helper()
	output, err := Find(t).Compile(t.Context(), source, arch, flags...)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// Installed gives the path of something that `make tools` installs. Without it the test skips, or in CI fails.
func Installed(t testing.TB, path string) string {
	t.Helper()
	full := filepath.Join(testkit.Root(t), ".tools", path)
	if _, err := os.Stat(full); err != nil {
		testkit.Missing(t, full+" (make tools)")
	}
	return full
}

// Hide empties, with a function like [testing.T.Setenv], the variables that lead to a compiler. PATH is not among them.
func Hide(set func(name, value string)) {
	for _, name := range []string{
		"BPIDA_NVCC", "BPIDA_NVRTC", "CUDA_HOME", "CUDA_PATH", "CONDA_PREFIX", "VIRTUAL_ENV", "PYTHONPATH",
	} {
		set(name, "")
	}
}
