// Package cuda is the back end for NVIDIA GPUs. [Open] takes every visible GPU
// and returns a [Backend], which goes into the options of a search.
//
// Using a GPU needs the build tag cuda. Without it the package still compiles,
// and Open returns [ErrNotBuilt], which says how to get such a build.
// [Compile] and [Compiler] need only nvcc, NVIDIA's compiler.
package cuda

import (
	"context"
	"fmt"

	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/gpu/driver"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
	"github.com/bpida/bpida/runtime/kernel"
)

var (
	// ErrNotBuilt is the error of Open in a build without the tag cuda.
	ErrNotBuilt = driver.ErrNotBuilt
	// ErrNoDevice is wrapped by the error of Open where there is a driver but no GPU.
	ErrNoDevice = driver.ErrNoDevice
)

// Options adjust the back end.
type Options struct {
	// NVCC is the compiler's path. If it is empty, the usual places are searched.
	NVCC string
	// Threads is for the thread-parallel algorithms; 0 is the paper's 1536.
	Threads int
}

// Backend is a search.Backend. Close frees its devices, and Devices names them.
type Backend = gpu.Launcher

// Open takes every visible GPU.
func Open(options Options) (*Backend, error) {
	devices, err := driver.Open(func(error) {})
	if err != nil {
		return nil, err
	}
	return gpu.New(devices, gpu.Config{Name: "cuda", NVCC: options.NVCC, Threads: options.Threads}), nil
}

// Compile gives a kernel's machine code for one architecture, numbered as in sm_86. It needs nvcc and no GPU.
func Compile(ctx context.Context, k *kernel.Kernel, arch int, options Options) (kernel.Cubin, error) {
	out, err := gpu.Compile(ctx, &k.CUDA, options.NVCC, arch)
	if err != nil {
		return kernel.Cubin{}, err
	}
	return kernel.Cubin{Arch: arch, Image: string(out.Cubin)}, nil
}

// Compiler describes the nvcc that would be used, or says what to install.
func Compiler(ctx context.Context, options Options) (string, error) {
	found, err := nvcc.Find(ctx, options.NVCC)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s (%s)", found.Path, found.Version), nil
}
