package wire

import (
	"crypto/sha256"
	"fmt"

	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/runtime/kernel"
)

// Digest covers all that decides a search's tree, and no kernel parameter that does not.
// Snapshots hold it, so what it covers is part of their format.
func Digest(k *kernel.Kernel) []byte {
	h := sha256.New()
	fmt.Fprintf(h, "%d %d", []uint8(k.Puzzle.Goal), k.Puzzle.Weights)
	if k.Puzzle.Loose() {
		fmt.Fprintf(h, " %d", k.Puzzle.Wanted())
	}
	for i, o := range k.Puzzle.Operators {
		fmt.Fprintf(h, "; %d %d %d %d", o.Cost, o.Guard, o.Cycles, o.Twists)
		for _, next := range k.Automaton.Phases[k.Automaton.First[i]].Next {
			fmt.Fprintf(h, " %d", k.Automaton.Phases[next].Operator)
		}
	}
	for _, pattern := range k.Heuristic.Patterns {
		fmt.Fprintf(h, "; %d %t %d", pattern.Pieces, pattern.Additive, pattern.Scale)
		if pattern.WideBytes > 0 {
			fmt.Fprintf(h, " %d", pattern.WideBytes)
		}
		if pattern.Packing != nil {
			fmt.Fprintf(h, " %s", pattern.Packing)
		}
		if t := classes.Of(&pattern); t != nil {
			fmt.Fprintf(h, " %d %t", len(t.Sides[0]), t.Inverse)
		}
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
	if k.Heuristic.Joint != nil {
		fmt.Fprintf(h, "; %s", k.Heuristic.Joint)
	}
	var history Writer
	for _, entry := range k.History {
		history.Uint(uint64(entry))
	}
	h.Write(history)
	return h.Sum(nil)[:16]
}

// RoundedDigest is the digest that the kernel would have if its tables were rounded to bytes.
func RoundedDigest(k *kernel.Kernel) []byte {
	rounded := *k
	rounded.Heuristic.Patterns = nil
	for _, pattern := range k.Heuristic.Patterns {
		inBytes := k.Puzzle.Pattern(pattern.Pieces, pattern.Additive)
		rounded.Heuristic.Patterns = append(rounded.Heuristic.Patterns, inBytes)
	}
	return Digest(&rounded)
}
