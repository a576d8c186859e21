// Package estimate is the back end that estimates how long a search would take on a GPU, without one.
// It runs the real host code and the real CUDA kernels, translated for the CPU. The host's time is
// measured, and the GPU's is computed by a small model. The Simulated of a search's result has the Estimate.
//
// [Open] returns a [Backend], which goes into the options of a search.
// It needs cgo and a C compiler, and the search needs a CUDA compiler unless bpida carries the kernel.
package estimate

import (
	"context"
	"fmt"

	"github.com/bpida/bpida/internal/cc"
	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/simulator/estimator"
	"github.com/bpida/bpida/runtime/internal/simulator/timing"
)

// GPUs lists the names that [Options] takes, with the default first.
func GPUs() []string { return timing.Keys() }

// Options choose what is estimated.
type Options struct {
	// GPU is one of [GPUs], or empty for the RTX 4090.
	GPU string
	// Like, unless its Arch is 0, takes the place of GPU: it is the nearest of those, with these figures.
	Like Card
	// NVCC is the compiler's path. If it is empty, the usual places are searched.
	NVCC string
	// Threads is for the thread-parallel algorithms; 0 is the paper's 1536.
	Threads int
	// HostThreads of the CPU stand in for the GPU; 0 is all cores.
	HostThreads int
}

// Card is what a driver tells of a GPU.
type Card struct {
	// Arch is numbered as in sm_86.
	Arch, Multiprocessors int
	GHz                   float64
}

// model is the data sheet that the options choose.
func (o Options) model() (timing.GPU, error) {
	if o.Like.Arch == 0 {
		return timing.Named(o.GPU)
	}
	if o.Like.Multiprocessors < 1 || o.Like.GHz <= 0 {
		return timing.GPU{}, fmt.Errorf("no GPU has %d multiprocessors at %g GHz", o.Like.Multiprocessors, o.Like.GHz)
	}
	model := timing.Nearest(o.Like.Arch)
	model.Name = fmt.Sprintf("%s with %d SMs at %.2f GHz", model.Name, o.Like.Multiprocessors, o.Like.GHz)
	model.Multiprocessors = o.Like.Multiprocessors
	model.GHz = o.Like.GHz
	return model, nil
}

// Backend is a search.Backend. Close frees its device.
type Backend = gpu.Launcher

// Open makes the device.
func Open(ctx context.Context, options Options) (*Backend, error) {
	model, err := options.model()
	if err != nil {
		return nil, err
	}
	compiler, err := cc.FindCompiler(ctx)
	if err != nil {
		return nil, fmt.Errorf("the estimate runs kernels as C: %w", err)
	}
	d, err := estimator.New(estimator.Config{GPU: model, Compiler: compiler, HostThreads: max(options.HostThreads, 0)})
	if err != nil {
		return nil, err
	}
	config := gpu.Config{Name: "estimate", NVCC: options.NVCC, Threads: options.Threads}
	return gpu.New([]device.Device{d}, config), nil
}
