package search

import (
	"cmp"
	"container/heap"

	"github.com/bpida/bpida/runtime/kernel"
)

const (
	// trialExpansions are enough to see whether a puzzle's paths keep meeting.
	trialExpansions = 16
	// Merging pays while at least one in so many of the children within the bound is a duplicate.
	payingShare = 4
	// The host may spend a share of the memory limit on states, up to a second or two of its time.
	memoryShare, vertexBytes, mostStates = 8, 512, 1 << 18
	// An expansion on the host takes as long as a kernel does for about nodesPerExpansion.
	// The host may make firstAllowance of them before a kernel has shown that it needs the help.
	nodesPerExpansion, firstAllowance = 1 << 12, 64
)

// merger finds the vertices of a tree that hold the same state.
type merger struct {
	phases []kernel.Phase
	// closed holds the cheapest vertex of each state.
	closed map[string]*vertex
	// ordered is set when the kernel's automaton keeps only the first optimal solution.
	ordered bool
	// room is how many states mergeWhileItPays may bring the tree to.
	room int
	// expanded counts the expansions of mergeWhileItPays, and kept and merged their children within the bound.
	expanded, kept, merged int
	// allowance is how many expansions it may make, for now.
	allowance int
}

// merge turns on duplicate detection in a new tree.
func (t *tree) merge(ordered bool, memory uint64) {
	bytes := vertexBytes + 2*uint64(len(t.top.Cells))
	t.merger = &merger{
		phases:    t.kernel.Automaton.Phases,
		closed:    map[string]*vertex{string(t.top.Cells): t.top},
		ordered:   ordered,
		room:      int(min(mostStates, memory/memoryShare/bytes)),
		allowance: firstAllowance,
	}
}

// restarted is a merger like this one, for a new tree.
func (m *merger) restarted(top *vertex) *merger {
	closed := map[string]*vertex{string(top.Cells): top}
	return &merger{phases: m.phases, closed: closed, ordered: m.ordered, room: m.room, allowance: m.allowance}
}

// admit reports whether a vertex is the best way to its state so far.
//
// One that ties is recorded as another way to its twin. That loses no solution, as
// the moves that the twin skips are on no optimal one. An ordered automaton skips
// more, and there the twin to keep is the one that comes first in its order.
func (m *merger) admit(v *vertex) bool {
	if twin := m.closed[string(v.Cells)]; twin != nil {
		if twin.G == v.G && !m.ordered {
			twin.arrivals = append(twin.arrivals, v.arrivals...)
			return false
		}
		if twin.G < v.G || twin.G == v.G && m.precedes(twin, v) {
			return false
		}
		twin.dominated = true
	}
	m.closed[string(v.Cells)] = v
	return true
}

// precedes orders two paths by length, and then operator by operator.
func (m *merger) precedes(a, b *vertex) bool {
	order := 0
	// The paths are read backward, so the last difference met is the one that decides.
	for a.arrivals != nil && b.arrivals != nil {
		order = cmp.Or(m.phases[a.Phase].Operator-m.phases[b.Phase].Operator, order)
		a = a.arrivals[0].from
		b = b.arrivals[0].from
	}
	return a.arrivals == nil && (b.arrivals != nil || order <= 0)
}

func (m *merger) pays() bool {
	if len(m.closed) >= m.room {
		return false
	}
	return m.expanded < trialExpansions || payingShare*m.merged >= m.kept+m.merged
}

// mergeWhileItPays goes on with A* on the host for as long as many paths meet. A kernel would follow each
// path by itself: n moves that commute give it n! paths, and the host 2^n states.
//
// If it stops for its allowance, it gives the nodes after which more merging is better than more searching, and else 0.
func (t *tree) mergeWhileItPays(bound int) (patience uint64) {
	m := t.merger
	// No two slides commute, as there is one blank.
	if m == nil || !m.pays() || t.kernel.Puzzle.Sliding() {
		return 0
	}
	open := frontier(t.untouched(bound))
	heap.Init(&open)
	for len(open) > 0 && m.pays() && m.expanded < m.allowance {
		v := heap.Pop(&open).(*vertex)
		if v.dominated {
			continue
		}
		m.merged += t.expand(v, bound)
		m.expanded++
		for _, child := range v.children {
			child.load = v.load / float64(len(v.children))
			if t.open(child, bound) {
				m.kept++
				heap.Push(&open, child)
			}
		}
	}
	t.gather()
	if len(open) == 0 || !m.pays() {
		return 0
	}
	return uint64(m.allowance) * nodesPerExpansion
}
