package fit

import (
	"math"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
)

// LeastGain is the least ratio of two strengths that is worth acting on.
const LeastGain = 1.5

// Strength is how fast tables of a size solve a hard board, beside the puzzle's other tables.
// It is a nominal figure, and need only be right within a small factor.
func Strength(p *model.Puzzle, bytes uint64, chosen bool) float64 {
	const (
		// With its faster nodes, a heuristic without tables does as well as so many bytes.
		tableFree = 64 << 10
		// The greatest of some entries gains in proportion to the size, and a sum by this power of it.
		additive = 0.7
		// A byte that is chosen for a size does the work of so many, through symmetries and narrow entries,
		// less what its nodes are dearer.
		slidingFit, turningFit = 0.75, 64
	)
	size := float64(bytes)
	if bytes == 0 {
		size = tableFree
	}
	switch {
	case p.Sliding() && chosen:
		return math.Pow(slidingFit*size, additive)
	case p.Sliding():
		return math.Pow(size, additive)
	case chosen && !p.Guarded():
		return turningFit * size
	}
	return size
}

// StrengthOf is [Strength] for a heuristic that is known.
func StrengthOf(p *model.Puzzle, h *model.Heuristic, chosen bool) float64 {
	// A search that reads its partitions as it would patterns gets as much from an entry as from a byte of those.
	if all := regions.PartitionsOf(h); all != nil && !all.Chooses() {
		return Strength(p, h.Entries(), false)
	}
	return Strength(p, h.Bytes(), chosen)
}

// LogStates is the natural logarithm of the number of ways to arrange and twist each orbit's pieces.
func LogStates(p *model.Puzzle) (sum float64) {
	for _, orbit := range p.Orbits() {
		var copies [model.MaxCells]int
		for placed, cell := range orbit {
			piece := p.Goal[cell]
			copies[piece]++
			sum += math.Log(float64((placed+1)*p.Orientations(cell)) / float64(copies[piece]))
		}
	}
	return sum
}

// Ample is a size past which tables are not worth having: even a random board is then solved in a moment.
func Ample(p *model.Puzzle) float64 { return math.Exp(LogStates(p) * 2 / 3) }
