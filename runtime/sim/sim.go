// Package sim is the back end that runs the CUDA kernels without a GPU. It
// compiles them with nvcc to PTX, NVIDIA's portable assembly language, and runs
// that in a simulator, which checks the kernels and counts their work. It is far
// slower than a CPU, and its times say nothing of a GPU's.
//
// [Open] returns a [Backend], which goes into the options of a search.
// Only the search needs a compiler, nvcc or NVRTC, and not for the kernels whose PTX bpida carries.
package sim

import (
	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/simulator/simt"
)

// Options adjust the simulated device.
type Options struct {
	// Arch is numbered as in sm_86, the default.
	Arch int
	// Multiprocessors is 4 by default.
	Multiprocessors int
	// Seed decides the order in which warps run.
	Seed uint64
	// NVCC is the compiler's path. If it is empty, the usual places are searched.
	NVCC string
	// Threads is for the thread-parallel algorithms; 0 is the paper's 1536.
	Threads int
}

// Backend is a search.Backend. Close frees its device.
type Backend = gpu.Launcher

// Open makes a simulated device.
func Open(options Options) (*Backend, error) {
	const memory = 16 << 30 // taken from the host only as it is used
	d, err := simt.New(simt.Config{
		Arch:            options.Arch,
		Multiprocessors: options.Multiprocessors,
		Seed:            options.Seed,
		Memory:          memory,
	})
	if err != nil {
		return nil, err
	}
	return gpu.New([]device.Device{d}, gpu.Config{Name: "sim", NVCC: options.NVCC, Threads: options.Threads}), nil
}
