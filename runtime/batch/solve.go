package batch

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/search"
)

var errClosed = errors.New("the solver is closed")

// Solve answers one board. Its error is one that no board would escape, such as a kernel that cannot be had.
func (b *Batch) Solve(ctx context.Context, board Board) (Answer, error) {
	return b.solve(ctx, 1, board)
}

func (b *Batch) solve(ctx context.Context, index int, board Board) (Answer, error) {
	ctx, leave, err := b.enter(ctx)
	if err != nil {
		return Answer{Index: index, Board: board}, err
	}
	defer leave()
	if err := b.wish.Check(b.options.All); err != nil {
		return Answer{Index: index, Board: board}, blame.User(err)
	}
	if err := b.admit(index, board); err != nil {
		return Answer{Index: index, Board: board}, err
	}
	a, err := b.answer(ctx, index, board)
	if err == nil {
		b.record(&a)
	}
	return a, err
}

func (b *Batch) answer(ctx context.Context, index int, board Board) (Answer, error) {
	a := Answer{Index: index, Board: board, batch: b}
	a.Err = board.fault()
	if a.Err != nil {
		a.Status = Invalid
		return a, nil //nolint:nilerr // the fault is this board's answer, and others go on
	}
	p := b.find(board.Puzzle)
	if p.asked.Solved(board.Start) {
		p.answerGoal(&a)
		return a, nil
	}
	if b.recall(&a) {
		return a, nil
	}
	legs, err := p.legs(board.Start)
	if err != nil {
		a.Status = Invalid
		a.Err = err
		return a, nil //nolint:nilerr // the fault is this board's answer, and others go on
	}
	if legs == nil {
		a.Status = Unsolvable
		a.Err = search.ErrUnsolvable
		return a, nil
	}
	if !slices.ContainsFunc(legs, func(each leg) bool { return each.verdict == model.Solvable }) {
		const undecided = "whether it is solvable could not be decided; if it is not, the search may not end by itself"
		b.options.Note(fmt.Sprintf("board %d: %s", index, undecided))
	}
	a.Err = p.search(ctx, &a, legs)
	switch {
	case a.Err == nil && a.Cost > a.LowerBound:
		a.Status = Bounded
	case a.Err == nil:
		a.Status = Solved
	case errors.Is(a.Err, search.ErrUnsolvable):
		a.Status = Unsolvable
	case errors.Is(a.Err, context.Canceled), errors.Is(a.Err, context.DeadlineExceeded):
		a.Status = Stopped
	case errors.Is(a.Err, search.ErrSnapshot):
		return a, blame.User(fmt.Errorf("board %d in the checkpoint: %w", index, a.Err))
	case errors.Is(a.Err, backend.ErrUnavailable) && b.store != nil:
		return a, fmt.Errorf("%w; the same command resumes from the checkpoint", a.Err)
	default:
		return a, a.Err
	}
	return a, nil
}

func (board Board) fault() error {
	if board.Err != nil {
		return board.Err
	}
	if err := board.Puzzle.fault(); err != nil {
		return err
	}
	if err := board.Puzzle.Model.Check(board.Start); err != nil {
		return fmt.Errorf("%w: %w", search.ErrInvalid, err)
	}
	return nil
}

func (p *Puzzle) fault() error {
	switch {
	case p == nil || p.Model == nil:
		return errors.New("the board has no puzzle")
	case p.Aims != nil:
		return p.aimsFault()
	case len(p.Heuristics) == 0 || slices.ContainsFunc(p.Heuristics, Heuristic.incomplete):
		return errors.New("a puzzle needs heuristics, each with its Model and Kernel")
	case p.Goal == nil:
		return nil
	}
	if err := p.Model.Check(p.Goal); err != nil {
		return fmt.Errorf("%w as the goal: %w", search.ErrInvalid, err)
	}
	return nil
}

func (p *Puzzle) aimsFault() error {
	if len(p.Aims) == 0 || p.Goal != nil {
		return errors.New("a puzzle with aims needs at least one, and has no Goal")
	}
	for i := range p.Aims {
		if err := p.Aims[i].Served.fault(); err != nil {
			return err
		}
	}
	return nil
}

// answerGoal answers a board that is solved already, as a search would, but without a kernel.
func (p *puzzle) answerGoal(a *Answer) {
	a.Status = Solved
	a.Moves = []string{}
	a.Iterations = []search.Iteration{{}}
	a.Balance = []float64{0}
	searched := p
	if p.Aims != nil {
		searched = p.served[0]
	}
	a.Heuristic = searched.Heuristics[0].Model.Name
	if p.batch.options.All {
		a.Solutions = 1
	}
	if p.batch.mostListed() > 0 {
		a.listing.Held = [][]string{{}}
	}
}

// mostListed is how many optimal solutions are wanted of each board.
func (b *Batch) mostListed() uint64 {
	switch {
	case !b.options.All || b.options.Count:
		return 0
	case b.options.MaxSolutions > 0:
		return b.options.MaxSolutions
	}
	return math.MaxUint64
}

// progressOf gives what is to hear of a board's progress, or nil if nothing is.
func (b *Batch) progressOf(index int) func(search.Progress) {
	if b.options.Progress == nil {
		return nil
	}
	return func(progress search.Progress) { b.options.Progress(index, progress) }
}

// untilEnough passes progress on to watch, which may be nil, and stops at a bound, unless that is 0.
func untilEnough(bound int, stop func(), watch func(search.Progress)) func(search.Progress) {
	if bound == 0 {
		return watch
	}
	return func(progress search.Progress) {
		if watch != nil {
			watch(progress)
		}
		if progress.Bound >= bound {
			stop()
		}
	}
}
