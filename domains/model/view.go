package model

import "slices"

// View turns a search for another goal into a search for the puzzle's own, by
// a symmetry of the board and a renaming of the pieces.
type View struct {
	// Cells and Pieces give what each cell and piece becomes.
	Cells  []int
	Pieces []uint8
	// twists is what is added to each piece's twist, if the puzzle has any.
	twists []Twist
	// original[i] is the operator that becomes operator i.
	original []int
}

// ViewOf returns the view for goal, or false if there is none: no symmetry takes
// its blank to the cell where the puzzle's goal has it, or its pieces cannot be
// renamed to match.
func (p *Puzzle) ViewOf(goal State) (View, bool) {
	for turn := range turns {
		if view, ok := p.view(turn, goal); ok {
			return view, true
		}
	}
	return View{}, false
}

// Symmetries lists the views that leave the goal as it is, other than doing nothing.
func (p *Puzzle) Symmetries() []View {
	var views []View
	for turn := 1; turn < turns; turn++ {
		view, ok := p.view(turn, p.Goal)
		if ok && !slices.IsSorted(view.Cells) && !slices.ContainsFunc(views, func(v View) bool { return slices.Equal(v.Cells, view.Cells) }) {
			views = append(views, view)
		}
	}
	return views
}

func (p *Puzzle) view(turn int, goal State) (View, bool) {
	v, cells := View{Cells: p.turned(turn), Pieces: make([]uint8, MaxCells)}, p.Cells()
	if v.Cells == nil || p.Guarded() && v.Cells[goal.BlankCell()] != p.Goal.BlankCell() {
		return v, false
	}
	if p.Turns() > 1 {
		v.twists = make([]Twist, MaxCells)
	}
	var named, taken [MaxCells]bool
	for cell, piece := range goal[:cells] {
		name, of := p.Goal[v.Cells[cell]], p.Orientations(cell)
		if !named[piece] && (taken[name] || p.Weights != nil && p.Weights[piece] != p.Weights[name]) {
			return v, false
		}
		named[piece], taken[name], v.Pieces[piece] = true, true, name
		if v.twists != nil {
			v.twists[piece] = Twist{By: (p.Goal.Twist(cell, cells) - goal.Twist(cell, cells) + of) % of, Of: of}
		}
	}
	v.original = p.originals(v.Cells)
	return v, v.original != nil && slices.Equal(v.State(goal), p.Goal)
}

// State is s as the puzzle sees it.
func (v *View) State(s State) State {
	seen, cells := make(State, len(s)), len(v.Cells)
	for cell, to := range v.Cells {
		if seen[to] = v.Pieces[s[cell]]; v.twists != nil {
			twist := v.twists[s[cell]]
			seen[cells+to] = uint8((int(s[cells+cell]) + twist.By) % twist.Of)
		}
	}
	return seen
}

// Operator is the operator that does to the original state what the given one
// does to the state in view.
func (v *View) Operator(inView int) int { return v.original[inView] }

// StandardGoal is the one goal that stands for all those that a view maps onto
// this one, so that they share a kernel.
func (p *Puzzle) StandardGoal(goal State) State {
	if !p.Sliding() || !p.Distinct() || p.Weights != nil {
		return goal
	}
	blank := goal.BlankCell()
	for turn := range turns {
		if cells := p.turned(turn); cells != nil && p.originals(cells) != nil {
			blank = min(blank, cells[goal.BlankCell()])
		}
	}
	return slices.Insert(p.Pieces()[1:], blank, Blank)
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

// originals gives, for each operator, the one of equal cost that a map of the
// cells takes to it. It is nil if the map is no symmetry.
func (p *Puzzle) originals(cells []int) []int {
	original := make([]int, len(p.Operators))
	if slices.IsSorted(cells) {
		for i := range original {
			original[i] = i
		}
		return original
	}
	if !p.Sliding() {
		return nil
	}
	sites := p.Sites()
	for i, o := range p.Operators {
		candidates := sites[cells[o.Guard]]
		found := slices.IndexFunc(candidates, func(j int) bool {
			return p.Operators[j].Target() == cells[o.Target()] && p.Operators[j].Cost == o.Cost
		})
		if found < 0 {
			return nil
		}
		original[candidates[found]] = i
	}
	return original
}
