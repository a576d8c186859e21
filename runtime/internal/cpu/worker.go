package cpu

import (
	"slices"
	"sync/atomic"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// mostLeadMoves bounds the memory of a job's leads. The paths to any further goals are found by searching again.
const mostLeadMoves = 1 << 19

// stack is a kernel with the nodes that it has yet to expand.
type stack interface {
	// fill gives nodes to an empty stack, and may reorder them.
	fill(nodes []backend.Node, bound int)
	// advance makes one short call of the kernel, and reports whether nodes are left.
	advance(tally *backend.Tally) bool
	// drain empties the stack into pending.
	drain(pending []backend.Node, bound int) []backend.Node
	// discard empties the stack and gives up its memory.
	discard()
}

// worker is one thread's share of a job.
type worker struct {
	backend.Codec
	stack stack
	trail trail
	// A small search is given its start in every iteration, so the children of the last one are kept.
	start    backend.Node
	children []backend.Node
}

func (s *session) newWorker() *worker {
	w := &worker{Codec: s.codec, trail: trail{Codec: s.codec, approaches: s.approaches}}
	switch {
	case s.sequential && s.variant.Descend != nil:
		d := new(descent)
		d.prepare(s.codec, s.variant)
		w.stack = d
	case s.sequential:
		w.stack = newBlock(s.codec, s.variant, 1, nil, &w.trail)
	case s.known == nil && searchesBoards(s.codec, s.variant):
		// A transposition table filters runs.
		b := new(boards)
		b.prepare(s.codec, s.variant)
		w.stack = b
	default:
		w.stack = newBlock(s.codec, s.variant, s.codec.Layout.Pop, s.known, &w.trail)
	}
	return w
}

// serve takes units until there are none, and returns the rounds that they took.
// On a borrowed thread it stops sooner if another search is arriving.
func (w *worker) serve(q *queue, arriving *atomic.Int32) (rounds uint64) {
	defer w.stack.discard()
	defer w.trail.discard()
	for {
		next := int(q.next.Add(1)) - 1
		if next >= len(q.job.Units) || q.stopped() {
			return rounds
		}
		unit := &q.job.Units[next]
		before := unit.Rounds
		w.search(q, unit)
		rounds += unit.Rounds - before
		if arriving != nil && arriving.Load() > 0 {
			return rounds
		}
	}
}

func (w *worker) search(q *queue, unit *backend.Unit) {
	// Counting locally keeps neighbouring units' threads off each other's cache lines.
	var tally backend.Tally
	defer func() { unit.Add(tally) }()
	job := q.job
	if unit.Fresh() {
		w.trail.begin()
		defer w.trail.end()
	}
	loaded := false
	for loaded || len(unit.Pending) > 0 {
		if q.stopped() {
			if !q.found.Load() && !q.givenUp.Load() && !job.Disposable {
				unit.Pending = w.stack.drain(unit.Pending, job.Bound)
			}
			return
		}
		before := tally
		if !loaded {
			loaded = w.load(unit, job.Bound)
		}
		if loaded {
			loaded = w.stack.advance(&tally)
		} else {
			w.expandOnHost(unit, job.Bound, &tally)
		}
		job.Progress.Add(tally.Generated - before.Generated)
		if tally.Goals > before.Goals {
			w.addLeads(q, unit, tally.Goals-before.Goals)
		}
		if job.First && tally.Goals > 0 {
			q.found.Store(true)
		} else if job.AtLimit() {
			q.givenUp.Store(true)
		}
	}
}

// addLeads gives a unit the paths to the goals of the last round, while the job has room for them.
func (w *worker) addLeads(q *queue, unit *backend.Unit, goals uint64) {
	if q.job.First {
		goals = 1
	}
	for _, lead := range w.trail.leads(q.job.Bound, goals) {
		if q.leadMoves.Add(int64(len(lead))) > mostLeadMoves {
			w.trail.end()
			return
		}
		unit.Leads = append(unit.Leads, lead)
	}
}

// load moves up to a pop of the last pending nodes to the stack. It reports false
// if the very last is the start, or has more slack than its field holds.
func (w *worker) load(unit *backend.Unit, bound int) bool {
	pending := unit.Pending
	lowest := max(len(pending)-w.Layout.Pop, 0)
	rest := len(pending)
	if pending[rest-1].Phase == backend.NoPhase {
		return false
	}
	// A kernel takes the choice of partitions from any one of its lanes.
	choice := pending[rest-1].Choice()
	for rest > lowest && w.Fits(pending[rest-1], bound) && pending[rest-1].Choice() == choice {
		rest--
	}
	if rest == len(pending) {
		return false
	}
	w.stack.fill(pending[rest:], bound)
	unit.Pending = pending[:rest]
	return true
}

// expandOnHost replaces the last pending node by its children. Few nodes are so
// far below the bound that they need this. The start does, as it has no phase.
func (w *worker) expandOnHost(unit *backend.Unit, bound int, tally *backend.Tally) {
	last := len(unit.Pending) - 1
	parent := unit.Pending[last]
	unit.Pending = unit.Pending[:last]
	if parent.Phase != backend.NoPhase {
		w.trail.end()
		unit.Pending = parent.Expand(w.Kernel, bound, tally, unit.Pending)
		return
	}
	w.trail.belowStart = true
	tally.Rounds++
	unit.Pending = slices.Grow(unit.Pending, w.Automaton.Slots)
	for _, child := range w.childrenOf(parent) {
		unit.Pending = child.Generate(w.Kernel, bound, tally, unit.Pending)
	}
}

func (w *worker) childrenOf(start backend.Node) []backend.Node {
	if slices.Equal(start.Cells, w.start.Cells) && start.Reading == w.start.Reading {
		return w.children
	}
	w.start = start
	w.children = nil
	for _, phase := range start.Next(w.Kernel) {
		w.children = append(w.children, start.Child(w.Kernel, phase))
	}
	return w.children
}
