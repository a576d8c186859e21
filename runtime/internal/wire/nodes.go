package wire

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// Nodes writes nodes: the cells, the last operator, the row of the pruning automaton, and g.
func (w *Writer) Nodes(k *kernel.Kernel, nodes []backend.Node) {
	w.Int(len(nodes))
	*w = slices.Grow(*w, len(nodes)*(len(k.Puzzle.Goal)+6))
	for _, n := range nodes {
		*w = append(*w, n.Cells...)
		w.Int(k.Automaton.Phases[n.Phase].Operator)
		if k.History != nil {
			w.Int(int(n.History) / k.Automaton.Slots)
		}
		w.Int(n.G)
	}
}

// NodeBytes is the most that a node takes.
func NodeBytes(k *kernel.Kernel) int { return len(k.Puzzle.Goal) + 12 }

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
		n := backend.Node{Cells: r.take(len(k.Puzzle.Goal))}
		operator := r.Int(len(k.Puzzle.Operators) - 1)
		if k.History != nil {
			n.History = uint32(r.Int(len(k.History)/k.Automaton.Slots-1) * k.Automaton.Slots)
		}
		if n.G, n.Phase = r.Int(bound), k.Automaton.First[operator]; r.Err != nil {
			return nil
		}
		if _, site := k.Puzzle.Operators[operator].Sites(); !k.isState(n.Cells) || site != k.Puzzle.Site(n.Cells) {
			r.Fail("a node is not a state of the puzzle")
			return nil
		}
		if n.H = k.Heuristic.Estimate(n.Cells); n.F() > bound {
			r.Fail("a node is past the bound")
			return nil
		}
		nodes = append(nodes, n)
	}
	return nodes
}

func (k Nodes) isState(s model.State) bool {
	var surplus [model.MaxCells]int16
	cells := k.Puzzle.Cells()
	for _, orbit := range k.orbits {
		for _, cell := range orbit {
			surplus[k.Puzzle.Goal[cell]]++
		}
		for _, cell := range orbit {
			if surplus[s[cell]]--; surplus[s[cell]] < 0 || len(s) > cells && s.Twist(cell, cells) >= k.Puzzle.Orientations(cell) {
				return false
			}
		}
	}
	return true
}

// Digest covers all that decides a search's tree, and no kernel parameter that does not.
// Snapshots hold it, so what it covers is part of their format.
func Digest(k *kernel.Kernel) []byte {
	h := sha256.New()
	fmt.Fprintf(h, "%d %d", []uint8(k.Puzzle.Goal), k.Puzzle.Weights)
	for i, o := range k.Puzzle.Operators {
		fmt.Fprintf(h, "; %d %d %d %d", o.Cost, o.Guard, o.Cycles, o.Twists)
		for _, next := range k.Automaton.Phases[k.Automaton.First[i]].Next {
			fmt.Fprintf(h, " %d", k.Automaton.Phases[next].Operator)
		}
	}
	for _, pattern := range k.Heuristic.Patterns {
		fmt.Fprintf(h, "; %d %t %d", pattern.Pieces, pattern.Additive, pattern.Scale)
	}
	for _, sum := range k.Heuristic.Sums {
		fmt.Fprintf(h, "; %d %d %d", sum.PieceCell, sum.Patterns, len(sum.Lines))
		if sum.Adjacent != nil {
			fmt.Fprintf(h, " %d %d", sum.Adjacent.Pairs, sum.Adjacent.Last)
		}
		if sum.View != nil {
			fmt.Fprintf(h, " %d", sum.View.Cells)
		}
	}
	var history Writer
	for _, entry := range k.History {
		history.Uint(uint64(entry))
	}
	h.Write(history)
	return h.Sum(nil)[:16]
}
