// Package goals solves a puzzle that has partial goals, or several: see [model.Puzzle.Targets].
// A package that is generated from a description with the key goals calls it.
package goals

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/internal/nearest"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

// Solver is safe for concurrent use.
type Solver struct {
	puzzle *model.Puzzle
	aims   []model.Aim
	// solvers has one for each aim, or nil where no kernel serves it.
	solvers []*served
}

// served is one kernel.
type served struct {
	*search.Solver
	kernel *kernel.Kernel
	finder *anytime.Finder
}

// New makes a solver. Each of the puzzle's aims needs a kernel that serves it.
func New(p *model.Puzzle, kernels ...*kernel.Kernel) *Solver {
	s := &Solver{puzzle: p, aims: p.Aims()}
	s.solvers = make([]*served, len(s.aims))
	for _, k := range slices.Backward(kernels) {
		solver := &served{search.New(k), k, anytime.NewFinder(&k.Puzzle)}
		for i := range s.aims {
			if s.aims[i].ServedBy(&k.Puzzle) {
				s.solvers[i] = solver
			}
		}
	}
	return s
}

// Solve finds one optimal solution: a cheapest way to any of the goals. It is otherwise as [search.Solver.Solve],
// but the options may name no Goal, and a Checkpoint only if there is one goal.
func (s *Solver) Solve(ctx context.Context, start model.State, options search.Options) (search.Result, error) {
	outcome, err := s.solve(ctx, start, options, false)
	return outcome.Result, err
}

// Solutions yields every optimal solution, once. An error is the last thing yielded.
func (s *Solver) Solutions(ctx context.Context, start model.State, options search.Options) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		outcome, err := s.solve(ctx, start, options, true)
		if err != nil {
			yield(nil, err)
			return
		}
		outcome.Listing.All(ctx)(yield)
	}
}

func (s *Solver) solve(ctx context.Context, start model.State, o search.Options, all bool) (nearest.Outcome, error) {
	if err := s.check(start, o); err != nil {
		return nearest.Outcome{}, err
	}
	wish := anytime.Wish{Within: o.Within, Anytime: o.Anytime}
	if err := wish.Check(all); err != nil {
		return nearest.Outcome{}, err
	}
	o.Within, o.Anytime = 0, false
	board := nearest.Board{Puzzle: s.puzzle, Start: start, All: all, Most: math.MaxUint64, Progress: o.Progress}
	var ways []anytime.Way
	for i := range s.aims {
		aim := &s.aims[i]
		posed, verdict, err := aim.Pose(start)
		if err != nil {
			return nearest.Outcome{}, err
		}
		if verdict == model.Unsolvable {
			continue
		}
		o.Goal = aim.Puzzle.Goal
		o.KnownSolvable = verdict == model.Solvable
		goal := nearest.Goal{Target: aim.Target, Search: searching(s.solvers[i].Solver, posed, o, all)}
		board.Goals = append(board.Goals, goal)
		if wish.Made() {
			ways = append(ways, anytime.Way{Finder: s.solvers[i].finder, Start: posed, Goal: o.Goal})
		}
	}
	if ways == nil {
		return board.Solve(ctx)
	}
	return s.solveBounded(ctx, board, anytime.Board{Wish: wish, Puzzle: s.puzzle, Start: start, Ways: ways}, o)
}

func (s *Solver) solveBounded(
	ctx context.Context, proof nearest.Board, b anytime.Board, o search.Options,
) (nearest.Outcome, error) {
	var kernels []*served
	var tableBytes uint64
	for _, each := range s.solvers {
		if !slices.Contains(kernels, each) {
			kernels = append(kernels, each)
			tableBytes += each.kernel.Heuristic.Bytes()
		}
	}
	b.Threads = anytime.Threads(o.Backend, o.Tables.Threads)
	b.Memory = anytime.Memory(cmp.Or(o.Tables.Memory, tables.DefaultMemory()), tableBytes)
	b.Report = nearest.Reporting(o.Progress)
	closing := anytime.New(b)
	closing.Open(ctx, anytime.Ready)
	// Building tables must not be cut short by the end of a turn.
	for _, each := range kernels {
		if err := each.Prepare(ctx, o, false); err != nil {
			found, err := closing.End(ctx, err)
			return nearest.Outcome{}.With(found), err
		}
	}
	return nearest.Close(ctx, closing, func(ctx context.Context, watch func(search.Progress)) (nearest.Outcome, error) {
		proof.Progress = watch
		return proof.Solve(ctx)
	})
}

func (s *Solver) check(start model.State, o search.Options) error {
	if err := s.puzzle.Check(start); err != nil {
		return fmt.Errorf("%w: %w", search.ErrInvalid, err)
	}
	switch {
	case o.Goal != nil:
		return fmt.Errorf("%w: the goals are those of the description", search.ErrGoal)
	case slices.Contains(s.solvers, nil):
		return fmt.Errorf("%w: goal %d has no kernel", search.ErrGoal, 1+slices.Index(s.solvers, nil))
	case o.Checkpoint != nil && len(s.aims) > 1:
		return errors.New("a snapshot is of the search for one goal; gen/jit keeps checkpoints for several")
	}
	return nil
}

func searching(solver *search.Solver, start model.State, options search.Options, all bool) nearest.Search {
	return func(ctx context.Context, most uint64, watch func(search.Progress)) (nearest.Outcome, error) {
		options.Progress = watch
		return nearest.Attempt(ctx, solver, start, options, all, most)
	}
}
