// Package finder is the contract of the methods that find good solutions without proving anything about them.
// They work on the model, so they serve any description, and need no compiler.
package finder

import (
	"context"
	"time"

	"github.com/bpida/bpida/domains/model"
)

// Method finds solutions for one puzzle, which is an aim's: it has one goal, though that may leave something open.
// It keeps what it works out about the puzzle, and is safe for concurrent use.
type Method interface {
	// Begin is quick. The start is not solved, and is solvable as far as is known.
	Begin(job Job) Attempt
}

// Job is one board.
type Job struct {
	Start model.State
	// Threads is at least 1. Memory is the most bytes to hold, with what the method keeps for the puzzle.
	Threads int
	Memory  uint64
	// Offer takes a solution, as indexes of operators, which it copies and replays.
	// It may be called from any goroutine.
	Offer func(operators []int)
	// Best is the cheapest solution that is known and its cost, or nil.
	Best func() (operators []int, cost int)
}

// Attempt is the work on one board. It is done in turns, between which the proof of a lower bound has the machine.
type Attempt interface {
	// Turn works for about so long, and ends soon after ctx does. While there is no solution, it ends as soon as it
	// has offered one. It reports whether another turn could do any good.
	Turn(ctx context.Context, length time.Duration) (more bool)
}
