package census

import (
	"container/heap"
	"context"

	"github.com/bpida/bpida/domains/model"
)

const (
	// batchWords bounds the keys that the threads make before one of them adds these to the list.
	batchWords = 1 << 17
	// leastShare is the fewest states that are worth another thread.
	leastShare = 32
	// runBytes is generous for a run in a heap that grows by copying.
	runBytes = 128
)

// run is the states of one layer, which are together in the list.
type run struct {
	first, end int
	distance   int64
	// due is the least distance to which a move from them has not yet been tried.
	due int64
}

// lister counts with a list. It tries a move only when it has come to the distance that the move leads
// to. So there is no frontier: whatever the costs, a new state belongs to the layer that is being counted.
type lister struct {
	*census
	packing *packing
	blur    blur
	states  *list
	runs    runHeap
	// mostRuns is the most that there have been, and that memory is set aside for.
	mostRuns int
	// fresh has room for the neighbours of a batch of states.
	fresh  []uint64
	shares []share
}

// share is one thread's part of a batch, and what it finds.
type share struct {
	state, next model.State
	fresh       []uint64
	nextStep    int64
}

// byList counts within so many bytes, or returns ErrMemory.
func (c *census) byList(ctx context.Context, budget uint64) error {
	l := newLister(c, budget)
	defer l.states.free()
	if err := l.addSolved(ctx); err != nil {
		return err
	}
	for newest := (run{end: l.states.length}); ; {
		if err := l.finish(newest); err != nil {
			return err
		}
		if len(l.runs) == 0 || l.runs[0].due > c.depth {
			return nil
		}
		newest = run{first: l.states.length, distance: l.runs[0].due}
		if err := l.reach(ctx, newest.distance); err != nil {
			return err
		}
		newest.end = l.states.length
	}
}

func newLister(c *census, budget uint64) *lister {
	l := &lister{census: c, packing: newPacking(c.puzzle), blur: newBlur(c.puzzle)}
	perState := c.moves.branching * l.packing.words
	batch := max(1, int(min(batchWords, budget/64))/perState)
	l.fresh = make([]uint64, batch*perState)
	l.states = newList(l.packing.words, budget-min(budget, 8*uint64(len(l.fresh))))
	for range min(c.threads, batch/leastShare+1) {
		l.shares = append(l.shares, share{state: scratch(c.puzzle.Goal), next: scratch(c.puzzle.Goal)})
	}
	return l
}

// finish reports a layer, and has it wait for its cheapest moves.
func (l *lister) finish(r run) error {
	if r.end == r.first {
		return nil
	}
	r.due = r.distance + l.moves.cheapest
	heap.Push(&l.runs, r)
	if len(l.runs) > l.mostRuns {
		l.mostRuns++
		l.states.spend(runBytes)
	}
	return l.found(r.distance, uint64(r.end-r.first))
}

// reach adds all the states at a distance to the list.
func (l *lister) reach(ctx context.Context, distance int64) error {
	for len(l.runs) > 0 && l.runs[0].due == distance {
		r := &l.runs[0]
		nextStep, err := l.expand(ctx, *r)
		if err != nil {
			return err
		}
		if nextStep == never {
			heap.Pop(&l.runs)
			continue
		}
		r.due = r.distance + nextStep
		heap.Fix(&l.runs, 0)
	}
	return nil
}

// expand tries the moves from a run that are due, and returns the cost of the cheapest that are left.
func (l *lister) expand(ctx context.Context, r run) (nextStep int64, err error) {
	perState := l.moves.branching * l.packing.words
	batch := len(l.fresh) / perState
	nextStep = never
	for first := r.first; first < r.end; first += batch {
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
		count := min(batch, r.end-first)
		shares := l.shares[:min(len(l.shares), count/leastShare+1)]
		together(len(shares), func(i int) {
			from, to := count*i/len(shares), count*(i+1)/len(shares)
			l.explore(&shares[i], first+from, first+to, r.due-r.distance, l.fresh[from*perState:to*perState])
		})
		for _, done := range shares {
			nextStep = min(nextStep, done.nextStep)
			if err := l.states.addAll(ctx, done.fresh); err != nil {
				return 0, err
			}
		}
	}
	return nextStep, nil
}

// explore packs into room the states that the list lacks and that lie one step from some of its own.
func (l *lister) explore(own *share, first, end int, step int64, room []uint64) {
	words := l.packing.words
	made := 0
	nextStep := int64(never)
	for position := first; position < end; position++ {
		l.packing.unpack(l.states.keys(position, 1), own.state)
		from := l.moves.from[l.puzzle.Site(own.state)]
		for i := range from {
			switch cost := l.moves.cost(&from[i], own.state); {
			case cost > step:
				nextStep = min(nextStep, cost)
			case cost == step:
				from[i].ApplyInto(own.next, own.state)
				l.blur.apply(own.next)
				l.packing.pack(own.next, room[made:][:words])
				made += words
			}
		}
	}
	own.fresh = l.states.missing(room[:made])
	own.nextStep = nextStep
}

// runHeap has the run that is due first on top.
type runHeap []run

func (h runHeap) Len() int           { return len(h) }
func (h runHeap) Less(i, j int) bool { return h[i].due < h[j].due }
func (h runHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(x any)        { *h = append(*h, x.(run)) }

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
