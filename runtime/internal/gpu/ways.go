package gpu

import (
	"context"
	"fmt"
	"strings"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu/code"
	"github.com/bpida/bpida/runtime/kernel"
)

// Way is how a kernel gets onto a device.
type Way struct {
	// Device is as [Launcher.Devices] has it.
	Device string
	// Code says where the code comes from, and Passed why each earlier way does not work.
	Code   string
	Passed []string
	// Err is set if no way works, or the kernel's tables do not fit.
	Err error
}

// Ways loads a kernel on each device, and says how that went. Its tables need not have been built.
// A nil kernel stands for any that has to be compiled.
func (l *Launcher) Ways(ctx context.Context, k *kernel.Kernel) ([]Way, error) {
	if err := l.gate.enter(ctx, nil); err != nil {
		return nil, err
	}
	defer l.gate.leave()
	l.dismissCrew()
	var ways []Way
	for _, c := range l.cards {
		f, err := c.try(ctx, k)
		way := Way{Device: c.info.Label(), Err: err}
		if f != nil {
			way.Code = f.Way
			way.Passed = f.Passed
		}
		ways = append(ways, way)
	}
	return ways, ctx.Err()
}

// probe is a source that nobody has compiled beforehand.
var probe = kernel.CUDA{Source: func() (string, error) { return `extern "C" __global__ void probe() {}` + "\n", nil }}

// try loads a kernel's default entry, and sees whether its tables would fit.
func (c *card) try(ctx context.Context, k *kernel.Kernel) (*function, error) {
	if k == nil {
		return c.function(ctx, &probe, "", entry{name: "probe"})
	}
	e := sharing
	if k.CUDA.Sharing == nil {
		e = entries[backend.BlockParallel]
	}
	f, err := c.function(ctx, &k.CUDA, k.Fingerprint, e)
	if err != nil || k.Heuristic.Bytes() == 0 {
		return f, err
	}
	if err := c.freeTablesExcept(nil); err != nil {
		return f, err
	}
	at, err := c.Alloc(int(k.Heuristic.Bytes()))
	if err != nil {
		return f, err
	}
	return f, c.Free(at)
}

// function loads a kernel, once for each device.
func (c *card) function(ctx context.Context, cuda *kernel.CUDA, fingerprint string, e entry) (*function, error) {
	key := functionKey{fingerprint, e}
	if f := c.functions[key]; f != nil {
		return f, nil
	}
	l := c.launcher
	request := code.Request{CUDA: cuda, Name: e.name, Number: e.number, NVCC: l.config.NVCC}
	loaded, err := code.Load(ctx, c.Device, request)
	if err != nil {
		return nil, err
	}
	if loaded.Passed != nil {
		taken := fmt.Sprintf("%s runs %s", c.info.Label(), loaded.Way)
		l.noteOnce(taken, taken+": "+strings.Join(loaded.Passed, "; "))
	}
	f := &function{loaded}
	c.functions[key] = f
	return f, nil
}
