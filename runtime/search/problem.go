package search

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// problem is a caller's start and goal, and the start as the kernel sees it.
type problem struct {
	puzzle      *model.Puzzle
	start, goal model.State
	// view is nil if the goal is the kernel's own.
	view *model.View
	seen model.State
}

func pose(puzzle *model.Puzzle, start, goal model.State) (*problem, error) {
	if err := puzzle.Check(start); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if goal == nil || slices.Equal(goal, puzzle.Goal) {
		return &problem{puzzle: puzzle, start: start, goal: puzzle.Goal, seen: start}, nil
	}
	if err := puzzle.Check(goal); err != nil {
		return nil, fmt.Errorf("%w as the goal: %w", ErrInvalid, err)
	}
	view, ok := puzzle.ViewOf(goal)
	if !ok {
		const cure = "generate a package from a description with this goal"
		return nil, fmt.Errorf("%w: no symmetry and renaming take it to the kernel's own; %s", ErrGoal, cure)
	}
	return &problem{puzzle: puzzle, start: start, goal: goal, view: &view, seen: view.State(start)}, nil
}

// name gives the caller's moves for a backward path of phases.
func (p *problem) name(k *kernel.Kernel, backward []int) []string {
	moves := make([]string, 0, len(backward))
	for _, phase := range slices.Backward(backward) {
		operator := k.Automaton.Phases[phase].Operator
		if p.view != nil {
			operator = p.view.Operator(operator)
		}
		moves = append(moves, p.puzzle.Operators[operator].Name)
	}
	return moves
}

// replay gives what a solution costs on the model, trusting nothing that a kernel said.
func (p *problem) replay(moves []string) (cost int, err error) {
	end, cost, err := p.puzzle.Replay(p.start, moves)
	if err != nil {
		return 0, fmt.Errorf("internal error: a solution does not replay: %w", err)
	}
	if p.view == nil && !p.puzzle.Solved(end) || p.view != nil && !slices.Equal(end, p.goal) {
		return 0, fmt.Errorf("internal error: a solution replays to %v", end)
	}
	return cost, nil
}

// check replays a solution that should have the given cost.
func (p *problem) check(moves []string, cost int) error {
	paid, err := p.replay(moves)
	if err == nil && paid != cost {
		return fmt.Errorf("internal error: a solution of cost %d replays at cost %d", cost, paid)
	}
	return err
}
