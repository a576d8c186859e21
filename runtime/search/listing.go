package search

import (
	"cmp"
	"context"
	"iter"

	"github.com/bpida/bpida/domains/model"
)

// mostHeldMoves is the size of a list of solutions that is kept in memory: about a megabyte.
const mostHeldMoves = 1 << 16

// Listing is optimal solutions of one board. There may be far more than memory holds.
type Listing struct {
	// Held has them all if they are few, and is otherwise nil.
	Held [][]string
	// later finds them as they are wanted.
	later func(ctx context.Context, each func(moves []string) bool) error
}

// List is [Solver.SolveAll] for a caller that wants the count before the solutions, and no more than
// so many of those.
func (s *Solver) List(ctx context.Context, start model.State, options Options, most uint64) (Result, Listing, error) {
	var listing Listing
	result, err := s.solve(ctx, start, options, wanted{all: true, most: most}, func(r *run, result *Result) error {
		if most == 0 {
			return r.answer(ctx, result, nil)
		}
		moves := 0
		err := r.answer(ctx, result, atMost(most, func(solution []string) bool {
			listing.Held = append(listing.Held, solution)
			moves += len(solution)
			return moves <= mostHeldMoves
		}))
		if err == nil && uint64(len(listing.Held)) < min(most, result.Solutions) {
			r.save()
			listing = Listing{later: r.listLater(options, most)}
		}
		return err
	})
	if err != nil {
		return result, Listing{}, err
	}
	return result, listing, nil
}

// Deferred reports whether the solutions are too many to be held, so that All has to find them.
func (l Listing) Deferred() bool { return l.later != nil }

// All yields the solutions. An error is the last thing yielded. A deferred listing waits its turn on the
// search's back end, which must still be open, and serves one reader at a time.
func (l Listing) All(ctx context.Context) iter.Seq2[[]string, error] {
	return sequence(func(each func([]string) bool) error {
		if l.Deferred() {
			return l.later(ctx, each)
		}
		for _, moves := range l.Held {
			if !each(moves) {
				break
			}
		}
		return nil
	})
}

// listLater keeps the tree of a finished search, but not its hardware.
func (r *run) listLater(options Options, most uint64) func(context.Context, func([]string) bool) error {
	return func(ctx context.Context, each func([]string) bool) (err error) {
		r.saver = nil
		r.hardware, err = options.open(ctx, r.kernel)
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, r.hardware.Close()) }()
		return r.list(ctx, atMost(most, each))
	}
}

// atMost asks for no more solutions once each has had so many.
func atMost(most uint64, each func([]string) bool) func([]string) bool {
	var given uint64
	return func(moves []string) bool {
		given++
		return each(moves) && given < most
	}
}

// sequence yields what list passes on, and then its error if it has one.
func sequence(list func(each func([]string) bool) error) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		wanted := true
		err := list(func(moves []string) bool {
			wanted = yield(moves, nil)
			return wanted
		})
		if err != nil && wanted {
			yield(nil, err)
		}
	}
}
