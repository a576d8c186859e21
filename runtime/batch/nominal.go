package batch

import (
	"slices"
	"time"

	"github.com/bpida/bpida/domains/model"
)

// These figures stand in for measurements, so that choices do not depend on the machine's load.
// They need only be right within a small factor.
const (
	// The pruning automaton that goes with small tables is not stored, and takes so long to build in every run.
	smallAutomaton, fewestEntriesWithStoredAutomaton = 12 * time.Millisecond, 1 << 26
	// A heuristic that is still to be chosen takes usualPreparation to choose and compile,
	// and one thread builds a byte of its tables in usualWorkPerByte. That is on the low side,
	// since choosing it shows the true price.
	usualPreparation = 3 * time.Second
	usualWorkPerByte = 25 * time.Nanosecond
	// compilingOverLoading compares compiling a kernel with getting it from the cache.
	compilingOverLoading = 40
	// leastStep is how much stronger each of a puzzle's Heuristics is taken to be than the one before.
	leastStep = 2
)

// threadRate is the nodes that one thread generates in a second, with a compiled kernel.
func threadRate(h *model.Heuristic) float64 {
	const incremental, evaluated, packed = 1e9, 6e7, 3e7
	hasLines := slices.ContainsFunc(h.Sums, func(sum model.Sum) bool { return sum.Lines != nil })
	// Where moves slide several tiles, half of the children that are built turn out to be redundant.
	sharesMoves := slices.ContainsFunc(h.Sums, func(sum model.Sum) bool { return sum.FractionBits > 0 })
	switch {
	case sharesMoves:
		return packed
	case slices.ContainsFunc(h.Patterns, func(pattern model.Pattern) bool { return pattern.Packing != nil }):
		return packed
	case len(h.Patterns) > 0 || hasLines:
		return evaluated
	}
	return incremental
}
