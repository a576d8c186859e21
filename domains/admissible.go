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

func (e *entryError) Error() string { return e.message }

// checkTables proves that a sum of written tables never overestimates, in any of
// three ways: no tile's entry exceeds its own distance; no move lowers the sum by
// more than it costs; or the puzzle is small, and no state is overestimated.
func checkTables(p *model.Puzzle, sum model.Sum) error {
	var suspect *entryError
	if p.Sliding() && sum.Adjacent == nil {
		if suspect = aboveDistance(p, sum.PieceCell); suspect == nil {
			return nil
		}
	}
	h := model.Heuristic{Cells: p.Cells(), Turns: p.Turns(), Sums: []model.Sum{sum}}
	steep := tooSteep(p, sum)
	if steep == nil {
		if steep = inTheGoal(p, sum); steep == nil {
			return nil
		}
	}
	suspect = cmp.Or(suspect, steep)
	if p.Distances(mostListed) == nil {
		suspect.message += ": " + overestimate
		return suspect
	}
	for distance, layer := range p.Layers() {
		for _, s := range layer {
			if estimate := h.Estimate(s); estimate > distance {
				suspect.message += fmt.Sprintf(": the state %s is estimated at %d and solved for %d", p.Format(s), estimate, distance)
				return suspect
			}
		}
	}
	return nil
}

func aboveDistance(p *model.Puzzle, table [][]int) *entryError {
	for piece, distances := range p.PieceDistances() {
		for cell, most := range distances {
			if entry := table[piece][cell]; entry > most && slices.Contains(p.Goal, uint8(piece)) {
				return &entryError{piece, cell, fmt.Sprintf("piece %d in cell %d has %d but can be home for %d", piece, cell, entry, most)}
			}
		}
	}
	return nil
}

func inTheGoal(p *model.Puzzle, sum model.Sum) *entryError {
	cells, turns := p.Cells(), p.Turns()
	content := func(cell int) int { return int(p.Goal[cell])*turns + p.Goal.Twist(cell, cells) }
	for cell, piece := range p.Goal[:cells] {
		fault := &entryError{int(piece), cell*turns + p.Goal.Twist(cell, cells), fmt.Sprintf("the entry for cell %d as it is in the goal is not 0", cell)}
		switch a := sum.Adjacent; {
		case sum.PieceCell != nil && sum.PieceCell[piece][fault.column] > 0:
		case a != nil && cell+1 < cells && a.Pairs[content(cell)][content(cell+1)] > 0:
			fault.row, fault.column = content(cell), content(cell+1)
		case a != nil && cell+1 == cells && a.Last[content(cell)] > 0:
			fault.row, fault.column = lastRow, content(cell)
		default:
			continue
		}
		return fault
	}
	return nil
}

// tooSteep finds an operator that may lower the sum by more than it costs, and
// the entry that contributes most to that.
func tooSteep(p *model.Puzzle, sum model.Sum) *entryError {
	var lostTerms [][]int
	var steepestPair, steepestLast drop
	if a := sum.Adjacent; a != nil {
		lostTerms, _ = a.Changes(p)
		for x, row := range a.Pairs {
			steepestLast = steepestLast.or(drop{a.Last[x], lastRow, x})
			for y, entry := range row {
				steepestPair = steepestPair.or(drop{entry, x, y})
			}
		}
	}
	for i := range p.Operators {
		o := &p.Operators[i]
		var drops []drop
		for _, cell := range o.Moved() {
			if sum.PieceCell != nil {
				drops = append(drops, steepestPiece(p, sum.PieceCell, o, cell))
			}
		}
		for j := 0; lostTerms != nil && j < len(lostTerms[i]); j++ {
			if lostTerms[i][j] == p.Cells()-1 {
				drops = append(drops, steepestLast)
			} else {
				drops = append(drops, steepestPair)
			}
		}
		total, worst := 0, drop{}
		for _, d := range drops {
			total, worst = total+d.by, worst.or(d)
		}
		if total > o.Cost {
			return &entryError{worst.row, worst.column, fmt.Sprintf("move %s costs %d and may lower the estimate by %d, %d of it through this entry", o.Name, o.Cost, total, worst.by)}
		}
	}
	return nil
}

// drop is by how much a move can lower the estimate through one entry.
type drop struct{ by, row, column int }

func (d drop) or(other drop) drop {
	if other.by > d.by {
		return other
	}
	return d
}

func steepestPiece(p *model.Puzzle, table [][]int, o *model.Operator, cell int) (steepest drop) {
	to, by := o.Image(cell)
	turns, of := p.Turns(), p.Orientations(cell)
	for _, piece := range p.Pieces() {
		for twist := range of {
			if !p.Guarded() || (piece == model.Blank) == (cell == o.Guard) {
				from := cell*turns + twist
				steepest = steepest.or(drop{table[piece][from] - table[piece][to*turns+(twist+by)%of], int(piece), from})
			}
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
