package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// answer fills in a result whose cost is proven, and passes the solutions to each, if there is one,
// until that returns false.
func (r *run) answer(ctx context.Context, result *Result, each func([]string) bool) error {
	var solutions uint64
	if r.all {
		solutions = r.countSolutions()
	}
	if solutions == manyPaths {
		return errors.New("there are too many optimal solutions to count in 64 bits")
	}
	err := r.list(ctx, func(moves []string) bool {
		if result.Moves == nil {
			result.Moves = slices.Clone(moves)
			result.Cost = r.bound
		}
		return each != nil && each(moves)
	})
	if err == nil {
		result.Solutions = solutions
	}
	return err
}

func (r *run) countSolutions() uint64 {
	if r.delivered != nil {
		return r.delivered.solutions
	}
	return r.tree.countSolutions()
}

// list passes each optimal solution, replayed, to each until that returns false.
func (r *run) list(ctx context.Context, each func([]string) bool) error {
	solutions := r.countSolutions()
	var failure error
	var listed uint64
	yield := func(backward []int) bool {
		moves := r.name(r.kernel, backward)
		failure = r.check(moves, r.bound)
		if failure != nil || !each(moves) {
			return false
		}
		listed++
		if listed < solutions && r.delivered == nil {
			failure = ctx.Err()
		}
		return failure == nil
	}
	if r.delivered != nil {
		for _, backward := range r.delivered.paths {
			if !yield(backward) {
				break
			}
		}
		return failure
	}
	if !r.narrowing {
		yield(r.bounds.best.backward)
		return failure
	}
	err := r.trace(ctx, r.tree.winners(), yield)
	switch {
	case errors.Is(err, errEnough):
		return failure
	case err == nil && listed != solutions:
		return fmt.Errorf("internal error: counted %d solutions and traced %d", solutions, listed)
	}
	return err
}
