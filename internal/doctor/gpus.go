package doctor

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"
)

func (d Doctor) reportGPUs(ctx context.Context, t table) {
	driver, gpus, err := cuda.Survey()
	if driver != "" {
		t.row("NVIDIA driver", driver, nil)
	}
	if err != nil {
		t.row("GPU", "", err)
		return
	}
	var lines []string
	for _, gpu := range gpus {
		const facts = "%s, %d SMs at %.2f GHz, %s"
		lines = append(lines, fmt.Sprintf(facts, gpu.Name, gpu.Multiprocessors, gpu.GHz, tables.Bytes(gpu.Memory)))
	}
	t.row("GPU", strings.Join(lines, "\n"), nil)
	if err := d.reportWays(ctx, t); err != nil {
		t.row("not used", "", err)
	}
}

// reportWays really loads two kernels on each GPU: one whose PTX is carried, and one that must be compiled.
func (d Doctor) reportWays(ctx context.Context, t table) (err error) {
	linked, err := d.fifteen(ctx)
	if err != nil {
		return err
	}
	var leftOut []string
	gpus, err := cuda.OpenNoting(cuda.Options{NVCC: d.NVCC}, func(note string) { leftOut = append(leftOut, note) })
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, gpus.Close()) }()
	if leftOut != nil {
		t.row("note", strings.Join(leftOut, "\n"), nil)
	}
	for _, kind := range []struct {
		name   string
		kernel *kernel.Kernel
	}{{"linked puzzles", linked}, {"other puzzles", nil}} {
		ways, err := gpus.Ways(ctx, kind.kernel)
		t.row(kind.name, describe(ways), err)
	}
	return nil
}

func describe(ways []cuda.Way) string {
	var lines []string
	for _, way := range ways {
		if way.Err != nil {
			lines = append(lines, fmt.Sprintf("%s cannot run them: %v", way.Device, way.Err))
			continue
		}
		lines = append(lines, way.Device+" runs "+way.Code)
		for _, reason := range way.Passed {
			lines = append(lines, "  because "+reason)
		}
	}
	return strings.Join(lines, "\n")
}
