// Package search finds optimal solutions by Block-Parallel IDA*: it splits the
// top of the tree into roots on the host, has a back end search below them, and
// balances their load between iterations.
//
// Most programs call it through a generated package.
package search

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/cpu"
	"github.com/bpida/bpida/runtime/kernel"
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
	// Sequential is plain depth-first IDA* on one thread.
	Sequential = backend.Sequential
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
	// Goal replaces the puzzle's own. Its blank must lie in the same cell as the
	// puzzle's, or in one that turning or mirroring the board takes there.
	Goal model.State
	// Backend runs the kernels; nil is CPU(0, "").
	Backend Backend
	// Algorithm is BlockParallel when empty.
	Algorithm Algorithm
	// ParentPruning skips only the move that undoes the last and merges no
	// duplicates, so that node counts compare with the literature's.
	ParentPruning bool
	// Progress is called at the start of each iteration and ten times a second.
	// Calls do not overlap, and none comes after the search has returned.
	Progress func(Progress)
}

// Progress is how far a search has come.
type Progress struct {
	// Bound is that of the running iteration: no solution costs less.
	Bound int
	// Generated counts the nodes of all iterations so far.
	Generated uint64
	Elapsed   time.Duration
}

// Iteration is one pass of IDA*.
type Iteration = model.Iteration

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
	// Backend is cpu, cuda or sim, and Hardware the instruction set or device.
	Backend, Hardware string
	// Elapsed leaves out the wait for a shared back end.
	Elapsed time.Duration
}

// Solver solves boards with one kernel. It is safe for concurrent use.
type Solver struct {
	kernel   *kernel.Kernel
	solvable func(model.State) bool
}

// New makes a solver.
func New(k *kernel.Kernel) *Solver {
	return &Solver{kernel: k, solvable: k.Puzzle.Solvability()}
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
	if !s.solvable(p.root.Cells) {
		return result, ErrUnsolvable
	}
	if options.Backend == nil {
		options.Backend = CPU(0, "")
	}
	if options.Algorithm == "" {
		options.Algorithm = BlockParallel
	}
	result.LowerBound = p.root.H
	hardware, err := options.Backend.Open(ctx, s.kernel, options.Algorithm)
	if err != nil {
		return result, err
	}
	meter := startMeter(options.Progress)
	defer func() {
		report := hardware.Report()
		result.Backend, result.Hardware, result.Elapsed = report.Name, report.Detail, meter.stop()
		if closing := hardware.Close(); err == nil {
			err = closing
		}
	}()
	r := &run{kernel: s.kernel, hardware: hardware, meter: meter, first: first, tree: newTree(s.kernel, p.root, !options.ParentPruning)}
	if err := r.deepen(ctx, &result); err != nil {
		return result, err
	}
	return result, r.answer(ctx, p, &result, each)
}

// problem is a caller's start and goal, and the start as the kernel sees it.
type problem struct {
	puzzle      *model.Puzzle
	start, goal model.State
	view        *model.View
	root        backend.Node
}

func (s *Solver) pose(start, goal model.State) (*problem, error) {
	puzzle := &s.kernel.Puzzle
	start, err := model.NewState(start, puzzle.Cells())
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	p := &problem{puzzle: puzzle, start: start, goal: puzzle.Goal}
	if goal != nil && string(goal) != string(puzzle.Goal) {
		if p.goal, err = model.NewState(goal, puzzle.Cells()); err != nil {
			return nil, fmt.Errorf("%w as the goal: %w", ErrInvalid, err)
		}
		view, ok := puzzle.ViewOf(p.goal)
		if !ok {
			return nil, fmt.Errorf("%w: no symmetry of the board takes its blank to cell %d; generate a package from a description with this goal",
				ErrGoal, puzzle.Goal.BlankCell())
		}
		p.view, start = &view, view.State(start)
	}
	p.root = backend.Start(s.kernel, start)
	return p, nil
}
