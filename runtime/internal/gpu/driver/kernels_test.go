package driver

import (
	"errors"
	"regexp"
	"testing"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/internal/simulator/standin/standintest"
)

const kernels = `
// Reverses each block's stretch of values through shared memory, and adds to them.
extern "C" __global__ void mirror(unsigned long long *values, unsigned long long addend) {
  extern __shared__ unsigned long long staged[];
  unsigned at = blockIdx.x * blockDim.x + threadIdx.x;
  staged[threadIdx.x] = values[at];
  __syncthreads();
  values[at] = staged[blockDim.x - 1 - threadIdx.x] + addend;
}

extern "C" __global__ void __launch_bounds__(64) bounded(int *p) {
  __shared__ int staged[256];
  staged[threadIdx.x] = p[0];
  __syncthreads();
  p[1] = staged[0];
}

// Needs more than 96 registers.
extern "C" __global__ void hungry(volatile int *p) {
  int held[96];
#pragma unroll
  for (int i = 0; i < 96; i++) held[i] = p[i];
#pragma unroll
  for (int i = 0; i < 96; i++) p[i] = held[95 - i];
}

extern "C" __global__ void narrow(int *p, int value) { *p = value; }
`

func TestMain(m *testing.M) { standintest.Main(m) }

func compiled(t *testing.T, arch int) *nvcc.Output { return nvcctest.Compile(t, kernels, arch) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, err error, pattern string) {
	t.Helper()
	if err == nil || !regexp.MustCompile(pattern).MatchString(err.Error()) {
		t.Errorf("got error %v, want %q", err, pattern)
	}
}

func noneLeftOut(t *testing.T) func(error) {
	return func(err error) { t.Errorf("left out: %v", err) }
}

func openFirst(t *testing.T) device.Device {
	t.Helper()
	devices, err := Open(noneLeftOut(t))
	check(t, err)
	t.Cleanup(func() { check(t, closeAll(devices)) })
	return devices[0]
}

func closeAll(devices []device.Device) (err error) {
	for _, d := range devices {
		err = errors.Join(err, d.Close())
	}
	return err
}
