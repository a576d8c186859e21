package nearest

import (
	"context"
	"iter"

	"github.com/bpida/bpida/runtime/search"
)

// Listing is a [search.Listing] that may be of several searches.
type Listing struct {
	// Held has the solutions if they are few, and is otherwise nil.
	Held  [][]string
	later func(ctx context.Context, each func(moves []string) bool) error
}

func listingOf(l search.Listing) Listing {
	if !l.Deferred() {
		return Listing{Held: l.Held}
	}
	return Listing{later: func(ctx context.Context, each func([]string) bool) error {
		for moves, err := range l.All(ctx) {
			if err != nil || !each(moves) {
				return err
			}
		}
		return nil
	}}
}

// Deferred reports whether All has to find the solutions.
func (l Listing) Deferred() bool { return l.later != nil }

// All yields the solutions. An error is the last thing yielded.
func (l Listing) All(ctx context.Context) iter.Seq2[[]string, error] {
	if !l.Deferred() {
		return search.Listing{Held: l.Held}.All(ctx)
	}
	return func(yield func([]string, error) bool) {
		wanted := true
		err := l.later(ctx, func(moves []string) bool {
			wanted = yield(moves, nil)
			return wanted
		})
		if err != nil && wanted {
			yield(nil, err)
		}
	}
}
