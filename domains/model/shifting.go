package model

import "slices"

// Shifting reports whether every operator is a slide, or does at once what several of the puzzle's slides do in a
// row, as when a whole row of tiles is pushed along. A puzzle that is [Puzzle.Sliding] is one of these.
func (p *Puzzle) Shifting() bool {
	if p.Turns() > 1 || !p.Guarded() {
		return false
	}
	var joined [MaxCells][]int
	for i := range p.Operators {
		if o := &p.Operators[i]; o.Slides() {
			joined[o.Guard] = append(joined[o.Guard], o.Target())
		}
	}
	for i := range p.Operators {
		o := &p.Operators[i]
		if len(o.Cycles) != 1 || !slices.Contains(o.Cycles[0], o.Guard) {
			return false
		}
		for _, cell := range o.Cycles[0] {
			// A tile goes the opposite way to the blank.
			if to, _ := o.Image(cell); cell != o.Guard && !slices.Contains(joined[to], cell) {
				return false
			}
		}
	}
	return true
}

// mapsTo reports whether a map of the cells makes one operator of a shifting puzzle into another.
func (o *Operator) mapsTo(other *Operator, cells []int) bool {
	differs := func(cell int) bool {
		to, _ := o.Image(cell)
		image, _ := other.Image(cells[cell])
		return image != cells[to]
	}
	return o.Cost == other.Cost && !slices.ContainsFunc(o.Cycles[0], differs)
}
