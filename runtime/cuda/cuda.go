// Package cuda is the back end for NVIDIA GPUs. [Open] takes every GPU that can be used and returns a [Backend],
// which goes into the options of a search. [NewAuto] gives one that uses the CPU too, and never fails for a GPU.
//
// A plain go build is enough: the NVIDIA driver is loaded when the program runs, on Linux and Windows.
// The kernels of the packages in bpida's folder generated need nothing else. Others need one of NVIDIA's
// compilers, nvcc or NVRTC, or machine code embedded by bpida gen.
//
// On Linux, a program that imports this package is linked dynamically even with CGO_ENABLED=0.
// The build tag nogpu keeps it static, and without GPUs.
package cuda

import (
	"context"
	"fmt"
	"strings"

	"github.com/bpida/bpida/runtime/internal/gpu"
	"github.com/bpida/bpida/runtime/internal/gpu/code"
	"github.com/bpida/bpida/runtime/internal/gpu/driver"
	"github.com/bpida/bpida/runtime/kernel"
)

var (
	// ErrNotBuilt is wrapped by the error of Open where there is no driver to call:
	// none is installed, or this build cannot load one.
	ErrNotBuilt = driver.ErrNotBuilt
	// ErrNoDevice is wrapped by the error of Open where no GPU is visible.
	ErrNoDevice = driver.ErrNoDevice
)

// Options adjust the back end.
type Options struct {
	// NVCC is that compiler's path. If it is empty, the usual places are searched.
	NVCC string
	// Threads is for the thread-parallel algorithms; 0 is the paper's 1536.
	Threads int
}

// Backend is a search.Backend. Close frees its devices, and Devices names them.
// A GPU that cannot take a kernel, or fails, is left out for as long as another is there.
type Backend = gpu.Launcher

// Way is how a kernel gets onto one GPU, as a Backend's method Ways finds it.
type Way = gpu.Way

// Open takes every GPU that can be used.
func Open(options Options) (*Backend, error) { return OpenNoting(options, func(string) {}) }

// OpenNoting is [Open] for a back end that tells note, once, why it leaves out a GPU or passes over a compiler.
// Note may be called from any goroutine.
func OpenNoting(options Options, note func(string)) (*Backend, error) {
	tell := func(message string) { note(asNote(message)) }
	devices, err := driver.Open(func(reason error) { tell(fmt.Sprint(gpu.LeavingOut, reason)) })
	if err != nil {
		return nil, err
	}
	return gpu.New(devices, gpu.Config{Name: "cuda", NVCC: options.NVCC, Threads: options.Threads, Note: tell}), nil
}

// asNote puts a failure that has been got round in one line.
func asNote(message string) string {
	return strings.NewReplacer(driver.OrUseTheCPU, "", "\n", "; ").Replace(message)
}

// Compile gives a kernel's machine code for one architecture, numbered as in sm_86. It needs a compiler and no GPU.
func Compile(ctx context.Context, k *kernel.Kernel, arch int, options Options) (kernel.Cubin, error) {
	out, err := gpu.Compile(ctx, &k.CUDA, options.NVCC, arch)
	if err != nil {
		return kernel.Cubin{}, err
	}
	return kernel.Cubin{Arch: arch, Image: string(out.Cubin)}, nil
}

// Compiler describes the nvcc that would be tried first, or without one the NVRTC, or says what to install.
func Compiler(ctx context.Context, options Options) (string, error) {
	found, err := code.FirstCompiler(ctx, options.NVCC)
	if err != nil {
		return "", err
	}
	// Tuning results are stored under this text.
	return fmt.Sprintf("%s (%s)", found.Location(), strings.TrimPrefix(found.String(), "nvcc ")), nil
}
