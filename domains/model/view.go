package model

import "slices"

// View turns a search for another goal into a search for the puzzle's own, by
// a symmetry of the board and a renumbering of the tiles.
type View struct {
	symmetry
	pieces []uint8
}

// symmetry is a map of the cells that takes each operator to one of equal cost.
type symmetry struct {
	cells []int
	// original[i] is the operator that the map takes to operator i.
	original []int
}

// ViewOf returns the view for goal, or false when no symmetry takes its blank
// to the cell where the puzzle's goal has it.
func (p *Puzzle) ViewOf(goal State) (View, bool) {
	for turn := range turns {
		cells := p.turned(turn)
		if cells == nil || cells[goal.BlankCell()] != p.Goal.BlankCell() {
			continue
		}
		if s, ok := p.symmetry(cells); ok {
			view := View{symmetry: s, pieces: make([]uint8, p.Cells())}
			for cell, piece := range goal {
				view.pieces[piece] = p.Goal[cells[cell]]
			}
			return view, true
		}
	}
	return View{}, false
}

// State is s as the puzzle sees it.
func (v View) State(s State) State {
	seen := make(State, len(s))
	for cell, piece := range s {
		seen[v.cells[cell]] = v.pieces[piece]
	}
	return seen
}

// Operator is the operator that does to the original state what the given one
// does to the state in view.
func (v View) Operator(inView int) int { return v.original[inView] }

// StandardGoal is the one goal that stands for all those that a view maps onto
// this one, so that they share a kernel.
func (p *Puzzle) StandardGoal(goal State) State {
	blank := goal.BlankCell()
	for turn := range turns {
		if cells := p.turned(turn); cells != nil {
			if _, ok := p.symmetry(cells); ok {
				blank = min(blank, cells[goal.BlankCell()])
			}
		}
	}
	return InOrder(p.Cells(), blank)
}

// A turn is a set of these flips: together they give a square's eight symmetries.
const (
	flipColumns = 1 << iota
	flipRows
	transpose
	turns
)

// turned maps each cell through a turn, or is nil if the board's outline changes.
func (p *Puzzle) turned(turn int) []int {
	if turn&transpose != 0 && p.Width != p.Height() {
		return nil
	}
	cells := make([]int, p.Cells())
	for cell := range cells {
		x, y := cell%p.Width, cell/p.Width
		if turn&flipColumns != 0 {
			x = p.Width - 1 - x
		}
		if turn&flipRows != 0 {
			y = p.Height() - 1 - y
		}
		if turn&transpose != 0 {
			x, y = y, x
		}
		cells[cell] = y*p.Width + x
	}
	return cells
}

func (p *Puzzle) symmetry(cells []int) (symmetry, bool) {
	s := symmetry{cells: cells, original: make([]int, len(p.Operators))}
	byGuard := p.byGuard()
	for i, o := range p.Operators {
		candidates := byGuard[cells[o.Guard]]
		found := slices.IndexFunc(candidates, func(j int) bool {
			return p.Operators[j].Target() == cells[o.Target()] && p.Operators[j].Cost == o.Cost
		})
		if found < 0 {
			return symmetry{}, false
		}
		s.original[candidates[found]] = i
	}
	return s, true
}
