package backends

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

// mayUseGPUs reports whether auto has a GPU to consider. One thread of a GPU is a baseline that nobody wants unasked.
func (c Choice) mayUseGPUs() bool {
	return c.Backend == Auto && c.Algorithm != search.Sequential && c.ISA == "" && cuda.Installed()
}

// openRelay gives a CPU that brings in the GPUs when its work proves long.
func openRelay(c Choice, note func(string)) (*Hardware, error) {
	h, err := openCPU(c)
	if err != nil {
		return nil, err
	}
	h.relay = cuda.NewAuto(h.Search, c.cudaOptions(), note)
	h.Search = h.relay
	h.Boards = max(h.Boards, c.boardsOnGPUs())
	return h, nil
}

// Subject is what is to be checked or measured.
type Subject struct {
	Description *domains.Description
	// Heuristics is the first if it is empty.
	Heuristics []string
	// Varied is set if kernels with other parameters will be compiled.
	Varied bool
}

// OpenFor is [Open] for work that must stay on one kind of hardware.
// So auto decides at once: the GPUs if they can take the subject's kernels, and otherwise the CPU.
func OpenFor(ctx context.Context, c Choice, subject Subject, note func(string)) (*Hardware, error) {
	c, err := c.checked()
	if err != nil {
		return nil, err
	}
	if !c.mayUseGPUs() {
		return c.open(ctx, note)
	}
	gpus, err := c.gpusFor(ctx, subject, note)
	switch {
	case err == nil:
		return c.onGPUs(gpus), nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case !errors.Is(err, cuda.ErrNoDevice):
		note("using the CPU: " + strings.TrimSuffix(err.Error(), "; or use --backend cpu"))
	}
	return openCPU(c)
}

func (c Choice) gpusFor(ctx context.Context, subject Subject, note func(string)) (*cuda.Backend, error) {
	gpus, err := cuda.OpenNoting(c.cudaOptions(), note)
	if err != nil {
		return nil, err
	}
	for _, k := range subject.kernels() {
		if err := takes(ctx, gpus, k); err != nil {
			_ = gpus.Close() // They are of no use either way.
			return nil, err
		}
	}
	return gpus, nil
}

// kernels are as the method Ways of the GPUs takes them.
func (s Subject) kernels() (kernels []*kernel.Kernel) {
	if s.Varied {
		kernels = append(kernels, nil)
	}
	heuristics := s.Heuristics
	if len(heuristics) == 0 {
		heuristics = []string{""}
	}
	for _, heuristic := range heuristics {
		// What is wrong with a description is said when its kernel is made in earnest.
		if plan, err := gen.NewPlan(s.Description, heuristic); err == nil {
			kernels = append(kernels, plan.Kernel())
		}
	}
	return kernels
}

// takes fails unless some GPU can run a kernel.
func takes(ctx context.Context, gpus *cuda.Backend, k *kernel.Kernel) error {
	ways, err := gpus.Ways(ctx, k)
	if err != nil || slices.ContainsFunc(ways, func(way cuda.Way) bool { return way.Err == nil }) {
		return err
	}
	return ways[0].Err
}

// MayUseGPUs reports whether searches run on real or simulated GPUs, or may come to.
func (h *Hardware) MayUseGPUs() bool { return h.gpus != nil || h.relay != nil }

// Later describes the GPUs that a CPU may hand its work to, or is nil. Nothing can search on it.
func (h *Hardware) Later() *Hardware {
	if h.relay == nil {
		return nil
	}
	later := &Hardware{Choice: h.Choice}
	later.Backend = CUDA
	return later
}

// usableGPUs names those that the driver shows, without taking them.
func usableGPUs() (names []string) {
	_, gpus, _ := cuda.Survey() // With an error there are none.
	for _, gpu := range gpus {
		if gpu.Err == nil {
			names = append(names, gpu.Name)
		}
	}
	return names
}
