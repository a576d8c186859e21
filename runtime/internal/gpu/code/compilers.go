package code

import (
	"context"
	"errors"
	"iter"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
	"github.com/bpida/bpida/runtime/internal/gpu/nvrtc"
)

// install names the NVRTC whose code every supported driver loads.
const install = "run `pip install nvidia-cuda-nvrtc-cu12`, or install the CUDA Toolkit"

// ErrNoCompiler is the error for a kernel that needs a compiler, on a machine that has none.
var ErrNoCompiler = errors.New("a CUDA compiler, nvcc or NVRTC, was not found; " + install)

// Compiler is an installation of nvcc or NVRTC.
type Compiler interface {
	// String is its name and version.
	String() string
	Location() string
	Release() device.Version
	Architectures(ctx context.Context) ([]int, error)
	Compile(ctx context.Context, source string, arch int, flags ...string) (*nvcc.Output, error)
}

// Compilers yields nvcc and then each NVRTC, or the reason why one that is there cannot be used.
// The path of nvcc may be empty.
func Compilers(ctx context.Context, nvccPath string) iter.Seq2[Compiler, error] {
	return func(yield func(Compiler, error) bool) {
		found, err := nvcc.Find(ctx, nvccPath)
		if !errors.Is(err, nvcc.ErrNotFound) && !yield(found, err) {
			return
		}
		for found, err := range nvrtc.Find(ctx) {
			if !yield(found, err) {
				return
			}
		}
	}
}

// FirstCompiler is the first of [Compilers], for work that has no GPU to suit.
func FirstCompiler(ctx context.Context, nvccPath string) (Compiler, error) {
	for compiler, err := range Compilers(ctx, nvccPath) {
		return compiler, err
	}
	return nil, ErrNoCompiler
}
