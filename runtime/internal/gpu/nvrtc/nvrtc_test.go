//go:build linux && !nogpu

package nvrtc

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/gpu/dynlib/dynlibtest"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
)

func TestMain(m *testing.M) { testkit.WithOwnCache(m) }

// bareMachine has no NVRTC anywhere.
func bareMachine(t *testing.T) {
	nvcctest.Hide(t.Setenv)
	t.Setenv("PATH", "")
	toolkits, folders := usualToolkits, usualFolders
	usualToolkits, usualFolders = nil, nil
	t.Cleanup(func() { usualToolkits, usualFolders = toolkits, folders })
}

func TestTheBindingFollowsTheHeader(t *testing.T) {
	for _, folder := range []string{"nvrtc12/nvidia/cuda_nvrtc/include", "nvrtc13/nvidia/cu13/include"} {
		dynlibtest.Check[entryPoints](t, dynlibtest.Header{
			Folder: nvcctest.Installed(t, folder), File: "nvrtc.h", Constants: map[string]int{"NVRTC_SUCCESS": 0},
		})
	}
}

func TestBothWheelsCompileInOneProcess(t *testing.T) {
	const source = `#include <stdint.h>
		constexpr uint32_t twice(uint32_t n) { return 2 * n; }
		extern "C" __global__ void fill(uint64_t *p) { __shared__ int s[64]; s[threadIdx.x] = twice(VALUE);
			__syncthreads(); *p = s[1]; }`
	packages := nvcctest.Installed(t, "nvrtc12") + ":" + nvcctest.Installed(t, "nvrtc13")
	bareMachine(t)
	t.Setenv("PYTHONPATH", packages)
	var releases []int
	for c, err := range Find(t.Context()) {
		testkit.Check(t, err)
		releases = append(releases, c.Release().Major())
		output, err := c.Compile(t.Context(), source, 86, "-DVALUE=21")
		testkit.Check(t, err)
		target, err := nvcc.Inspect(output.Cubin)
		report, _ := output.Kernel("fill")
		if err != nil || target != (nvcc.Target{Arch: 86, CUDA: c.Release().Major()}) || report.SharedBytes != 256 {
			t.Errorf("%v: %+v, %v, %+v", c, target, err, report)
		}
		_, err = c.Compile(t.Context(), source, 86)
		if err == nil || !strings.Contains(err.Error(), `kernel.cu(3): error: identifier "VALUE" is undefined`) {
			t.Errorf("%v: got %v", c, err)
		}
	}
	if !slices.Equal(releases, []int{12, 13}) {
		t.Errorf("found %v", releases)
	}
}

func create(t *testing.T, path, content string) string {
	t.Helper()
	testkit.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
	testkit.Check(t, os.WriteFile(path, []byte(content), 0o700))
	return path
}

func TestWhereItLooks(t *testing.T) {
	bareMachine(t)
	root := filepath.Join(t.TempDir(), "a [name]")
	var want []string
	for _, place := range []struct{ variable, folder, library string }{
		{"CUDA_HOME", "toolkit", "lib64/libnvrtc.so.12"},
		{"CONDA_PREFIX", "conda", "lib/libnvrtc.so.13"},
		{"VIRTUAL_ENV", "venv", "lib/python3.12/site-packages/nvidia/cu13/lib/libnvrtc.so.13"},
		{"VIRTUAL_ENV", "venv", "Lib/site-packages/nvidia/cuda_nvrtc/bin/nvrtc64_120_0.dll"},
		{"VIRTUAL_ENV", "venv", "Lib/site-packages/nvidia/cu13/bin/x86_64/nvrtc64_130_0.dll"},
		{"PYTHONPATH", "packages", "torch/lib/libnvrtc-b51b459d.so.12"},
		{"LD_LIBRARY_PATH", "libraries", "libnvrtc.so.12"},
	} {
		t.Setenv(place.variable, filepath.Join(root, place.folder))
		want = append(want, create(t, filepath.Join(root, place.folder, place.library), ""))
	}
	for _, other := range []string{"libnvrtc.so.11.2", "libnvrtc.alt.so.12", "libnvrtc-builtins.so.12.9"} {
		create(t, filepath.Join(root, "libraries", other), "")
	}
	// Python names the current folder too, and one that has been seen.
	script := "#!/bin/sh\nprintf '\\n.\\n%s\\n%s\\n' '" + root + "/packages' '" + root + "/user'\n"
	t.Setenv("PATH", filepath.Dir(create(t, root+"/bin/python", script)))
	want = append(want, create(t, root+"/user/nvidia/cuda_nvrtc/lib/libnvrtc.so.12", ""))
	create(t, root+"/current/torch/lib/libnvrtc.so.12", "")
	t.Chdir(root + "/current")
	if got := slices.Collect(libraries(t.Context())); !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}

	t.Setenv("BPIDA_NVRTC", want[0])
	var failures []error
	for _, err := range Find(t.Context()) {
		failures = append(failures, err)
	}
	if len(failures) != 1 || failures[0] == nil || !strings.Contains(failures[0].Error(), "set BPIDA_NVRTC") {
		t.Errorf("with an empty file named: %v", failures)
	}
}
