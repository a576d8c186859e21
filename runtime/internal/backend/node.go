package backend

import (
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/kernel"
)

// Node is a node of the search tree as the host holds it, the same for every back end.
type Node struct {
	Cells model.State
	// Phase is the automaton's state. Only the start has none, and the host expands that.
	Phase int
	// History is the state of the kernel's pruning automaton, if it has one.
	History uint32
	// Reading is set if the heuristic is of partitions.
	Reading *regions.Reading
	// H may be left as 0, which is a lower bound too, in a node that a back end hands back.
	G, H int
}

// NoPhase is the phase of the start.
const NoPhase = -1

// Start is the root of the tree below a state.
func Start(k *kernel.Kernel, s model.State) Node {
	historyRow := 1 + k.Puzzle.Site(s)
	n := Node{Cells: s, Phase: NoPhase, History: uint32(historyRow * k.Automaton.Slots)}
	var choice regions.Choice
	if all := partitions(k); all != nil {
		choice = all.Choose(k.Heuristic.Tables, s)
	}
	n.Evaluate(k, choice)
	return n
}

// F is the least that a solution through the node can cost.
func (n Node) F() int { return n.G + n.H }

// IsGoal reports whether the node holds a goal of the kernel.
func (n Node) IsGoal(k *kernel.Kernel) bool { return n.H == 0 && k.Puzzle.Solved(n.Cells) }

// Next lists the phases of the node's children.
func (n Node) Next(k *kernel.Kernel) []int {
	candidates := k.Automaton.First
	if n.Phase != NoPhase {
		candidates = k.Automaton.Phases[n.Phase].Next
		if k.History == nil {
			return candidates
		}
	}
	next := make([]int, 0, k.Automaton.Slots)
	for _, number := range candidates {
		phase := &k.Automaton.Phases[number]
		if !k.Puzzle.Operators[phase.Operator].Applies(n.Cells) {
			continue
		}
		redundant := k.History != nil && k.History[int(n.History)+phase.Slot] == 0
		if !redundant {
			next = append(next, number)
		}
	}
	return next
}

// Child is the node's child in one of its next phases.
func (n Node) Child(k *kernel.Kernel, phase int) Node {
	return n.ChildInto(k, phase, make(model.State, len(n.Cells)))
}

// ChildInto is Child with the room for its cells given.
func (n Node) ChildInto(k *kernel.Kernel, phase int, cells model.State) Node {
	operator := &k.Puzzle.Operators[k.Automaton.Phases[phase].Operator]
	operator.ApplyInto(cells, n.Cells)
	child := Node{Cells: cells, Phase: phase, G: n.G + k.Puzzle.Cost(operator, n.Cells)}
	if n.Reading == nil {
		child.H = k.Heuristic.Estimate(cells)
	} else {
		all := partitions(k)
		child.Reading = all.After(k.Heuristic.Tables, n.Reading, cells, operator.Guard)
		child.H = all.Estimate(cells, child.Reading)
	}
	if k.History != nil {
		child.History = k.History[int(n.History)+k.Automaton.Phases[phase].Slot]
	}
	return child
}

// Expand does on the host what a kernel does with one node: it counts the
// children, and appends those that are to be expanded in their turn.
func (n Node) Expand(k *kernel.Kernel, bound int, tally *Tally, pending []Node) []Node {
	tally.Rounds++
	for _, phase := range n.Next(k) {
		pending = n.Child(k, phase).Generate(k, bound, tally, pending)
	}
	return pending
}

// Generate counts a child, and appends it if it is to be expanded.
func (n Node) Generate(k *kernel.Kernel, bound int, tally *Tally, pending []Node) []Node {
	tally.Generated++
	switch {
	case n.F() > bound:
		tally.Cut(n.F() - bound)
	case n.IsGoal(k):
		tally.Goals++
	default:
		pending = append(pending, n)
	}
	return pending
}
