package anytime

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder"
)

// mostWays is how many goals a finder tries, before it keeps to the one for which it did best.
const mostWays = 8

// Way is one goal, as the puzzle of a kernel serves it.
type Way struct {
	Finder *Finder
	// Start and Goal are as a search with that kernel takes them.
	Start, Goal model.State
	// Estimate is a lower bound on the cost. The ways with the least are tried.
	Estimate int
}

func byEstimate(a, b Way) int { return a.Estimate - b.Estimate }

// finders has the attempts on a board's ways that may still do some good.
type finders struct {
	search *Search
	// waiting are still to be begun.
	waiting []Way
	active  []*attempt
}

type attempt struct {
	finder.Attempt
	mutex sync.Mutex
	best  []int
	cost  int
}

func newFinders(s *Search) *finders {
	ways := slices.Clone(s.board.Ways)
	slices.SortStableFunc(ways, byEstimate)
	return &finders{search: s, waiting: ways[:min(len(ways), mostWays)]}
}

func (f *finders) exhausted() bool { return len(f.waiting)+len(f.active) == 0 }

func (f *finders) begin(way Way) *attempt {
	p := way.Finder.puzzle
	view, ok := p.ViewOf(way.Goal)
	if !ok {
		return nil // The prover will say that its kernel does not serve the goal.
	}
	a := &attempt{cost: math.MaxInt}
	board := &f.search.board
	a.Attempt = way.Finder.method().Begin(finder.Job{
		Start:   view.State(way.Start),
		Threads: board.Threads,
		Memory:  board.Memory,
		Best:    a.bestSoFar,
		Offer: func(operators []int) {
			moves := make([]string, len(operators))
			for i, operator := range operators {
				moves[i] = p.Operators[view.Operator(operator)].Name
			}
			if cost, valid := f.search.offer(moves); valid {
				a.keep(operators, cost)
			}
		},
	})
	return a
}

func (a *attempt) bestSoFar() ([]int, int) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.best, a.cost
}

func (a *attempt) keep(operators []int, cost int) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if cost < a.cost {
		a.best = append([]int{}, operators...)
		a.cost = cost
	}
}

// turn shares some time among the attempts. Once turns are long enough to tell them apart, it drops the worse half.
func (f *finders) turn(outer context.Context, length time.Duration) {
	const telling = 200 * time.Millisecond
	ctx, enough := context.WithCancel(outer)
	defer enough()
	f.search.whenOver(enough)
	for _, way := range f.waiting {
		if a := f.begin(way); a != nil {
			f.active = append(f.active, a)
		}
	}
	f.waiting = nil
	share := length / time.Duration(max(len(f.active), 1))
	f.active = slices.DeleteFunc(f.active, func(a *attempt) bool { return !a.Turn(ctx, share) && ctx.Err() == nil })
	slices.SortStableFunc(f.active, func(a, b *attempt) int { return cmp.Compare(a.cost, b.cost) })
	if length >= telling && len(f.active) > 1 && f.active[0].best != nil {
		f.active = f.active[:len(f.active)/2]
	}
}
