package domains

import (
	"fmt"
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	kindDistance  = "distance"
	kindPieceCell = "piece-cell"
	maxHeuristics = 64
)

func (r *reader) heuristics(list *value, p *model.Puzzle) []Heuristic {
	// Tables can be checked only against a puzzle without faults.
	var distances [][]int
	if len(r.faults) == 0 {
		distances = p.PieceDistances()
	}
	byDistance := func(name string) Heuristic {
		return Heuristic{Heuristic: model.Heuristic{Name: name, PieceCell: distances}, Derived: true}
	}
	entries := r.array(list, "heuristics")
	if len(entries) == 0 {
		return []Heuristic{byDistance(manhattan)}
	}
	if len(entries) > maxHeuristics {
		r.fail(list, fmt.Sprintf("more than %d heuristics", maxHeuristics))
		return nil
	}
	var heuristics []Heuristic
	for _, entry := range entries {
		t := r.table(entry, "a heuristic")
		nameValue := t.required("name")
		name := r.name(nameValue, "name")
		if name == "auto" {
			r.fail(nameValue, `the name "auto" is kept for the command's own choice`)
		} else if name != "" && slices.ContainsFunc(heuristics, func(h Heuristic) bool { return h.Name == name }) {
			r.fail(nameValue, fmt.Sprintf("two heuristics are named %q", name))
		}
		switch kind := t.required("kind"); {
		case kind == nil:
			continue
		case kind.text == kindDistance:
			heuristics = append(heuristics, byDistance(name))
		case kind.text == kindPieceCell:
			table := r.pieceCellTable(t.required("table"), distances)
			heuristics = append(heuristics, Heuristic{Heuristic: model.Heuristic{Name: name, PieceCell: table}})
		default:
			r.fail(kind, fmt.Sprintf("kind must be %q or %q", kindDistance, kindPieceCell))
			continue
		}
		t.finish()
	}
	return heuristics
}

// pieceCellTable accepts no entry above the piece's own distance: each move
// shifts one tile, so a sum of such entries never overestimates.
func (r *reader) pieceCellTable(v *value, distances [][]int) [][]int {
	rows := r.array(v, "table")
	if v == nil || distances == nil {
		return nil
	}
	if len(rows) != len(distances) {
		r.fail(v, fmt.Sprintf("table has %d rows and needs %d, one for each piece from the blank on", len(rows), len(distances)))
		return nil
	}
	table := make([][]int, len(rows))
	for piece, row := range rows {
		table[piece] = r.integers(row, fmt.Sprintf("the row of piece %d", piece), len(distances), math.MaxInt32)
		for cell, entry := range table[piece] {
			if most := distances[piece][cell]; entry > most {
				r.fail(row.items[cell], fmt.Sprintf(
					"piece %d in cell %d has %d but can be home for %d: the heuristic could overestimate, and answers would not be optimal",
					piece, cell, entry, most))
			}
		}
	}
	return table
}
