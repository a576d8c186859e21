package classes

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/symmetry"
)

// MostGroups leaves a word room for an entry beside a bit for each group of operators.
const MostGroups = 24

// Lookup is one reading of the table: of a state or its inverse, through a symmetry.
type Lookup struct {
	Inverse bool
	// Idle has the groups of the operators that leave the abstract goal as it is, in this view. If the entry is h,
	// a solution that ends with one of them has more than h moves. For an inverse, so has one that starts with one.
	Idle uint32

	turns int
	// spots is by cell, and then by piece*turns + twist.
	spots [][]Spot
}

// Spot is where the content of a cell shows in an abstract state, and as what.
type Spot struct {
	Shows           bool
	Position, Digit uint8
}

// Spot says what the lookup makes of a cell's content.
func (l *Lookup) Spot(cell int, piece uint8, twist int) Spot {
	return l.spots[cell][int(piece)*l.turns+twist]
}

// AllGroups has the bit of every group.
func (t *Table) AllGroups() (all uint32) {
	for _, group := range t.Groups {
		all |= group
	}
	return all
}

// chooseLookups takes the map of each symmetry, or nil for one that does not keep the pattern.
func (t *Table) chooseLookups(group []symmetry.Symmetry, keeping []Map) {
	idle := make([]bool, len(t.puzzle.Operators))
	moved := make([]uint8, t.Digits)
	for operator := range idle {
		t.forward(operator).Apply(moved, t.Goal)
		idle[operator] = slices.Equal(moved, t.Goal)
	}
	var keeps []bool
	for _, m := range keeping {
		keeps = append(keeps, m != nil)
	}
	views := ChooseViews(group, symmetry.Products(group), keeps, idle, max(t.Views, 1))
	idleGroups := t.groupOperators(views)

	sides := []bool{false}
	if t.Inverse {
		sides = append(sides, true)
	}
	for _, inverse := range sides {
		var side []Lookup
		for number, view := range views {
			lookup := t.newLookup(&group[view.Symmetry], inverse)
			lookup.Idle = idleGroups[number]
			side = append(side, lookup)
		}
		t.Sides = append(t.Sides, side)
	}
}

// View is a symmetry to read a table through, and whether each operator is idle then.
type View struct {
	Symmetry int
	Idle     []bool
}

// ChooseViews picks up to so many symmetries that give different entries. Each next one is the one whose idle
// operators have been idle least so far, which also makes it the least like the others.
func ChooseViews(group []symmetry.Symmetry, products [][]int, keeps, idle []bool, most int) []View {
	var views []View
	served := make([]bool, len(group))
	worth := slices.Repeat([]float64{1}, len(idle))
	for len(views) < most && slices.Contains(served, false) {
		view := View{Symmetry: mostWorth(group, served, idle, worth)}
		for operator, image := range group[view.Symmetry].Operators {
			view.Idle = append(view.Idle, idle[image])
			if idle[image] {
				worth[operator] /= 2
			}
		}
		for number, product := range products[view.Symmetry] {
			served[product] = served[product] || keeps[number]
		}
		views = append(views, view)
	}
	return views
}

func mostWorth(group []symmetry.Symmetry, served, idle []bool, worth []float64) (best int) {
	most := -1.0
	for number, s := range group {
		total := 0.0
		for operator, image := range s.Operators {
			if idle[image] {
				total += worth[operator]
			}
		}
		if !served[number] && total > most {
			best = number
			most = total
		}
	}
	return best
}

// groupOperators fills in the groups, and gives those that are idle in each view. If there are too many, the
// last takes all the other operators, and is idle only where they all are.
func (t *Table) groupOperators(views []View) (idleGroups []uint32) {
	var known []uint32
	for operator := range t.puzzle.Operators {
		var idleIn uint32
		for number, view := range views {
			if view.Idle[operator] {
				idleIn |= 1 << number
			}
		}
		if !slices.Contains(known, idleIn) {
			known = append(known, idleIn)
		}
		t.Groups = append(t.Groups, 1<<min(slices.Index(known, idleIn), MostGroups-1))
	}
	for _, view := range views {
		groups := t.AllGroups()
		for operator, idle := range view.Idle {
			if !idle {
				groups &^= t.Groups[operator]
			}
		}
		idleGroups = append(idleGroups, groups)
	}
	return idleGroups
}

func (t *Table) newLookup(s *symmetry.Symmetry, inverse bool) Lookup {
	p := t.puzzle
	l := Lookup{Inverse: inverse, turns: p.Turns(), spots: make([][]Spot, p.Cells())}
	for _, orbit := range p.Orbits() {
		for _, cell := range orbit {
			l.spots[cell] = make([]Spot, contents(p))
			t.eachContent(orbit, func(piece uint8, twist int) {
				l.spots[cell][int(piece)*l.turns+twist] = t.spot(s, inverse, cell, piece, twist)
			})
		}
	}
	return l
}

func (t *Table) spot(s *symmetry.Symmetry, inverse bool, cell int, piece uint8, twist int) Spot {
	if inverse {
		cell, piece, twist = t.inverted(cell, piece, twist)
	}
	to := s.Cells[cell]
	part := t.partOf[to]
	if part == nil {
		return Spot{}
	}
	return Spot{Shows: true, Position: uint8(t.positions[to]), Digit: part.digit(s.Content(cell, piece, twist))}
}

// inverted goes from a state to its inverse. There the piece that belongs in a cell lies in the home of the
// piece that is in that cell, twisted the other way.
func (t *Table) inverted(cell int, piece uint8, twist int) (home int, owner uint8, back int) {
	goal := t.puzzle.Goal
	cells := t.puzzle.Cells()
	home = slices.Index(goal, piece)
	orientations := t.puzzle.Orientations(cell)
	back = goal.Twist(home, cells) + goal.Twist(cell, cells) + orientations - twist
	return home, goal[cell], back % orientations
}

// MostAlike counts the largest set of different pieces in one orbit that no view tells apart, or sees the twists of.
func (t *Table) MostAlike() (most int) {
	for _, orbit := range t.puzzle.Orbits() {
		alike := map[string]int{}
		var counted [model.MaxCells]bool
		for _, cell := range orbit {
			piece := t.puzzle.Goal[cell]
			looks, twisted := t.looks(cell, piece)
			if !counted[piece] && !twisted {
				counted[piece] = true
				alike[looks]++
				most = max(most, alike[looks])
			}
		}
	}
	return most
}

// looks has a piece's class in each view that sees its orbit, and says whether any keeps its twist.
func (t *Table) looks(cell int, piece uint8) (looks string, twisted bool) {
	var classes []byte
	for _, l := range t.Sides[0] {
		spot := l.Spot(cell, piece, 0)
		for _, part := range t.Parts {
			if spot.Shows && part.Has(int(spot.Position)) {
				class := part.ClassOf[spot.Digit]
				classes = append(classes, class)
				twisted = twisted || part.Classes[class].Oriented
			}
		}
	}
	return string(classes), twisted
}
