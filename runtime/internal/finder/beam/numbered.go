package beam

import (
	"context"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// placeNumbered gives every tile a number and a home of its own, and places them all.
func (a *attempt) placeNumbered(ctx context.Context) (operators []int, found bool) {
	whole := *a.Puzzle
	whole.Goal = model.InOrder(a.cells, a.Goal.BlankCell())
	whole.Targets = nil
	whole.Weights = nil
	start, solvable := numberedStart(&whole, a.Goal, a.job.Start)
	if !solvable {
		return nil, false
	}
	numbered := &attempt{method: &method{board: newBoard(&whole), wanted: whole.Wanted()}, job: a.job}
	numbered.job.Start = start
	operators, found = numbered.placeTiles(ctx, lastStageWidth)
	return a.untilSolved(operators), found
}

// numberedStart gives identical tiles the numbers of their homes in a goal, in the order in which they lie.
func numberedStart(whole *model.Puzzle, goal, start model.State) (numbered model.State, solvable bool) {
	numbered = make(model.State, len(start))
	var searched [model.MaxCells]int
	var twin, other int
	for cell, piece := range start {
		if searched[piece] > 0 {
			twin, other = cell, slices.Index(start, piece)
		}
		home := searched[piece] + slices.Index(goal[searched[piece]:], piece)
		numbered[cell] = whole.Goal[home]
		searched[piece] = home + 1
	}
	verdict := whole.Solvability()
	if verdict(numbered) != model.Solvable {
		// This puts the parity right.
		numbered[twin], numbered[other] = numbered[other], numbered[twin]
	}
	return numbered, verdict(numbered) == model.Solvable
}

// untilSolved drops the moves that come after the goal is first met.
func (a *attempt) untilSolved(operators []int) []int {
	state := a.job.Start
	for i, operator := range operators {
		if a.wanted.Holds(state) {
			return operators[:i]
		}
		state = a.Operators[operator].Apply(state)
	}
	return operators
}
