package jit

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/kernel"
)

// offerFits has the fit heuristics that auto may change to: the series for the memory, those that earlier runs
// chose, and those that a checkpoint was searching with. served is d, or d with another goal.
func (s *Solver) offerFits(d, served *domains.Description, resumed []string) (fits []batch.Fit) {
	sizes := kernels.FitSizes(d, served, s.batchOptions().Search.Tables.Memory)
	if len(sizes) > 0 {
		sizes = append(sizes, kernels.Remembered(served)...)
	}
	for _, name := range resumed {
		if size, ok := fit.Size(name); ok {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	for _, size := range slices.Compact(sizes) {
		fits = append(fits, s.offerFit(served, size))
	}
	return fits
}

func (s *Solver) offerFit(d *domains.Description, size uint64) batch.Fit {
	name := fit.Name(size)
	offered := batch.Fit{Name: name, Bytes: size}
	var known *domains.Description
	// Workers choose for themselves, so the coordinator must not go by what another release chose.
	if s.options.Cluster == nil {
		known = kernels.Recall(d, name)
	}
	offered.Chosen = known != nil
	offered.Choose = func() (_ batch.Heuristic, err error) {
		with := known
		if with == nil {
			with, _, err = kernels.Resolve(d, name)
		}
		if err != nil {
			return batch.Heuristic{}, err
		}
		h, err := with.Heuristic(name)
		return s.offer(with, h), err
	}
	return offered
}

// speed is [batch.Puzzle.Speed]. The figures are nominal, so that no choice depends on how busy the machine is.
// For a GPU that is simulated or estimated, they are of the time that the user waits.
func (s *Solver) speed(k *kernel.Kernel) float64 {
	const (
		gpu, simulator = 32, 1.0 / 4000
		// A CPU that hands long work to GPUs counts for something between the two.
		relay = 8
		// These are for each thread.
		estimator, scalar, interpreter = 1.0 / 16, 1.0 / 4, 1.0 / 64
	)
	h := s.hardware
	threads := float64(cmp.Or(h.Threads, runtime.GOMAXPROCS(0)))
	if h.Needs.Sequential {
		threads = float64(h.Boards)
	}
	switch {
	case h.Backend == backends.CUDA:
		return gpu
	case h.Backend == backends.Sim:
		return simulator
	case h.Backend == backends.Estimate:
		return estimator * threads
	case h.MayUseGPUs():
		return max(relay, threads)
	case s.interprets(k):
		return interpreter * threads
	case h.Needs.Sequential || h.ISA == kernel.Go || h.ISA == kernel.Portable:
		return scalar * threads
	}
	return threads
}

// interprets reports whether a kernel for the CPU has no compiled code.
func (s *Solver) interprets(k *kernel.Kernel) bool {
	compiled := slices.ContainsFunc(k.CPU, func(v kernel.Variant) bool { return v.ISA != kernel.Go })
	return !compiled && !slices.Contains(s.kernels.Linked, k)
}
