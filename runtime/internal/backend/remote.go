package backend

import (
	"context"
	"errors"
	"time"

	"github.com/bpida/bpida/domains/model"
)

// ErrUnavailable is wrapped by the error of a back end that has lost its machines. The job still has all that is
// left of it, so it can be saved.
var ErrUnavailable = errors.New("the cluster cannot go on")

// Remote is hardware on other machines, whose workers come and go.
type Remote interface {
	Opener
	// Queued is the same hardware, for a search that gives way to those of a lower rank. One that is divided from
	// the start hears of each iteration as it begins: what it opens is no [Delegator].
	Queued(rank uint64, divided bool) Opener
	// Awaiting is the same hardware, but Open waits until some worker is ready for the kernel.
	// If that is optional, Open fails once every worker has refused it.
	Awaiting(optional bool) Opener
	Workforce() Workforce
}

// Workforce describes the workers that are there now. It is zero if none is.
type Workforce struct {
	// Threads is a nominal figure, in which a GPU counts for many.
	Threads int
	// Rate is their nodes a second, as far as that has been measured.
	Rate float64
	// Memory is the most bytes of tables that workers with half of those threads can hold.
	Memory uint64
	// Preparing is set if some kernel has no worker yet, but one is compiling it or building its tables.
	Preparing bool
}

// Delegator is a [Backend] that can give a whole search to one worker, which spares an easy board all other messages.
type Delegator interface {
	Delegate(ctx context.Context, errand *Errand) (*Delivery, error)
}

// Errand is a whole search, for the kernel's own goal.
type Errand struct {
	Start                        model.State
	ParentPruning, KnownSolvable bool
	// Unmerged is set if the search merges no roots, though its pruning would allow that.
	Unmerged bool
	// All counts every optimal solution, and lists Most of them.
	All  bool
	Most uint64
}

// Ending is how a worker's part in an errand ended.
type Ending int

// An errand that is Unfinished is the asker's to go on with.
const (
	Unfinished Ending = iota
	Solved
	Unsolvable
)

// Delivery is what became of an errand.
type Delivery struct {
	Ending     Ending
	Iterations []model.Iteration
	Elapsed    time.Duration
	Cost       int
	Solutions  uint64
	// Listed has the solutions that were asked for, and at least one.
	Listed [][]string
	// Handover is the state of a search that is Unfinished. It is empty if there is none to give.
	Handover []byte
}

// Deputy is a worker's hardware, for the search of an errand.
type Deputy struct {
	Opener
	Unmerged bool
	// HandOver is given the search's state if it is cut short, or has more solutions than can be held.
	HandOver func(state []byte)
}
