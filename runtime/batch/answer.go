package batch

import (
	"context"
	"iter"
	"time"

	"github.com/bpida/bpida/runtime/internal/nearest"
	"github.com/bpida/bpida/runtime/search"
)

// Status is how a board's search ended.
type Status string

// The statuses.
const (
	// Solved boards have a solution that is proven optimal.
	Solved Status = "solved"
	// Bounded boards have a solution and a lower bound that is less than its cost. They need Within or Anytime.
	Bounded Status = "bounded"
	// Unsolvable boards cannot reach the goal.
	Unsolvable Status = "unsolvable"
	// Stopped boards have a lower bound. With Within they may have a solution too, which is not proven to be so near.
	Stopped Status = "stopped"
	// Invalid boards are no states of their puzzle.
	Invalid Status = "invalid"
)

// Answer is all that is known of one board.
type Answer struct {
	// Index is the board's place in its stream, from 1.
	Index  int
	Board  Board
	Status Status
	// Err says why a board is not Solved or Bounded: what is invalid, [search.ErrUnsolvable], or what stopped it.
	Err error
	// Result names no back end if no search was needed.
	search.Result
	// Heuristic is the one that the iterations are of.
	Heuristic string

	batch   *Batch
	listing nearest.Listing
	// timeLeft is what the board has for a listing that is deferred.
	timeLeft allowance
}

// List yields the optimal solutions that the options asked for. An error is the last thing yielded.
//
// Where they are too many to hold, they are found as they are read. The batch must then stay open, and
// what is left of the board's time limit applies. Such a list has one reader at a time, and holds a thread of
// the back end until the loop over it ends, so that loop must not wait for another search.
func (a Answer) List(ctx context.Context) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		if a.listing.Deferred() && a.batch.ctx.Err() != nil {
			yield(nil, errClosed)
			return
		}
		limited, cancel := a.timeLeft.apply(ctx)
		defer cancel()
		a.listing.All(limited)(yield)
	}
}

func (a *Answer) take(outcome nearest.Outcome) {
	a.Result = outcome.Result
	a.Heuristic = outcome.Heuristic
	a.listing = outcome.Listing
}

// light reports whether an answer is small enough to wait for its turn among a thousand others.
func (a Answer) light() bool {
	const mostMoves = 2048
	return !a.listing.Deferred() && len(a.listing.Held)*len(a.Moves) <= mostMoves
}

// allowance is the time that a board has left. The zero value has no end.
type allowance struct {
	limited bool
	left    time.Duration
}

func (a allowance) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	if !a.limited {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, a.left)
}

// spend does something that counts against the time.
func (a *allowance) spend(ctx context.Context, work func(context.Context) error) error {
	started := time.Now()
	limited, cancel := a.apply(ctx)
	defer cancel()
	err := work(limited)
	a.left -= time.Since(started)
	return err
}
