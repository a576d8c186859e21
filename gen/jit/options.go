package jit

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/cluster"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

// Options are the choices of bpida solve, and messages name them by its flags. The zero value has its defaults.
type Options struct {
	// Goal replaces the description's own.
	Goal model.State
	// Heuristic names one of the description's. If it is empty, a solver starts with the first, and changes to
	// larger tables when that pays.
	Heuristic string
	// ParentPruning searches as the literature does, so that node counts compare: see [search.Options].
	// The heuristic then never changes.
	ParentPruning bool
	// Transpositions gives a quarter of the memory to transposition tables.
	Transpositions bool

	// All counts and lists every optimal solution. Count only counts them, and MaxSolutions, unless it
	// is 0, lists no more than so many. Each of those two implies All.
	All, Count   bool
	MaxSolutions uint64

	// Within and Anytime accept less than the optimum, as in [search.Options]. Such an answer is [batch.Bounded].
	Within  float64
	Anytime bool

	// Memory is the most bytes for tables; 0 is [tables.DefaultMemory].
	Memory uint64
	// Timeout, unless it is 0, is the time for each board. That covers compiling, and any tables but those
	// of the first heuristic.
	Timeout time.Duration

	// Hardware is what runs the kernels.
	Hardware Hardware
	// Cluster, if set, has the workers of a cluster search instead. Each of them chooses its own hardware.
	Cluster *cluster.Options
	// IdleExit, unless it is 0, ends [Work] once there has been no run to serve for so long.
	IdleExit time.Duration
	// Checkpoint, if set, names a file that the work is saved to, and resumed from. The solver then serves
	// one call of Solve or Stream. CheckpointEvery is the time between saves; 0 is four seconds.
	Checkpoint      string
	CheckpointEvery time.Duration

	// Linked are the kernels of generated packages that the program imports. They need no compiler.
	Linked []*kernel.Kernel

	// Note is told what the user should know, such as that a kernel is being compiled.
	// It and the two below may be called from several goroutines at once.
	Note func(string)
	// Progress is told how far the search of a board has come.
	Progress func(index int, progress search.Progress)
	// Building is told the share of a table that is built.
	Building func(table string, done float64)
}

// Hardware chooses what runs kernels. The zero value is all cores, which hand work that proves long to any GPUs:
// see Auto in runtime/cuda.
type Hardware struct {
	// Backend is "cpu", "cuda", "sim" for a simulated GPU, or "estimate" for an estimate of a GPU's time.
	Backend string
	// Algorithm is search.BlockParallel if empty.
	Algorithm search.Algorithm
	// ISA is a CPU's instruction set, or empty for the best there is.
	ISA kernel.ISA
	// Threads is how many of the CPU's search and build tables; 0 is all cores.
	Threads int
	// NVCC is the CUDA compiler's path. If it is empty, the usual places are searched.
	NVCC string
	// GPUThreads is for the thread-parallel algorithms; 0 is the paper's 1536.
	GPUThreads int
	// Arch and Multiprocessors are the simulated GPU's; 0 is sm_86, and 4.
	Arch, Multiprocessors int
	// GPU is the one that is estimated: "t4", "a100", "rtx3070", or "rtx4090", which is the default.
	GPU string
}

func (o *Options) check() error {
	h := o.Hardware
	blockParallel := h.Algorithm == "" || h.Algorithm == search.BlockParallel
	switch {
	case o.Timeout < 0:
		return fmt.Errorf("--timeout %v is negative", o.Timeout)
	case o.IdleExit < 0:
		return fmt.Errorf("--idle-exit %v is negative", o.IdleExit)
	case o.CheckpointEvery < 0:
		return fmt.Errorf("--checkpoint-every %v is negative", o.CheckpointEvery)
	case o.Within != 0 && !(o.Within >= 1 && o.Within <= math.MaxFloat64):
		return fmt.Errorf("--within %v: give a factor of at least 1, such as 1.2", o.Within)
	case (o.Within != 0 || o.Anytime) && (o.All || o.Count || o.MaxSolutions > 0):
		return errors.New("--within and --anytime give one solution, so they do not go with --all or --count")
	case o.Count && o.MaxSolutions > 0:
		return errors.New("--count lists no solutions, so it does not go with --max-solutions")
	case o.Transpositions && (o.ParentPruning || !blockParallel || o.Cluster != nil):
		return errors.New("--transpositions needs --prune auto and --algorithm bpida, and no cluster")
	case o.Cluster != nil && (h.Backend != "" && h.Backend != "auto" || !blockParallel || h.ISA != ""):
		return errors.New("with --cluster, give --backend, --algorithm and --isa to each worker")
	}
	return nil
}

func (o *Options) fillIn() {
	if o.Heuristic == "auto" {
		o.Heuristic = ""
	}
	if o.Memory == 0 {
		o.Memory = tables.DefaultMemory()
	}
	if o.Note == nil {
		o.Note = func(string) {}
	}
}

func (o *Options) tables() tables.Options {
	return tables.Options{Memory: o.Memory, Threads: o.Hardware.Threads, Note: o.Note, Progress: o.Building}
}
