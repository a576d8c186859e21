//go:build !cuda

package driver

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/bpida/bpida/runtime/internal/gpu/dynlib"
	"github.com/bpida/bpida/runtime/internal/gpu/dynlib/dynlibtest"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
)

func constants() map[string]int {
	values := map[string]int{"CUDA_SUCCESS": int(success), "CU_CTX_SCHED_BLOCKING_SYNC": blockingSync}
	for code, name := range resultNames {
		values["CUDA_ERROR_"+name] = int(code)
	}
	for name, a := range map[string]attribute{
		"MAX_THREADS_PER_BLOCK":                threadsPerBlock,
		"MAX_SHARED_MEMORY_PER_BLOCK":          sharedPerBlock,
		"CLOCK_RATE":                           clockKHz,
		"MULTIPROCESSOR_COUNT":                 multiprocessors,
		"MAX_THREADS_PER_MULTIPROCESSOR":       threadsPerSM,
		"COMPUTE_CAPABILITY_MAJOR":             archMajor,
		"COMPUTE_CAPABILITY_MINOR":             archMinor,
		"MAX_SHARED_MEMORY_PER_MULTIPROCESSOR": sharedPerSM,
		"MAX_REGISTERS_PER_MULTIPROCESSOR":     registersPerSM,
		"MAX_BLOCKS_PER_MULTIPROCESSOR":        blocksPerSM,
	} {
		values["CU_DEVICE_ATTRIBUTE_"+name] = int(a)
	}
	return values
}

func TestTheBindingFollowsCUDA12(t *testing.T) {
	folder := nvcctest.Installed(t, "cuda12/nvidia/cuda_runtime/include")
	values := constants()
	delete(values, "CUDA_ERROR_CALL_REQUIRES_NEWER_DRIVER") // It came with CUDA 13.
	dynlibtest.Check[entryPoints](t, dynlibtest.Header{Folder: folder, File: "cuda.h", Constants: values})
}

func TestTheBindingFollowsCUDA13(t *testing.T) {
	dynlibtest.Check[entryPoints](t, dynlibtest.Header{
		Folder:    nvcctest.Installed(t, "cuda13/nvidia/cu13/include"),
		File:      "cudaTypedefs.h", // It includes cuda.h.
		Constants: constants(),
		// A CUDA 12 driver may lack the version that the name now stands for.
		Superseded: map[string]string{"cuCtxCreate_v2": "PFN_cuCtxCreate_v3020"},
	})
}

func TestWithoutADriver(t *testing.T) {
	if !dynlib.Supported {
		t.Skip(ErrNotBuilt)
	}
	absent := filepath.Join(t.TempDir(), "libcuda.so.1")
	for want, paths := range map[string][]string{
		"is not installed .*libcuda.so.1.*; install it": {absent},
		"libc.so.6 has no function cuInit":              {absent, "libc.so.6"},
	} {
		_, err := load(paths)
		expect(t, err, want)
		if !errors.Is(err, ErrNotBuilt) || !errors.Is(err, ErrNoDevice) {
			t.Errorf("%v does not tell a program to use the CPU", err)
		}
	}
}
