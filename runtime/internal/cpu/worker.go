package cpu

import (
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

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
	kernel *kernel.Kernel
	stack  stack
}

func (s *session) newWorker() *worker {
	w, codec := &worker{kernel: s.kernel}, codec{s.kernel}
	switch {
	case s.sequential && s.variant.Descend != nil:
		w.stack = &descent{codec: codec, variant: s.variant}
	case s.sequential:
		w.stack = newBlock(codec, s.variant, 1)
	default:
		w.stack = newBlock(codec, s.variant, s.kernel.Layout.Pop)
	}
	return w
}

func (w *worker) serve(q *queue) {
	defer w.stack.discard()
	for {
		next := int(q.next.Add(1)) - 1
		if next >= len(q.job.Units) || q.stopped() {
			return
		}
		w.search(q, &q.job.Units[next])
	}
}

func (w *worker) search(q *queue, unit *backend.Unit) {
	// Counting locally keeps neighbouring units' threads off each other's cache lines.
	var tally backend.Tally
	defer func() { unit.Add(tally) }()
	job, layout := q.job, &w.kernel.Layout
	for loaded := false; loaded || len(unit.Pending) > 0; {
		if q.stopped() {
			if !q.found.Load() {
				unit.Pending = w.stack.drain(unit.Pending, job.Bound)
			}
			return
		}
		before := tally.Generated
		if !loaded {
			rest := len(unit.Pending)
			for rest > 0 && len(unit.Pending)-rest < layout.Pop && job.Bound-unit.Pending[rest-1].F() <= layout.MaxSlack*layout.Unit {
				rest--
			}
			if loaded = rest < len(unit.Pending); loaded {
				w.stack.fill(unit.Pending[rest:], job.Bound)
				unit.Pending = unit.Pending[:rest]
			} else {
				// The slack does not fit its field. Few nodes are that far below the bound.
				unit.Pending = unit.Pending[rest-1].Expand(w.kernel, job.Bound, &tally, unit.Pending[:rest-1])
			}
		}
		if loaded {
			loaded = w.stack.advance(&tally)
		}
		job.Progress.Add(tally.Generated - before)
		if job.First && tally.Goals > 0 {
			q.found.Store(true)
		}
	}
}
