package model

import "slices"

// View turns a search for another goal into a search for the puzzle's own, by
// a symmetry of the board and a renaming of the pieces.
type View struct {
	// Cells and Pieces give what each cell and piece becomes.
	Cells  []int
	Pieces []uint8
	// twists has, by cell and piece, what is added to the twist there. It is nil without orientations.
	// The cells of an orbit share a row: a number that occurs in two orbits is two different pieces.
	twists []*[MaxCells]Twist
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
		known := slices.ContainsFunc(views, func(v View) bool { return slices.Equal(v.Cells, view.Cells) })
		if ok && !known && !slices.IsSorted(view.Cells) {
			views = append(views, view)
		}
	}
	return views
}

func (p *Puzzle) view(turn int, goal State) (View, bool) {
	v := View{Cells: p.turned(turn)}
	if p.Loose() && (turn != 0 || !slices.Equal(goal, p.Goal)) {
		return v, false
	}
	if v.Cells == nil || p.Guarded() && v.Cells[goal.BlankCell()] != p.Goal.BlankCell() {
		return v, false
	}
	v.Pieces = p.renaming(goal, v.Cells)
	v.original = p.originals(v.Cells)
	if v.Pieces == nil || v.original == nil {
		return v, false
	}
	if p.Turns() > 1 {
		v.twists = p.retwisting(goal)
	}
	return v, slices.Equal(v.State(goal), p.Goal)
}

// renaming gives each piece of goal the name of the one that the puzzle's own goal has in its new cell.
// It is nil if two would get one name, or a piece another weight.
func (p *Puzzle) renaming(goal State, cells []int) []uint8 {
	names := make([]uint8, MaxCells)
	var named, taken [MaxCells]bool
	for cell, to := range cells {
		piece := goal[cell]
		if named[piece] {
			continue
		}
		name := p.Goal[to]
		if taken[name] || p.Weights != nil && p.Weights[piece] != p.Weights[name] {
			return nil
		}
		names[piece] = name
		named[piece] = true
		taken[name] = true
	}
	return names
}

// retwisting gives each piece of goal the twist that the puzzle's own goal has in its cell.
func (p *Puzzle) retwisting(goal State) []*[MaxCells]Twist {
	cells := p.Cells()
	twists := make([]*[MaxCells]Twist, cells)
	for _, orbit := range p.Orbits() {
		of := p.Orientations(orbit[0])
		row := new([MaxCells]Twist)
		for piece := range row {
			row[piece].Of = of
		}
		for _, cell := range orbit {
			row[goal[cell]].By = (p.Goal.Twist(cell, cells) - goal.Twist(cell, cells) + of) % of
			twists[cell] = row
		}
	}
	return twists
}

// State is s as the puzzle sees it.
func (v *View) State(s State) State {
	seen := make(State, len(s))
	cells := len(v.Cells)
	for cell, to := range v.Cells {
		seen[to] = v.Pieces[s[cell]]
		if v.twists != nil {
			twist := v.twists[cell][s[cell]]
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
	if !p.Shifting() || !p.Distinct() || p.Weights != nil {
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
		x := cell % p.Width
		y := cell / p.Width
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
	if !p.Shifting() {
		return nil
	}
	// Two slides may join the same cells, so each is crossed off once it is matched.
	unmatched := p.Sites()
	for i, o := range p.Operators {
		candidates := unmatched[cells[o.Guard]]
		found := slices.IndexFunc(candidates, func(j int) bool { return o.mapsTo(&p.Operators[j], cells) })
		if found < 0 {
			return nil
		}
		original[candidates[found]] = i
		unmatched[cells[o.Guard]] = slices.Delete(candidates, found, found+1)
	}
	return original
}
