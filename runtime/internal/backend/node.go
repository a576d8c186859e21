package backend

import (
	"bytes"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// Node is a node of the search tree as the host holds it, the same for every back end.
type Node struct {
	Cells model.State
	// Phase is the automaton's state. Only the start has none, and the host expands that.
	Phase int
	G, H  int
}

// NoPhase is the phase of the start.
const NoPhase = -1

// Start is the root of the tree below a state.
func Start(k *kernel.Kernel, s model.State) Node {
	return Node{Cells: s, Phase: NoPhase, H: k.Heuristic.Estimate(s)}
}

// F is the least that a solution through the node can cost.
func (n Node) F() int { return n.G + n.H }

// IsGoal reports whether the node holds the kernel's goal.
func (n Node) IsGoal(k *kernel.Kernel) bool { return n.H == 0 && bytes.Equal(n.Cells, k.Puzzle.Goal) }

// Next lists the phases of the node's children.
func (n Node) Next(k *kernel.Kernel) []int {
	if n.Phase != NoPhase {
		return k.Automaton.Phases[n.Phase].Next
	}
	var next []int
	for _, phase := range k.Automaton.First {
		if k.Puzzle.Operators[k.Automaton.Phases[phase].Operator].Applies(n.Cells) {
			next = append(next, phase)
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
	return Node{Cells: cells, Phase: phase, G: n.G + operator.Cost, H: k.Heuristic.Estimate(cells)}
}

// Expand does on the host what a kernel does with one node: it counts the
// children, and appends those that are to be expanded in their turn.
func (n Node) Expand(k *kernel.Kernel, bound int, tally *Tally, pending []Node) []Node {
	tally.Rounds++
	for _, phase := range n.Next(k) {
		tally.Generated++
		switch child := n.Child(k, phase); {
		case child.F() > bound:
			tally.Cut(child.F() - bound)
		case child.IsGoal(k):
			tally.Goals++
		default:
			pending = append(pending, child)
		}
	}
	return pending
}
