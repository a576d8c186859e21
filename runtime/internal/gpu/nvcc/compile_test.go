package nvcc_test

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
)

// The assert, the static function and the unnamed namespace are the ways for a
// path to reach the output. hungry has 64 live values and 32 registers.
const source = `
#include <assert.h>
namespace { __constant__ int table[4] = {1, 2, 3, 4}; }
static __device__ __noinline__ int look(int x) { assert(x >= 0); return table[x & 3]; }
extern "C" __global__ void modest(int *p) {
  __shared__ int staged[64];
  staged[threadIdx.x] = look(p[0]);
  __syncthreads();
  p[threadIdx.x] = staged[p[1]];
}
extern "C" __global__ void __launch_bounds__(1024, 2) hungry(volatile int *p) {
  int held[64];
#pragma unroll
  for (int i = 0; i < 64; i++) held[i] = p[i];
#pragma unroll
  for (int i = 0; i < 64; i++) p[i] = held[63 - i];
}
`

const tiny = `extern "C" __global__ void k(int *p) { *p = VALUE; }`

func freshCache(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "a cache")
	t.Setenv("BPIDA_CACHE", dir)
	return dir
}

func TestOutputIsReportedAndRepeatable(t *testing.T) {
	firstCache := freshCache(t)
	first := nvcctest.Compile(t, source, 80)
	modest, _ := first.Kernel("modest")
	if modest.SharedBytes != 64*4 || modest.Registers == 0 || modest.SpillStores+modest.SpillLoads != 0 {
		t.Errorf("modest: %+v", modest)
	}
	hungry, _ := first.Kernel("hungry")
	spilled := min(hungry.SpillStores, hungry.SpillLoads, hungry.StackFrame)
	if hungry.Registers != 32 || spilled < 32*4 || hungry.SharedBytes != 0 {
		t.Errorf("hungry: %+v", hungry)
	}
	if _, found := first.Kernel("look"); found || len(first.Kernels) != 2 {
		t.Errorf("kernels: %+v", first.Kernels)
	}
	if origin, err := nvcc.Origin(firstCache, first.Cubin); err != nil || !bytes.Equal(origin.PTX, first.PTX) {
		t.Errorf("the cubin's PTX was not found: %v", err)
	}
	if _, err := nvcc.Origin(firstCache, first.Cubin[1:]); err == nil {
		t.Error("a foreign cubin has an origin")
	}
	freshCache(t)
	second := nvcctest.Compile(t, source, 80)
	if !bytes.Equal(first.Cubin, second.Cubin) || !bytes.Equal(first.PTX, second.PTX) {
		t.Error("the output depends on where the cache is")
	}
	if bytes.Contains(first.Cubin, []byte(filepath.Dir(nvcctest.Find(t).Path))) {
		t.Error("the cubin holds the toolkit's path")
	}
}

func TestCacheKey(t *testing.T) {
	freshCache(t)
	first := nvcctest.Compile(t, tiny, 80, "-DVALUE=1")
	before, _ := os.Stat(first.SourcePath)
	after, _ := os.Stat(nvcctest.Compile(t, tiny, 80, "-DVALUE=1").SourcePath)
	if !os.SameFile(before, after) || !before.ModTime().Equal(after.ModTime()) {
		t.Error("compiled twice")
	}
	if bytes.Equal(first.Cubin, nvcctest.Compile(t, tiny, 80, "-DVALUE=2").Cubin) {
		t.Error("a flag made no difference")
	}
	t.Setenv("NVCC_APPEND_FLAGS", "-Dk=renamed")
	if _, found := nvcctest.Compile(t, tiny, 80, "-DVALUE=1").Kernel("renamed"); !found {
		t.Error("NVCC_APPEND_FLAGS made no difference")
	}
}

func TestInspect(t *testing.T) {
	freshCache(t)
	version := nvcctest.Find(t).Version
	for _, arch := range []int{75, 90} {
		output := nvcctest.Compile(t, tiny, arch, "-DVALUE=1")
		target, err := nvcc.Inspect(output.Cubin)
		if err != nil || target.Arch != arch || !strings.HasPrefix(version, strconv.Itoa(target.CUDA)+".") {
			t.Errorf("sm_%d by nvcc %s: %+v, %v", arch, version, target, err)
		}
		for _, bad := range [][]byte{nil, output.PTX, output.Cubin[:len(output.Cubin)-1]} {
			if _, err := nvcc.Inspect(bad); err == nil {
				t.Errorf("accepted %d bytes that are no cubin", len(bad))
			}
		}
	}
	for arch, want := range map[int]bool{75: false, 80: false, 86: true, 87: false, 89: true, 90: false} {
		if got := (nvcc.Target{Arch: 86}).RunsOn(arch); got != want {
			t.Errorf("sm_86 code on sm_%d: %v", arch, got)
		}
	}
}

func TestErrorsPointAtKeptSource(t *testing.T) {
	dir := freshCache(t)
	compiler := nvcctest.Find(t)
	for want, broken := range map[string]string{
		"undefined":        "\n" + tiny,
		"never referenced": "\n__global__ void k() { int unused; }",
	} {
		_, err := compiler.Compile(t.Context(), broken, 80)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want %q", err, want)
		}
		path := regexp.MustCompile(`(?m)^(` + regexp.QuoteMeta(dir) + `.*)\(2\): error`).FindStringSubmatch(err.Error())
		if path == nil {
			t.Fatalf("no path and line in: %v", err)
		}
		if kept, err := os.ReadFile(path[1]); string(kept) != broken {
			t.Errorf("kept %q, %v", kept, err)
		}
	}
}

func TestUnknownArchitectureAndCancelling(t *testing.T) {
	freshCache(t)
	compiler := nvcctest.Find(t)
	for arch, want := range map[int]string{
		20:  "sm_20, only for .* 80 .* an older",
		990: "sm_990, only for .* a newer",
	} {
		_, err := compiler.Compile(t.Context(), tiny, arch)
		if err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := compiler.Compile(ctx, tiny, 80); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestInspectCUDA12(t *testing.T) {
	// The header that ptxas 12.4 wrote for sm_86 from PTX for sm_80.
	header, err := hex.DecodeString("7f454c46020101330700000000000000" + "0200be007c0000000000000000000000" +
		"c0150000000000008011000000000000" + "56055000400038000400400011000100")
	if err != nil {
		t.Fatal(err)
	}
	if target, err := nvcc.Inspect(append(header, make([]byte, 8192)...)); target != (nvcc.Target{Arch: 86, CUDA: 12}) {
		t.Errorf("got %+v, %v", target, err)
	}
}
