// Package search finds optimal solutions by Block-Parallel IDA*: it splits the
// top of the tree into roots on the host, has a back end search below them, and
// balances their load between iterations.
//
// Most programs call it through a generated package, or through gen/jit.
package search

import (
	"errors"
	"runtime"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/cpu"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"
)

var (
	// ErrUnsolvable means that no sequence of moves reaches the goal.
	ErrUnsolvable = errors.New("the board is unsolvable")
	// ErrInvalid is wrapped by the error for a start or goal that is not a state of the puzzle.
	ErrInvalid = errors.New("invalid board")
	// ErrGoal is wrapped by the error for a goal that needs a kernel of its own.
	ErrGoal = errors.New("this kernel does not serve the goal")
)

// Algorithm names a way to search below the roots.
type Algorithm = backend.Algorithm

const (
	// BlockParallel gives each root to a block of lanes that share a stack.
	BlockParallel = backend.BlockParallel
	// Sequential is plain depth-first IDA* on one thread: the paper's Solver C, or G1 on a GPU.
	Sequential = backend.Sequential
	// PaperBlocks is the paper's Algorithm 1 as written. It and the rest are for GPUs only.
	PaperBlocks = backend.PaperBlocks
	// SimpleThreads is the paper's PSimple: a root for each thread.
	SimpleThreads = backend.SimpleThreads
	// StaticThreads is PStaticLB: roots are split and assigned by the last iteration's load.
	StaticThreads = backend.StaticThreads
	// FullThreads is PFullLB: that, and work stealing within a block.
	FullThreads = backend.FullThreads
)

// Backend is hardware that runs kernels. Searches may share one.
type Backend = backend.Opener

// CPU is a back end of so many threads, or of all cores for 0, that runs one
// instruction set, or the best there is for "". Searches that share it use no
// more than its threads between them.
func CPU(threads int, isa kernel.ISA) Backend {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return cpu.NewPool(threads, isa)
}

// Options adjust a search. The zero value finds one optimal solution on all cores.
type Options struct {
	// Goal replaces the puzzle's own. Renaming its pieces must give the puzzle's,
	// after turning or mirroring the board if it is a sliding one.
	Goal model.State
	// Backend runs the kernels; nil is CPU(0, "").
	Backend Backend
	// Algorithm is BlockParallel when empty.
	Algorithm Algorithm
	// ParentPruning skips only the move that undoes the last and merges no
	// duplicates, and takes every bound of plain IDA*, so that node counts compare with the literature's.
	ParentPruning bool
	// KnownSolvable spares the test of whether the start can reach the goal, which for a hundred pieces takes
	// a second the first time. If the start cannot, the search may never end.
	KnownSolvable bool
	// Tables limits the memory of the kernel's tables, and hears how they are built.
	Tables tables.Options
	// Transpositions is the bytes for a transposition table; 0 is none.
	Transpositions uint64
	// Progress is called at the start of each iteration and ten times a second.
	// Calls do not overlap, and none comes after the search has returned.
	Progress func(Progress)
	// Checkpoint, if set, lets the search outlive its process.
	Checkpoint *Checkpoint

	// Within, unless it is 0, has Solve accept a solution that is proven to cost at most so many times the optimum.
	Within float64
	// Anytime has Solve find some solution at once, and improve it until it is proven optimal, or good enough for
	// Within. If the context ends first, the best so far is the result, with no error. See [Result.Optimal].
	Anytime bool
}

// Progress is how far a search has come.
type Progress struct {
	// Bound is proven: no solution costs less.
	Bound int
	// Generated counts the nodes of all iterations so far.
	Generated uint64
	Elapsed   time.Duration
	// Rate is the nodes a second, since the search began or was resumed.
	Rate float64
	// Remaining estimates the time to the iteration's end, from how the last two grew. It is 0 if unknown.
	Remaining time.Duration
	// Best is the cost of the cheapest solution so far, with Within or Anytime. It is otherwise 0.
	Best int
}

// Iteration is one pass of IDA*.
type Iteration = model.Iteration

// Simulated is what the simulator counted.
type Simulated = backend.Simulated

// Estimate is the part of that which only runtime/estimate gives.
type Estimate = backend.Estimate

// Result is what a search found. After an error it holds what was proven until then.
type Result struct {
	// Moves is a solution, replayed on the model, and Cost its cost. Without Within or Anytime it is optimal.
	Moves []string
	Cost  int
	// LowerBound is proven: no solution costs less.
	LowerBound int
	// Solutions is the number of optimal solutions. Only SolveAll counts them.
	Solutions uint64
	// Iterations are complete but for the last, which only SolveAll finishes, and for any whose bound is
	// above that of the next. Such a bound leapt too far, which it never does with ParentPruning.
	Iterations []Iteration
	// Balance has, for each iteration, the greatest load of a thread or stack over the mean.
	Balance []float64
	// Backend is cpu, cuda or sim, and Hardware the instruction set or device.
	Backend, Hardware string
	// Simulated is set by the simulator only.
	Simulated *Simulated
	// Elapsed leaves out the wait for a shared back end.
	Elapsed time.Duration
}

// Optimal reports whether the result has a solution that is proven optimal.
func (r Result) Optimal() bool { return r.Moves != nil && r.Cost <= r.LowerBound }
