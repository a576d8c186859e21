// Package code gets a kernel onto a device by the first way that works:
//
//  1. a cubin that was embedded in its package;
//  2. a cubin from nvcc, or else from NVRTC;
//  3. the PTX that bpida carries, which the driver compiles;
//  4. PTX from a compiler that is too old to know the GPU.
package code

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/runtime/internal/gpu/carried"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
	"github.com/bpida/bpida/runtime/kernel"
)

// Request is one kernel of a source.
type Request struct {
	CUDA *kernel.CUDA
	// Name is the kernel's, and Number the value of KERNEL that compiles it alone.
	Name   string
	Number int
	// NVCC is that compiler's path, or empty to look for it.
	NVCC string
}

// Loaded is a kernel on a device.
type Loaded struct {
	device.Function
	// Report is empty for a cubin that was embedded.
	Report nvcc.Kernel
	// Way says where the code came from. Passed has the reason why each earlier way did not work,
	// but for those that the machine simply lacks.
	Way    string
	Passed []string
}

// seeker tries the ways. Each of its steps reports whether the search is over.
type seeker struct {
	Request
	device device.Device
	info   device.Info
	source string
	loaded Loaded
	// err is a failure that no other way would escape.
	err error
	// elders are the compilers that know only earlier GPUs.
	elders []elder
}

type elder struct {
	Compiler
	// arch is the latest that it knows before the GPU's.
	arch int
}

// Load loads a kernel. A simulated device, which is there to show faults, goes past none.
func Load(ctx context.Context, d device.Device, r Request) (Loaded, error) {
	source, err := r.CUDA.Source()
	if err != nil {
		return Loaded{}, err
	}
	s := &seeker{Request: r, device: d, info: d.Info(), source: source}
	for _, step := range []func(context.Context) bool{s.embedded, s.compiled, s.carried, s.compiledForEarlier} {
		if over := step(ctx); over {
			return s.loaded, s.err
		}
	}
	// A search for compilers that was cut short does not show that there are none.
	if err := ctx.Err(); err != nil {
		return s.loaded, err
	}
	if s.loaded.Passed == nil {
		return s.loaded, ErrNoCompiler
	}
	const none = "no code for the kernel loads on %s: %s; for a compiler that suits it, %s %d"
	reasons := strings.Join(s.loaded.Passed, "; ")
	return s.loaded, fmt.Errorf(none, s.info.Label(), reasons, install, s.info.Driver.Major())
}

// pass notes why a way does not work.
func (s *seeker) pass(ctx context.Context, reason error) (over bool) {
	switch {
	case ctx.Err() != nil:
		s.err = ctx.Err()
	case s.info.WantsPTX || errors.Is(reason, device.ErrOutOfMemory):
		s.err = reason
	default:
		s.loaded.Passed = append(s.loaded.Passed, brief(reason))
	}
	return s.err != nil
}

// brief is the start of a message, in one line. A compiler's has the cause in its second.
func brief(err error) string {
	lines := strings.SplitN(err.Error(), "\n", 3)
	return strings.Join(lines[:min(len(lines), 2)], ": ")
}

// try offers the device an image. The output has the report on it.
func (s *seeker) try(ctx context.Context, way string, image []byte, output *nvcc.Output) (over bool) {
	function, err := s.device.Load(image, s.Name)
	if err != nil {
		return s.pass(ctx, fmt.Errorf("%s: %w", way, err))
	}
	s.loaded.Function = function
	s.loaded.Report, _ = output.Kernel(s.Name)
	s.loaded.Way = way
	return true
}

func (s *seeker) embedded(ctx context.Context) (over bool) {
	if s.info.WantsPTX || len(s.CUDA.Cubins) == 0 {
		return false
	}
	var unfit []string
	for _, cubin := range slices.Backward(s.CUDA.Cubins) {
		arch := fmt.Sprint("sm_", cubin.Arch)
		if target := (nvcc.Target{Arch: cubin.Arch}); !target.RunsOn(s.info.Arch) {
			unfit = append(unfit, arch)
		} else if s.try(ctx, "the embedded cubin for "+arch, []byte(cubin.Image), new(nvcc.Output)) {
			return true
		}
	}
	if len(unfit) < len(s.CUDA.Cubins) {
		return false
	}
	const other = "the embedded code is for %s, and this GPU needs --embed sm_%d"
	return s.pass(ctx, fmt.Errorf(other, strings.Join(unfit, " and "), s.info.Arch))
}

func (s *seeker) compiled(ctx context.Context) (over bool) {
	for compiler, err := range Compilers(ctx, s.NVCC) {
		if err == nil && !s.info.WantsPTX {
			err = s.judge(ctx, compiler)
		}
		if err != nil {
			over = s.pass(ctx, err)
		} else {
			over = s.compile(ctx, compiler, s.info.Arch)
		}
		if over {
			return true
		}
	}
	return false
}

// judge says why a compiler cannot make a cubin for the device, and keeps one that can still make PTX for it.
func (s *seeker) judge(ctx context.Context, compiler Compiler) error {
	if compiler.Release().Major() > s.info.Driver.Major() {
		return fmt.Errorf("%v is too new for the driver, which supports CUDA %v", compiler, s.info.Driver)
	}
	known, err := compiler.Architectures(ctx)
	if err != nil {
		return err
	}
	at, found := slices.BinarySearch(known, s.info.Arch)
	switch {
	case found:
		return nil
	case at == 0:
		return fmt.Errorf("%v no longer compiles for sm_%d", compiler, s.info.Arch)
	}
	s.elders = append(s.elders, elder{compiler, known[at-1]})
	return fmt.Errorf("%v does not know sm_%d", compiler, s.info.Arch)
}

// compile gives a real device machine code if it is for that very architecture, and otherwise PTX.
func (s *seeker) compile(ctx context.Context, compiler Compiler, arch int) (over bool) {
	output, err := compiler.Compile(ctx, s.source, arch, fmt.Sprint("-DKERNEL=", s.Number))
	switch {
	case err != nil:
		return s.pass(ctx, err)
	case s.info.WantsPTX || arch != s.info.Arch:
		return s.try(ctx, fmt.Sprintf("PTX for sm_%d from %v", arch, compiler), output.PTX, output)
	}
	return s.try(ctx, fmt.Sprintf("a cubin for sm_%d from %v", arch, compiler), output.Cubin, output)
}

func (s *seeker) carried(ctx context.Context) (over bool) {
	ptx, err := carried.Find(s.source, s.Number)
	if err != nil {
		return s.pass(ctx, fmt.Errorf("the PTX that bpida carries is damaged: %w", err))
	}
	return ptx != nil && s.try(ctx, "the PTX that bpida carries", ptx, nvcc.Reported(ptx))
}

func (s *seeker) compiledForEarlier(ctx context.Context) (over bool) {
	return slices.ContainsFunc(s.elders, func(e elder) bool { return s.compile(ctx, e.Compiler, e.arch) })
}
