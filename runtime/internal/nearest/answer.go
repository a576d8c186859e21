package nearest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/search"
)

// mostHeldMoves is the size of a list of solutions that is kept in memory.
const mostHeldMoves = 1 << 16

// answer is the outcome of a race that is over.
func (r *race) answer(ctx context.Context) (Outcome, error) {
	winners := slices.DeleteFunc(slices.Clone(r.runners), func(each *runner) bool {
		return !each.solved || each.Cost > r.best
	})
	if len(winners) == 0 {
		return Outcome{}, search.ErrUnsolvable
	}
	outcome := r.summary(winners[0])
	_, err := r.replay(winners[0].Moves)
	if err == nil && r.All {
		outcome.Solutions, err = r.count(ctx, winners)
	}
	if err == nil && r.All {
		outcome.Listing, err = r.list(ctx, winners, min(r.Most, outcome.Solutions))
	}
	if err != nil {
		return r.summary(winners[0]), err
	}
	outcome.Moves = winners[0].Moves
	outcome.Cost = r.best
	return outcome, nil
}

// summary has what the race has proven and counted so far, and names the hardware of one runner.
func (r *race) summary(last *runner) Outcome {
	outcome := Outcome{Heuristic: last.Heuristic}
	outcome.Result = search.Result{
		LowerBound: r.lowerBound(nil),
		Iterations: last.Iterations,
		Balance:    last.Balance,
		Backend:    last.Backend,
		Hardware:   last.Hardware,
		Simulated:  r.simulated,
		Elapsed:    last.Elapsed,
	}
	if len(r.runners) > 1 {
		outcome.Iterations, outcome.Balance = r.iterations(outcome.LowerBound)
		outcome.Elapsed = time.Since(r.started)
	}
	return outcome
}

// iterations adds up, for each bound up to one, the nodes of every goal's search. The balance is the worst.
func (r *race) iterations(highest int) (iterations []search.Iteration, balance []float64) {
	generated := map[int]uint64{}
	worst := map[int]float64{}
	for _, each := range r.runners {
		for i, iteration := range each.Iterations {
			if iteration.Bound <= highest {
				generated[iteration.Bound] += iteration.Generated
				worst[iteration.Bound] = max(worst[iteration.Bound], each.Balance[i])
			}
		}
	}
	for _, bound := range slices.Sorted(maps.Keys(generated)) {
		iterations = append(iterations, search.Iteration{Bound: bound, Generated: generated[bound]})
		balance = append(balance, worst[bound])
	}
	return iterations, balance
}

// replay gives where a solution ends, trusting nothing that a simplified puzzle said.
func (r *race) replay(moves []string) (model.State, error) {
	end, cost, err := r.Puzzle.Replay(r.Start, moves)
	switch {
	case err != nil:
		return nil, fmt.Errorf("internal error: a solution does not replay: %w", err)
	case cost != r.best || !r.Puzzle.Solved(end):
		return nil, fmt.Errorf("internal error: a solution of cost %d replays to %v at cost %d", r.best, end, cost)
	}
	return end, nil
}

// count counts a solution once, however many goals it meets.
func (r *race) count(ctx context.Context, winners []*runner) (total uint64, err error) {
	for i, winner := range winners {
		own := winner.Solutions
		overlaps := func(earlier *runner) bool { return !disjoint(earlier.Target, winner.Target) }
		if slices.ContainsFunc(winners[:i], overlaps) {
			own = 0
			_, err = r.eachNew(ctx, winners, i, func([]string) bool {
				own++
				return true
			})
		}
		if err != nil {
			return 0, err
		}
		total += own
		if total < own {
			return 0, errors.New("there are too many optimal solutions to count in 64 bits")
		}
	}
	return total, nil
}

// disjoint reports whether some cell cannot be as two targets want it.
func disjoint(a, b model.Target) bool {
	for cell, one := range a {
		other := b[cell]
		inOther := func(piece uint8) bool { return slices.Contains(other.Pieces, piece) }
		if one.Pieces != nil && other.Pieces != nil && !slices.ContainsFunc(one.Pieces, inOther) {
			return true
		}
		if one.Modulus == other.Modulus && one.Twist != other.Twist {
			return true
		}
	}
	return false
}

// eachNew passes on the solutions of one winner that meet no earlier one's goal. It reports whether more are wanted.
func (r *race) eachNew(ctx context.Context, winners []*runner, own int, each func([]string) bool) (bool, error) {
	for moves, err := range winners[own].Listing.All(ctx) {
		if err != nil {
			return false, err
		}
		end, err := r.replay(moves)
		if err != nil {
			return false, err
		}
		counted := slices.ContainsFunc(winners[:own], func(earlier *runner) bool { return earlier.Target.Holds(end) })
		if !counted && !each(moves) {
			return false, nil
		}
	}
	return true, nil
}

// list lists so many of the winners' solutions. They have at least that many.
func (r *race) list(ctx context.Context, winners []*runner, count uint64) (Listing, error) {
	if count == 0 {
		return Listing{}, nil
	}
	later := func(ctx context.Context, each func([]string) bool) error {
		left := count
		atMost := func(moves []string) bool {
			left--
			return each(moves) && left > 0
		}
		for own := range winners {
			if more, err := r.eachNew(ctx, winners, own, atMost); !more {
				return err
			}
		}
		return nil
	}
	if count > mostHeldMoves/uint64(1+len(winners[0].Moves)) {
		return Listing{later: later}, nil
	}
	var held [][]string
	err := later(ctx, func(moves []string) bool {
		held = append(held, moves)
		return true
	})
	return Listing{Held: held}, err
}
