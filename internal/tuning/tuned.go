package tuning

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/cc"
	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/search"
)

// ParameterTable is where a description keeps the hardware's parameters.
func ParameterTable(h *backends.Hardware) string {
	if h.Backend == backends.CPU {
		return backends.CPU
	}
	return backends.CUDA
}

// Apply is the description with a point's values for the hardware's parameters.
func Apply(d *domains.Description, h *backends.Hardware, point Point) *domains.Description {
	changed := *d
	for key, value := range point {
		if field := changed.Kernel.Field(ParameterTable(h), key); field != nil {
			*field = value
		}
	}
	return &changed
}

// NewKey is the key of a description and heuristic on some hardware.
func NewKey(ctx context.Context, d *domains.Description, heuristic string, h *backends.Hardware) (Key, error) {
	key := Key{Fingerprint: gen.Fingerprint(d, heuristic), Backend: h.Backend}
	plan, err := gen.NewPlan(d, heuristic)
	if err != nil {
		return key, blame.User(err)
	}
	source := sha256.New()
	if h.Backend == backends.CPU {
		key.Device = backends.Processor()
		key.Compiler, err = describeC(ctx, plan, source)
	} else {
		key.Device = h.Detail()
		key.Compiler, err = describeCUDA(ctx, plan, h.NVCC, source)
	}
	key.Source = fmt.Sprintf("%x", source.Sum(nil)[:16])
	return key, err
}

// describeC writes out a plan's C, and names the compiler.
func describeC(ctx context.Context, plan *gen.Plan, source io.Writer) (compiler string, err error) {
	files, _, err := plan.C()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(source, "%s", files[name])
	}
	found, missing := cc.FindCompiler(ctx)
	return found.Version, errors.Join(err, missing)
}

// describeCUDA writes out a plan's CUDA, and names the compiler.
func describeCUDA(ctx context.Context, plan *gen.Plan, nvcc string, source io.Writer) (compiler string, err error) {
	text, err := plan.Kernel().CUDA.Source()
	fmt.Fprint(source, text)
	compiler, missing := cuda.Compiler(ctx, cuda.Options{NVCC: nvcc})
	return compiler, errors.Join(err, missing)
}

// Tuned is the description with the parameters that tuning has found for this hardware, if any,
// and for the GPUs that it may hand its work to.
func Tuned(
	ctx context.Context, d *domains.Description, heuristic string, h *backends.Hardware, note func(string),
) *domains.Description {
	tuned := d
	for _, each := range []*backends.Hardware{h, h.Later()} {
		if point := best(ctx, d, heuristic, each, note); point != nil {
			note(fmt.Sprintf("%s, %s: using the tuned parameters %v", d.Puzzle.Name, heuristic, point))
			tuned = Apply(tuned, each, point)
		}
	}
	return tuned
}

// best is nil unless tuning has found better than the defaults. The hardware may be nil.
func best(
	ctx context.Context, d *domains.Description, heuristic string, h *backends.Hardware, note func(string),
) Point {
	tunable := h != nil && h.Backend != backends.Cluster && h.Algorithm == search.BlockParallel && h.ISA == ""
	if !tunable || !Any(gen.Fingerprint(d, heuristic), h.Backend) {
		return nil
	}
	key, err := NewKey(ctx, d, heuristic, h)
	if err != nil {
		return nil
	}
	record, err := Load(key)
	if err != nil {
		note(err.Error())
	}
	if record.Trials == nil {
		record = cmp.Or(inherited(key, defaultsOf(d, heuristic, h)), record)
	}
	if record.Gain == 0 {
		return nil
	}
	return record.Best.Parameters
}
