package search

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"sync"
	"sync/atomic"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"
)

// Solver solves boards with one kernel. It is safe for concurrent use.
type Solver struct {
	kernel  *kernel.Kernel
	verdict func(model.State) model.Verdict
	// residues gives [model.Puzzle.CostResidues].
	residues func() (modulus int, residue func(model.State) int)
	mirrors  func() []mirror
	finder   *anytime.Finder
	// loaded has the kernel with its tables, for each kind of pruning.
	loaded [tables.KeepAll + 1]atomic.Pointer[kernel.Kernel]
}

// New makes a solver.
func New(k *kernel.Kernel) *Solver {
	return &Solver{
		kernel:   k,
		finder:   anytime.NewFinder(&k.Puzzle),
		verdict:  k.Puzzle.Solvability(),
		residues: sync.OnceValues(k.Puzzle.CostResidues),
		mirrors:  sync.OnceValue(func() []mirror { return findMirrors(&k.Puzzle) }),
	}
}

// Solve finds one optimal solution, unless the options accept less. If ctx ends first, it returns ctx's error
// and a result with the lower bound.
func (s *Solver) Solve(ctx context.Context, start model.State, options Options) (Result, error) {
	if options.wish().Made() {
		return s.solveBounded(ctx, start, options)
	}
	return s.solve(ctx, start, options, wanted{}, func(r *run, result *Result) error {
		return r.answer(ctx, result, nil)
	})
}

// SolveAll finishes the last iteration and counts the optimal solutions. Unless
// each is nil, it then passes them to each until that returns false.
func (s *Solver) SolveAll(
	ctx context.Context, start model.State, options Options, each func(moves []string) bool,
) (Result, error) {
	want := wanted{all: true}
	if each != nil {
		want.most = math.MaxUint64
	}
	return s.solve(ctx, start, options, want, func(r *run, result *Result) error {
		return r.answer(ctx, result, each)
	})
}

// Solutions yields every optimal solution. An error is the last thing yielded.
func (s *Solver) Solutions(ctx context.Context, start model.State, options Options) iter.Seq2[[]string, error] {
	return sequence(func(each func([]string) bool) error {
		_, err := s.SolveAll(ctx, start, options, each)
		return err
	})
}

// Prepare does now what the first search would have to: it loads the tables, for
// one solution or for all, and has the back end compile and load its kernel.
func (s *Solver) Prepare(ctx context.Context, options Options, all bool) error {
	k, err := s.load(ctx, options, all)
	if err != nil || options.Backend == nil {
		return err
	}
	hardware, err := options.open(ctx, k)
	if err != nil {
		return err
	}
	return hardware.Close()
}

// solve proves the least cost, and then calls finish while it still has the hardware.
func (s *Solver) solve(
	ctx context.Context, start model.State, options Options, want wanted, finish func(*run, *Result) error,
) (result Result, err error) {
	r, err := s.newRun(ctx, start, options, want.all, &result)
	if err != nil {
		return result, err
	}
	r.hardware, err = options.open(ctx, r.kernel)
	if err != nil {
		return result, err
	}
	r.meter = startMeter(options.Progress)
	defer func() {
		r.report(&result)
		err = cmp.Or(err, r.hardware.Close())
	}()
	if options.Checkpoint != nil {
		if err := r.keep(options.Checkpoint); err != nil {
			return result, err
		}
	}
	if err := r.delegate(ctx, options, want); err != nil {
		return result, err
	}
	err = r.deepen(ctx, &result)
	if err == nil && r.saver != nil && r.narrowing {
		err = r.narrow(ctx)
	}
	if err == nil {
		err = finish(r, &result)
	}
	if err != nil && errors.Is(err, ctx.Err()) || errors.Is(err, backend.ErrUnavailable) {
		r.save()
	}
	return result, err
}

// newRun does all that needs no hardware. It raises the result's lower bound as it goes.
func (s *Solver) newRun(ctx context.Context, start model.State, o Options, all bool, result *Result) (*run, error) {
	if err := o.wish().Check(all); err != nil {
		return nil, err
	}
	p, err := pose(&s.kernel.Puzzle, start, o.Goal)
	if err != nil {
		return nil, err
	}
	verdict := model.Solvable
	if !o.KnownSolvable {
		verdict = s.verdict(p.seen)
	}
	if verdict == model.Unsolvable {
		return nil, ErrUnsolvable
	}
	result.LowerBound = s.kernel.Heuristic.Estimate(p.seen)
	k, err := s.load(ctx, o, all)
	if err != nil {
		return nil, err
	}
	if verdict == model.Undecided && tables.Unreachable(k, p.seen) {
		return nil, ErrUnsolvable
	}
	root := backend.Start(k, p.seen)
	r := &run{problem: p, kernel: k, tree: newTree(k, root), all: all, mayExhaust: verdict == model.Undecided}
	if o.ParentPruning {
		r.bounds = plainBounds(root.H, k.Layout.Unit)
	} else {
		modulus, residue := s.residues()
		r.bounds = quickBounds(&k.Puzzle, root.H, k.Layout.Unit, modulus, residue(p.seen))
		r.transpositions = o.Transpositions
	}
	if !o.ParentPruning && !all {
		r.mirrors = s.mirrors
	}
	deputy, _ := o.Backend.(backend.Deputy)
	r.handOver = deputy.HandOver
	if !o.ParentPruning && o.Checkpoint == nil && !deputy.Unmerged {
		r.tree.merge(!all && k.History != nil, cmp.Or(o.Tables.Memory, tables.DefaultMemory()))
	}
	r.bound = r.bounds.lower
	result.LowerBound = r.bounds.lower
	return r, nil
}

// load gets the kernel's tables, with the automaton that keeps the solutions wanted.
func (s *Solver) load(ctx context.Context, options Options, all bool) (*kernel.Kernel, error) {
	keep := tables.KeepFirst
	if options.ParentPruning {
		keep = tables.KeepAll
	} else if all {
		keep = tables.KeepOptimal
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

// open readies the back end for one search.
func (o Options) open(ctx context.Context, k *kernel.Kernel) (backend.Backend, error) {
	if o.Backend == nil {
		o.Backend = CPU(0, "")
	}
	return o.Backend.Open(ctx, k, cmp.Or(o.Algorithm, BlockParallel))
}

// report stops the clock, and says in the result what ran the search.
func (r *run) report(result *Result) {
	report := r.hardware.Report()
	result.Backend = report.Name
	result.Hardware = report.Detail
	result.Simulated = report.Simulated
	result.Elapsed = r.meter.stop()
}
