// Package search finds optimal solutions by Block-Parallel IDA*: it splits the
// top of the tree into roots on the host, has a back end search below them, and
// balances their load between iterations.
//
// Most programs call it through a generated package.
package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"sync/atomic"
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
	// duplicates, so that node counts compare with the literature's.
	ParentPruning bool
	// Tables limits the memory of the kernel's tables, and hears how they are built.
	Tables tables.Options
	// Transpositions is the bytes for a transposition table; 0 is none.
	Transpositions uint64
	// Progress is called at the start of each iteration and ten times a second.
	// Calls do not overlap, and none comes after the search has returned.
	Progress func(Progress)
	// Checkpoint, if set, lets the search outlive its process.
	Checkpoint *Checkpoint
}

// Progress is how far a search has come.
type Progress struct {
	// Bound is that of the running iteration: no solution costs less.
	Bound int
	// Generated counts the nodes of all iterations so far.
	Generated uint64
	Elapsed   time.Duration
	// Rate is the nodes a second, since the search began or was resumed.
	Rate float64
	// Remaining estimates the time to the iteration's end, from how the last two grew. It is 0 if unknown.
	Remaining time.Duration
}

// Iteration is one pass of IDA*.
type Iteration = model.Iteration

// Simulated is what the simulator counted.
type Simulated = backend.Simulated

// Result is what a search found. After an error it holds what was proven until then.
type Result struct {
	// Moves is an optimal solution, replayed on the model, and Cost its cost.
	Moves []string
	Cost  int
	// LowerBound is proven: no solution costs less.
	LowerBound int
	// Solutions is the number of optimal solutions. Only SolveAll counts them.
	Solutions uint64
	// Iterations are complete but for the last, which only SolveAll finishes.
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

// Solver solves boards with one kernel. It is safe for concurrent use.
type Solver struct {
	kernel  *kernel.Kernel
	verdict func(model.State) model.Verdict
	// loaded has the kernel with its tables, for each kind of pruning.
	loaded [tables.KeepAll + 1]atomic.Pointer[kernel.Kernel]
}

// New makes a solver.
func New(k *kernel.Kernel) *Solver {
	return &Solver{kernel: k, verdict: k.Puzzle.Solvability()}
}

// Solve finds one optimal solution. If ctx ends first, it returns ctx's error
// and a result with the lower bound.
func (s *Solver) Solve(ctx context.Context, start model.State, options Options) (Result, error) {
	return s.solve(ctx, start, options, true, nil)
}

// SolveAll finishes the last iteration and counts the optimal solutions. Unless
// each is nil, it then passes them to each until that returns false.
func (s *Solver) SolveAll(ctx context.Context, start model.State, options Options, each func(moves []string) bool) (Result, error) {
	return s.solve(ctx, start, options, false, each)
}

// Solutions yields every optimal solution. An error is the last thing yielded.
func (s *Solver) Solutions(ctx context.Context, start model.State, options Options) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		wanted := true
		_, err := s.SolveAll(ctx, start, options, func(moves []string) bool {
			wanted = yield(moves, nil)
			return wanted
		})
		if err != nil && wanted {
			yield(nil, err)
		}
	}
}

func (s *Solver) solve(ctx context.Context, start model.State, options Options, first bool, each func([]string) bool) (result Result, err error) {
	p, err := s.pose(start, options.Goal)
	if err != nil {
		return result, err
	}
	verdict := s.verdict(p.seen)
	if verdict == model.Unsolvable {
		return result, ErrUnsolvable
	}
	result.LowerBound = s.kernel.Heuristic.Estimate(p.seen)
	k, err := s.load(ctx, options, first)
	if err != nil {
		return result, err
	}
	root := backend.Start(k, p.seen)
	if options.Backend == nil {
		options.Backend = CPU(0, "")
	}
	if options.Algorithm == "" {
		options.Algorithm = BlockParallel
	}
	result.LowerBound = root.H
	hardware, err := options.Backend.Open(ctx, k, options.Algorithm)
	if err != nil {
		return result, err
	}
	meter := startMeter(options.Progress)
	defer func() {
		report := hardware.Report()
		result.Backend, result.Hardware, result.Simulated, result.Elapsed = report.Name, report.Detail, report.Simulated, meter.stop()
		if closing := hardware.Close(); err == nil {
			err = closing
		}
	}()
	r := &run{kernel: k, hardware: hardware, meter: meter, first: first, tree: newTree(k, root), bound: root.H, mayExhaust: verdict == model.Undecided}
	if !options.ParentPruning {
		r.transpositions = options.Transpositions
	}
	if options.Checkpoint != nil {
		if err := r.keep(options.Checkpoint); err != nil {
			return result, err
		}
	} else if !options.ParentPruning {
		r.tree.merge(first && k.History != nil)
	}
	if err = r.deepen(ctx, &result); err == nil && r.saver != nil {
		err = r.narrow(ctx)
	}
	if err == nil {
		err = r.answer(ctx, p, &result, each)
	}
	if err != nil && r.saver != nil && errors.Is(err, ctx.Err()) {
		r.save()
	}
	return result, err
}

// load gets the kernel's tables, with the automaton that keeps the solutions wanted.
func (s *Solver) load(ctx context.Context, options Options, first bool) (*kernel.Kernel, error) {
	keep := tables.KeepOptimal
	if options.ParentPruning {
		keep = tables.KeepAll
	} else if first {
		keep = tables.KeepFirst
	}
	if s.loaded[keep].Load() == nil {
		k, err := tables.Load(ctx, s.kernel, keep, options.Tables)
		if err != nil {
			return nil, err
		}
		s.loaded[keep].CompareAndSwap(nil, k)
	}
	return s.loaded[keep].Load(), nil
}

// Prepare does now what the first search would have to: it loads the tables, for
// one solution or for all, and has the back end compile and load its kernel.
func (s *Solver) Prepare(ctx context.Context, options Options, all bool) error {
	k, err := s.load(ctx, options, !all)
	if err != nil || options.Backend == nil {
		return err
	}
	hardware, err := options.Backend.Open(ctx, k, cmp.Or(options.Algorithm, BlockParallel))
	if err != nil {
		return err
	}
	return hardware.Close()
}

// problem is a caller's start and goal, and the start as the kernel sees it.
type problem struct {
	puzzle      *model.Puzzle
	start, goal model.State
	view        *model.View
	seen        model.State
}

func (s *Solver) pose(start, goal model.State) (*problem, error) {
	puzzle := &s.kernel.Puzzle
	if err := puzzle.Check(start); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	p := &problem{puzzle: puzzle, start: start, seen: start, goal: puzzle.Goal}
	if goal != nil && string(goal) != string(puzzle.Goal) {
		if err := puzzle.Check(goal); err != nil {
			return nil, fmt.Errorf("%w as the goal: %w", ErrInvalid, err)
		}
		view, ok := puzzle.ViewOf(goal)
		if !ok {
			return nil, fmt.Errorf("%w: no symmetry and renaming take it to the kernel's own; generate a package from a description with this goal", ErrGoal)
		}
		p.goal, p.view, p.seen = goal, &view, view.State(start)
	}
	return p, nil
}
