package wire

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// Nodes writes nodes: the cells, the last operator, the row of the pruning automaton, g, and any partitions
// that the start chose.
func (w *Writer) Nodes(k *kernel.Kernel, nodes []backend.Node) {
	chosen, _ := choices(k)
	w.Int(len(nodes))
	*w = slices.Grow(*w, len(nodes)*(len(k.Puzzle.Goal)+6))
	for _, n := range nodes {
		*w = append(*w, n.Cells...)
		w.Int(k.Automaton.Phases[n.Phase].Operator)
		if k.History != nil {
			w.Int(int(n.History) / k.Automaton.Slots)
		}
		w.Int(n.G)
		choice := n.Choice()
		for _, sum := range choice[:chosen] {
			w.Int(int(sum))
		}
	}
}

// choices gives how many partitions a node names, and among how many.
func choices(k *kernel.Kernel) (chosen, among int) {
	all := regions.PartitionsOf(&k.Heuristic)
	if all == nil || !all.Chooses() {
		return 0, 0
	}
	return all.Read, len(all.Sums)
}

// NodeBytes is the most that a node takes.
func NodeBytes(k *kernel.Kernel) int {
	chosen, _ := choices(k)
	return len(k.Puzzle.Goal) + 12 + 2*chosen
}

// Nodes reads the nodes of one kernel. Kernels index their tables without
// checks, so it lets through only what a search could have made.
type Nodes struct {
	*kernel.Kernel
	orbits [][]int
}

// NewNodes is for a kernel that has its tables.
func NewNodes(k *kernel.Kernel) Nodes { return Nodes{k, k.Puzzle.Orbits()} }

// Read undoes [Writer.Nodes], and works out each h again.
func (k Nodes) Read(r *Reader, bound int) (nodes []backend.Node) {
	for range r.Count() {
		n := k.readOne(r, bound)
		if r.Err != nil {
			return nil
		}
		nodes = append(nodes, n)
	}
	return nodes
}

func (k Nodes) readOne(r *Reader, bound int) backend.Node {
	n := backend.Node{Cells: r.take(len(k.Puzzle.Goal))}
	operator := r.Int(len(k.Puzzle.Operators) - 1)
	n.Phase = k.Automaton.First[operator]
	if k.History != nil {
		rows := len(k.History) / k.Automaton.Slots
		n.History = uint32(r.Int(rows-1) * k.Automaton.Slots)
	}
	n.G = r.Int(bound)
	chosen, among := choices(k.Kernel)
	var choice regions.Choice
	for slot := range chosen {
		choice[slot] = uint8(r.Int(among - 1))
	}
	if r.Err != nil {
		return n
	}
	_, site := k.Puzzle.Operators[operator].Sites()
	if !k.isState(n.Cells) || site != k.Puzzle.Site(n.Cells) {
		r.Fail("a node is not a state of the puzzle")
		return n
	}
	n.Evaluate(k.Kernel, choice)
	if n.F() > bound {
		r.Fail("a node is past the bound")
	}
	return n
}

// State reads a state of the puzzle, which was written as bytes.
func (k Nodes) State(r *Reader) model.State {
	s := model.State(r.Bytes())
	if len(s) != len(k.Puzzle.Goal) || !k.isState(s) {
		r.Fail("a board is not a state of the puzzle")
	}
	return s
}

func (k Nodes) isState(s model.State) bool {
	var surplus [model.MaxCells]int16
	cells := k.Puzzle.Cells()
	for _, orbit := range k.orbits {
		for _, cell := range orbit {
			surplus[k.Puzzle.Goal[cell]]++
		}
		orientations := k.Puzzle.Orientations(orbit[0])
		for _, cell := range orbit {
			surplus[s[cell]]--
			if surplus[s[cell]] < 0 || s.Twist(cell, cells) >= orientations {
				return false
			}
		}
	}
	return true
}
