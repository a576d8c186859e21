package anytime

import (
	"context"
	"errors"
	"math"
	"time"
)

const (
	// A finder's turns grow, as only its longest counts for much.
	firstTurn, turnGrowth, longestTurn = 10 * time.Millisecond, 3, 24 * time.Hour
	// leastProof is the prover's first turn, in which an easy board gets its optimum.
	leastProof = 20 * time.Millisecond
	// For any solution at all, the prover gets one part for so many of the finder's. For a factor they get the same.
	finderParts = 5
	// reach is how many of the finder's turns a proof may take, if that ends the search.
	reach   = 6
	forever = time.Duration(math.MaxInt64)
)

// Prover searches for the optimum, from the beginning or from a snapshot, and gives its moves.
type Prover func(ctx context.Context, watch Watch) (moves []string, err error)

// Watch is told of each bound that is proven, the nodes so far, and how long the iteration in hand should take, or 0.
type Watch func(bound int, generated uint64, expected time.Duration)

// schedule is what the prover's turns have shown.
type schedule struct {
	// credit is the time that it has been allowed and has not used, and needed what it would take to get further.
	credit, needed time.Duration
	// The iteration at bound was the last to begin. It was step above the one before, and is expected to take growth
	// times as long. growth is 0 if that is not known.
	bound, step int
	growth      float64
}

// timeFor is about how long it would take to prove a bound.
func (p *schedule) timeFor(bound int) time.Duration {
	if p.growth <= 1 {
		return forever
	}
	further := max(0, math.Ceil(float64(bound-p.bound)/float64(p.step))-1)
	return time.Duration(min(float64(p.needed)*math.Pow(p.growth, further), float64(forever/4)))
}

func timeLeft(ctx context.Context) time.Duration {
	if deadline, limited := ctx.Deadline(); limited {
		return max(0, time.Until(deadline))
	}
	return forever
}

// isLast reports whether the turn after one of some length would be cut short, so that one long turn is better.
func isLast(ctx context.Context, length time.Duration) bool {
	return timeLeft(ctx) < (2+turnGrowth)*length
}

// allowance is the prover's time before a finder's turn of some length.
func (s *Search) allowance(ctx context.Context, length time.Duration, last bool) time.Duration {
	left := timeLeft(ctx)
	if s.finders.exhausted() {
		return forever
	}
	if last {
		length = left / 2
	}
	known, _ := s.state()
	share := length
	if s.board.Within == 0 || known.Moves == nil {
		share /= finderParts
	}
	s.proof.credit += max(share, leastProof)
	if known.Moves != nil {
		if proof := s.proof.timeFor(s.board.boundFor(known.Cost)); proof < min(reach*length, left/2) {
			return max(s.proof.credit, 2*proof)
		}
	}
	return min(s.proof.credit, left)
}

// proverTurn lets the prover begin the iterations that it can finish in its time. It gives only a lasting error.
func (s *Search) proverTurn(outer context.Context, prove Prover, allowed time.Duration) error {
	p := &s.proof
	if allowed < p.needed {
		return outer.Err()
	}
	ctx, yield := context.WithTimeout(outer, allowed)
	defer yield()
	started := time.Now()
	// This holds unless it stops of its own accord.
	p.needed = 2 * min(allowed, longestTurn)
	p.bound = -1
	iterationBegan := started
	moves, err := prove(ctx, func(bound int, generated uint64, expected time.Duration) {
		s.raise(bound, generated)
		if s.Over() {
			yield()
		}
		if bound == p.bound {
			return
		}
		p.growth = expected.Seconds() / time.Since(iterationBegan).Seconds()
		p.step = max(1, bound-p.bound)
		p.bound = bound
		iterationBegan = time.Now()
		if needed := time.Since(started) + expected; needed > allowed {
			p.needed = needed
			yield()
		}
	})
	p.credit = max(0, p.credit-time.Since(started))
	if err == nil {
		cost, _ := s.offer(moves)
		s.raise(cost, 0)
		return nil
	}
	if errors.Is(err, ctx.Err()) {
		return outer.Err()
	}
	return err
}

// finderTurn uses nearly all the time that is left, if it is the last.
func (s *Search) finderTurn(ctx context.Context, length time.Duration, last bool) {
	const margin = 50
	if last {
		left := timeLeft(ctx)
		length = left - left/margin
	}
	if length < firstTurn {
		<-ctx.Done()
		return
	}
	s.finders.turn(ctx, length)
}
