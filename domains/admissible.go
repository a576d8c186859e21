package domains

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	// mostListed is the largest state space in which a table is tried on every state.
	mostListed = 200_000
	// maxContents bounds a table over pairs, which is that number squared.
	maxContents = 256

	overestimate = "the heuristic could overestimate, and answers would not be optimal"
)

// entryError names the entry of a table that keeps it from being proven admissible.
type entryError struct {
	// row is lastRow for the vector of the last cell.
	row, column int
	message     string
}

const lastRow = -1

func entryFault(row, column int, format string, values ...any) *entryError {
	return &entryError{row, column, fmt.Sprintf(format, values...)}
}

func (e *entryError) Error() string { return e.message }

// checkTables proves that a sum of written tables never overestimates, in any of
// three ways: no tile's entry exceeds its own distance; no move lowers the sum by
// more than it costs; or the puzzle is small, and no state is overestimated.
func checkTables(p *model.Puzzle, sum model.Sum) error {
	var tooFar *entryError
	if p.Sliding() && sum.Adjacent == nil {
		tooFar = aboveDistance(p, sum.PieceCell)
		if tooFar == nil {
			return nil
		}
	}
	inconsistent := cmp.Or(tooSteep(p, sum), inTheGoal(p, sum))
	if inconsistent == nil {
		return nil
	}
	reason := overestimate
	if p.Distances(mostListed) != nil {
		reason = counterexample(p, sum)
		if reason == "" {
			return nil
		}
	}
	suspect := cmp.Or(tooFar, inconsistent)
	suspect.message += ": " + reason
	return suspect
}

// counterexample describes a state that the sum overestimates, or is empty if there is none.
func counterexample(p *model.Puzzle, sum model.Sum) string {
	h := model.Heuristic{Cells: p.Cells(), Turns: p.Turns(), Sums: []model.Sum{sum}}
	for distance, layer := range p.Layers() {
		for _, s := range layer {
			if estimate := h.Estimate(s); estimate > distance {
				return fmt.Sprintf("the state %s is estimated at %d and solved for %d", p.Format(s), estimate, distance)
			}
		}
	}
	return ""
}

// aboveDistance finds an entry that is more than it costs to bring its piece home.
func aboveDistance(p *model.Puzzle, table [][]int) *entryError {
	for piece, distances := range p.PieceDistances() {
		for cell, most := range distances {
			if entry := table[piece][cell]; entry > most && slices.Contains(p.Goal, uint8(piece)) {
				const tooFar = "piece %d in cell %d has %d but can be home for %d"
				return entryFault(piece, cell, tooFar, piece, cell, entry, most)
			}
		}
	}
	return nil
}

// inTheGoal finds an entry that keeps the estimate of a solved state from being 0.
func inTheGoal(p *model.Puzzle, sum model.Sum) *entryError {
	const notZero = "the entry for cell %d as it is in the goal is not 0"
	turns := p.Turns()
	adjacent := sum.Adjacent
	wanted := p.WantedContents()
	for cell, contents := range wanted {
		isLast := cell == len(wanted)-1
		for _, content := range contents {
			piece, column := content/turns, cell*turns+content%turns
			if sum.PieceCell != nil && sum.PieceCell[piece][column] > 0 {
				return entryFault(piece, column, notZero, cell)
			}
			if adjacent != nil && isLast && adjacent.Last[content] > 0 {
				return entryFault(lastRow, content, notZero, cell)
			}
			if adjacent == nil || isLast {
				continue
			}
			costs := func(next int) bool { return adjacent.Pairs[content][next] > 0 }
			if next := slices.IndexFunc(wanted[cell+1], costs); next >= 0 {
				return entryFault(content, wanted[cell+1][next], notZero, cell)
			}
		}
	}
	return nil
}

// tooSteep finds an operator that may lower the sum by more than it costs, and
// the entry that contributes most to that.
func tooSteep(p *model.Puzzle, sum model.Sum) *entryError {
	adjacent := adjacentDrops(p, sum.Adjacent)
	for i := range p.Operators {
		o := &p.Operators[i]
		var drops []drop
		if sum.PieceCell != nil {
			for _, cell := range o.Moved() {
				drops = append(drops, steepestPiece(p, sum.PieceCell, o, cell))
			}
		}
		drops = append(drops, adjacent[i]...)

		var total int
		var worst drop
		for _, d := range drops {
			total += d.by
			worst = worst.or(d)
		}
		if total > o.Cost {
			const steep = "move %s costs %d and may lower the estimate by %d, %d of it through this entry"
			return entryFault(worst.row, worst.column, steep, o.Name, o.Cost, total, worst.by)
		}
	}
	return nil
}

// adjacentDrops gives, for each operator, the largest entry for each term of the table that it takes away.
func adjacentDrops(p *model.Puzzle, table *model.Adjacent) [][]drop {
	drops := make([][]drop, len(p.Operators))
	if table == nil {
		return drops
	}
	var steepestPair, steepestLast drop
	for x, row := range table.Pairs {
		steepestLast = steepestLast.or(drop{table.Last[x], lastRow, x})
		for y, entry := range row {
			steepestPair = steepestPair.or(drop{entry, x, y})
		}
	}
	lostTerms, _ := table.Changes(p)
	for operator, terms := range lostTerms {
		for _, term := range terms {
			steepest := steepestPair
			if term == p.Cells()-1 {
				steepest = steepestLast
			}
			drops[operator] = append(drops[operator], steepest)
		}
	}
	return drops
}

// drop is by how much a move can lower the estimate through one entry.
type drop struct{ by, row, column int }

// or is the greater drop.
func (d drop) or(other drop) drop {
	if other.by > d.by {
		return other
	}
	return d
}

// steepestPiece is the most that an operator lowers the entry of whatever piece is in a cell.
func steepestPiece(p *model.Puzzle, table [][]int, o *model.Operator, cell int) (steepest drop) {
	to, by := o.Image(cell)
	turns := p.Turns()
	orientations := p.Orientations(cell)
	for _, piece := range p.Pieces() {
		// The guard holds the blank, and no other cell does.
		if p.Guarded() && (piece == model.Blank) != (cell == o.Guard) {
			continue
		}
		for twist := range orientations {
			before := cell*turns + twist
			after := to*turns + (twist+by)%orientations
			steepest = steepest.or(drop{table[piece][before] - table[piece][after], int(piece), before})
		}
	}
	return steepest
}

// checkDisjoint proves a sum of additive patterns, and of a table within each
// tile's distance: each move has one piece that pays, and each piece one term.
func checkDisjoint(p *model.Puzzle, h *model.Heuristic, sum model.Sum, table [][]int) error {
	var counted [model.MaxCells]bool
	for piece, row := range table {
		counted[piece] = slices.Max(row) > 0
	}
	if table != nil {
		if fault := aboveDistance(p, table); fault != nil {
			return errors.New(fault.message + ": " + overestimate)
		}
	}
	for _, index := range sum.Patterns {
		if !h.Patterns[index].Additive {
			return fmt.Errorf("patterns combined by %q count every move, so %s", kindMax, overestimate)
		}
		for _, piece := range h.Patterns[index].Pieces {
			if counted[piece] {
				return fmt.Errorf("the moves of piece %d would be counted twice: %s", piece, overestimate)
			}
			counted[piece] = true
		}
	}
	return nil
}
