package driver

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
)

type function struct {
	gpu      *gpu
	name     string
	module   handle
	handle   handle
	unloaded bool
}

func (g *gpu) Load(image []byte, name string) (device.Function, error) {
	f := &function{gpu: g, name: name}
	err := g.do("loading kernel "+name, func() (err error) {
		f.module, err = g.loadModule(image)
		if err != nil {
			return err
		}
		f.handle, err = g.api.function(f.module, name)
		if err != nil {
			_ = g.api.unloadModule(f.module) // The first error matters, and Close releases the module anyway.
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// loadModule leaves it to the driver whether a cubin fits. The codes of a
// refusal say little, so the cubin's header then supplies the reason.
func (g *gpu) loadModule(image []byte) (handle, error) {
	isPTX := !bytes.Contains(bytes.TrimRight(image, "\x00"), []byte{0}) // Text has no zero inside it.
	if isPTX {
		return g.api.loadModule(image)
	}
	target, err := nvcc.Inspect(image)
	if err != nil {
		return 0, err
	}
	module, err := g.api.loadModule(image)
	switch {
	case err == nil || errors.Is(err, outOfMemory):
	case !target.RunsOn(g.info.Arch):
		const remedy = "install nvcc so that it can be compiled here, or generate the package with --embed sm_%[2]d"
		err = fmt.Errorf("it was compiled for sm_%d and this GPU is sm_%[2]d; "+remedy, target.Arch, g.info.Arch)
	case target.CUDA > g.info.Driver.Major():
		err = fmt.Errorf("%w, or compile with the nvcc of CUDA %d (BPIDA_NVCC)",
			tooOld(g.info.Driver, "the kernel", target.CUDA), g.info.Driver.Major())
	}
	return module, err
}

// do is gpu.do for a call that needs the module, whose handle dangles once unloaded.
func (f *function) do(action string, call func() error) error {
	return f.gpu.do(action, func() error {
		if f.unloaded {
			return errors.New("the kernel is unloaded")
		}
		return call()
	})
}

func (f *function) Resident(threads, sharedBytes int) (blocks int, err error) {
	err = f.do("sizing the grid of kernel "+f.name, func() (err error) {
		if err := f.gpu.checkBlock(threads, sharedBytes); err != nil {
			return err
		}
		blocks, err = f.gpu.api.resident(f.handle, threads, sharedBytes)
		return err
	})
	return blocks, err
}

func (f *function) Launch(launch device.Launch) error {
	action := fmt.Sprintf("running kernel %s on %d blocks of %d threads", f.name, launch.Blocks, launch.Threads)
	return f.do(action, func() error {
		if launch.Blocks < 1 || launch.Blocks > math.MaxInt32 {
			return fmt.Errorf("a grid holds 1 to %d blocks", math.MaxInt32)
		}
		if err := f.gpu.checkBlock(launch.Threads, launch.SharedBytes); err != nil {
			return err
		}
		err := f.gpu.api.launch(f.handle, launch.Blocks, launch.Threads, launch.SharedBytes, launch.Arguments)
		if err != nil {
			return err
		}
		return f.gpu.api.synchronize()
	})
}

// addressesOf lists a kernel's arguments as the driver takes them.
func addressesOf(arguments []uint64) []unsafe.Pointer {
	addresses := make([]unsafe.Pointer, len(arguments))
	for i := range arguments {
		addresses[i] = unsafe.Pointer(&arguments[i])
	}
	return addresses
}

// checkBlock names the limit where the driver would say "invalid value", and
// stops sizes that would wrap around in its 32-bit parameters.
func (g *gpu) checkBlock(threads, sharedBytes int) error {
	if threads < 1 || threads > g.info.ThreadsPerBlock {
		return fmt.Errorf("a block holds 1 to %d threads, not %d", g.info.ThreadsPerBlock, threads)
	}
	if sharedBytes < 0 || sharedBytes > g.info.SharedPerBlock {
		return fmt.Errorf("a block holds up to %d bytes of shared memory, not %d", g.info.SharedPerBlock, sharedBytes)
	}
	return nil
}

func (f *function) Unload() error {
	return f.do("unloading kernel "+f.name, func() error {
		f.unloaded = true
		return f.gpu.api.unloadModule(f.module)
	})
}
