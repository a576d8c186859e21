// Package backends opens the hardware that kernels run on, as the user chose it.
package backends

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/runtime/cuda"
	"github.com/bpida/bpida/runtime/estimate"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/sim"
)

// The names of the back ends.
const Auto, CPU, CUDA, Sim, Estimate, Cluster = "auto", "cpu", "cuda", "sim", "estimate", "cluster"

var (
	// CPUAlgorithms are those that a CPU has.
	CPUAlgorithms = []search.Algorithm{search.BlockParallel, search.Sequential}
	// GPUAlgorithms are in the order of the paper's table, and then the tuned kernel.
	GPUAlgorithms = []search.Algorithm{
		search.Sequential, search.SimpleThreads, search.StaticThreads, search.FullThreads,
		search.PaperBlocks, search.BlockParallel,
	}
)

// Choice has the fields of jit.Hardware, which explains them.
type Choice struct {
	Backend               string
	Algorithm             search.Algorithm
	ISA                   kernel.ISA
	Threads               int
	NVCC                  string
	GPUThreads            int
	Arch, Multiprocessors int
	GPU                   string
}

// Hardware is an open back end.
type Hardware struct {
	// Choice has the name of the back end that was taken, and its algorithm.
	Choice
	// Search runs the kernels. It is nil on a cluster, which makes one for each description.
	Search search.Backend
	// Boards is how many boards it is worth solving at once.
	Boards int
	Needs  kernels.Needs
	// gpus is nil on a CPU, and relay on any but one that may bring in GPUs.
	gpus  *cuda.Backend
	relay *cuda.Auto
}

// Open takes the hardware that was chosen. For auto that is the CPU, which hands long work to any GPUs.
// It notes why it passes over a GPU that is there.
func Open(ctx context.Context, c Choice, note func(string)) (*Hardware, error) {
	c, err := c.checked()
	switch {
	case err != nil:
		return nil, err
	case !c.mayUseGPUs():
		return c.open(ctx, note)
	case c.Algorithm == search.BlockParallel:
		return openRelay(c, note)
	}
	// The CPU does not have the algorithm.
	c.Backend = CUDA
	return c.open(ctx, note)
}

// open takes the back end that is named, and the CPU for auto.
func (c Choice) open(ctx context.Context, note func(string)) (*Hardware, error) {
	if c.Backend == CPU || c.Backend == Auto {
		return openCPU(c)
	}
	gpus, err := c.openGPUs(ctx, note)
	if err != nil {
		return nil, err
	}
	return c.onGPUs(gpus), nil
}

func (c Choice) onGPUs(gpus *cuda.Backend) *Hardware {
	if c.Backend == Auto {
		c.Backend = CUDA
	}
	return &Hardware{Choice: c, Search: gpus, Boards: c.boardsOnGPUs(), gpus: gpus}
}

// boardsOnGPUs is enough that one board's small iterations hide behind another's large ones.
// The simulator takes one at a time, so that its counts are the same in every run.
func (c Choice) boardsOnGPUs() int {
	const many = 128
	if c.Backend == Sim || c.Algorithm != search.BlockParallel {
		return 1
	}
	return many
}

// Coordinator is the hardware of a process that hands its work to a cluster, and runs no kernel itself.
func Coordinator() *Hardware {
	// Boards wait their turn in the cluster's queue, which has to have enough of them to fill every worker's unit.
	const boards = 512
	return &Hardware{Choice: Choice{Backend: Cluster, Algorithm: search.BlockParallel}, Boards: boards}
}

// checked has the defaults filled in.
func (c Choice) checked() (Choice, error) {
	c.Backend = cmp.Or(c.Backend, Auto)
	c.Algorithm = cmp.Or(c.Algorithm, search.BlockParallel)
	return c, blame.User(c.check())
}

func (c Choice) check() error {
	const warpLanes = 32
	threadParallel := !slices.Contains(CPUAlgorithms, c.Algorithm) && c.Algorithm != search.PaperBlocks
	switch {
	case !slices.Contains([]string{Auto, CPU, CUDA, Sim, Estimate}, c.Backend):
		return fmt.Errorf("--backend %.20s: choose among cpu, cuda, sim and estimate", c.Backend)
	case c.GPU != "" && c.Backend != Estimate:
		return errors.New("--gpu is for --backend estimate")
	case c.GPU != "" && !slices.Contains(estimate.GPUs(), c.GPU):
		return fmt.Errorf("--gpu %.20s: choose among %s", c.GPU, strings.Join(estimate.GPUs(), ", "))
	case c.ISA != "" && !slices.Contains(kernel.ISAs(), c.ISA):
		return fmt.Errorf("--isa %.20s: choose among %s", c.ISA, strings.Join(Words(kernel.ISAs()), ", "))
	case c.ISA != "" && c.Backend != CPU && c.Backend != Auto:
		return errors.New("--isa is for --backend cpu")
	case c.Threads < 0:
		return fmt.Errorf("--threads %d is negative", c.Threads)
	case threadParallel && c.GPUThreads%warpLanes != 0:
		return fmt.Errorf("--gpu-threads %d is not whole warps of %d", c.GPUThreads, warpLanes)
	}
	return CheckAlgorithm(c.Algorithm)
}

// CheckAlgorithm refuses a name that is no algorithm's.
func CheckAlgorithm(name search.Algorithm) error {
	if !slices.Contains(GPUAlgorithms, name) {
		return fmt.Errorf("--algorithm %.20s: choose among %s", name, strings.Join(Words(GPUAlgorithms), ", "))
	}
	return nil
}

// Words gives names as plain strings.
func Words[Name ~string](names []Name) (words []string) {
	for _, name := range names {
		words = append(words, string(name))
	}
	return words
}

func (c Choice) openGPUs(ctx context.Context, note func(string)) (*cuda.Backend, error) {
	switch c.Backend {
	case Sim:
		device := sim.Options{Arch: c.Arch, Multiprocessors: c.Multiprocessors, NVCC: c.NVCC, Threads: c.GPUThreads}
		simulated, err := sim.Open(device)
		return simulated, blame.User(err)
	case Estimate:
		device := estimate.Options{GPU: c.GPU, NVCC: c.NVCC, Threads: c.GPUThreads, HostThreads: c.Threads}
		return estimate.Open(ctx, device)
	}
	return cuda.OpenNoting(c.cudaOptions(), note)
}

func (c Choice) cudaOptions() cuda.Options { return cuda.Options{NVCC: c.NVCC, Threads: c.GPUThreads} }

func openCPU(c Choice) (*Hardware, error) {
	if !slices.Contains(CPUAlgorithms, c.Algorithm) {
		const forGPUs = "the algorithm %s is for GPUs: give --backend cuda, or --backend sim to simulate one"
		return nil, blame.User(fmt.Errorf(forGPUs, c.Algorithm))
	}
	if c.ISA != "" && !c.ISA.Supported() {
		return nil, fmt.Errorf("this processor does not have %s; bpida doctor shows what it has", c.ISA)
	}
	c.Backend = CPU
	sequential := c.Algorithm == search.Sequential
	threads := cmp.Or(c.Threads, runtime.GOMAXPROCS(0))
	if sequential {
		threads = cmp.Or(c.Threads, 1)
	}
	needs := kernels.Needs{ISA: c.ISA, Block: !sequential, Sequential: sequential}
	return &Hardware{Choice: c, Search: search.CPU(threads, c.ISA), Boards: threads, Needs: needs}, nil
}

// Detail names the GPUs, or the instruction set that a CPU would use.
func (h *Hardware) Detail() string {
	switch {
	case h.gpus != nil:
		return strings.Join(h.gpus.Devices(), ", ")
	case h.Backend == CUDA:
		return strings.Join(usableGPUs(), ", ")
	case h.Backend == Cluster:
		return "0 workers"
	case h.ISA != "":
		return string(h.ISA)
	}
	isas := kernel.ISAs()
	return string(isas[slices.IndexFunc(isas, kernel.ISA.Supported)])
}

// Close frees the hardware. No search may be running.
func (h *Hardware) Close() error {
	if h.relay != nil {
		h.relay.Close()
	}
	if h.gpus == nil {
		return nil
	}
	return h.gpus.Close()
}
