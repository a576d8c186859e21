package search

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/runtime/kernel"
)

// answer turns the goals of the last iteration into checked solutions.
func (r *run) answer(ctx context.Context, p *problem, result *Result, each func([]string) bool) error {
	winners := r.tree.winners()
	var solutions uint64
	for _, v := range winners {
		high, low := bits.Mul64(v.countPaths(), v.tally.Goals)
		var carry uint64
		if solutions, carry = bits.Add64(solutions, low, 0); !r.first && (high|carry != 0 || v.paths == manyPaths) {
			return errors.New("there are too many optimal solutions to count in 64 bits")
		}
	}
	var failure error
	var listed uint64
	err := r.trace(ctx, winners, func(phases []int) bool {
		moves := p.name(r.kernel, phases)
		if failure = p.check(moves, r.bound); failure != nil {
			return false
		}
		if listed++; listed == 1 {
			result.Moves, result.Cost = slices.Clone(moves), r.bound
		}
		if each == nil || !each(moves) {
			return false
		}
		if listed < solutions {
			failure = ctx.Err()
		}
		return failure == nil
	})
	switch {
	case failure != nil:
		return failure
	case err != nil && !errors.Is(err, errEnough):
		return err
	case err == nil && listed != solutions:
		return fmt.Errorf("internal error: counted %d solutions and traced %d", solutions, listed)
	}
	if !r.first {
		result.Solutions = solutions
	}
	return nil
}

func (t *tree) winners() []*vertex {
	return slices.DeleteFunc(slices.Clone(t.leaves), func(v *vertex) bool { return v.tally.Goals == 0 })
}

// name gives the caller's names for a path of phases.
func (p *problem) name(k *kernel.Kernel, phases []int) []string {
	moves := make([]string, len(phases))
	for i, phase := range phases {
		operator := k.Automaton.Phases[phase].Operator
		if p.view != nil {
			operator = p.view.Operator(operator)
		}
		moves[i] = p.puzzle.Operators[operator].Name
	}
	return moves
}

// check replays a solution on the model, trusting nothing that a kernel said.
func (p *problem) check(moves []string, cost int) error {
	end, paid, err := p.puzzle.Replay(p.start, moves)
	if err != nil {
		return fmt.Errorf("internal error: a solution does not replay: %w", err)
	}
	if paid != cost || !slices.Equal(end, p.goal) {
		return fmt.Errorf("internal error: a solution of cost %d replays to %v at cost %d", cost, end, paid)
	}
	return nil
}
