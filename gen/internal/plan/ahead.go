package plan

import (
	"fmt"
	"iter"
	"slices"
)

// AheadName is the most slack that any child of the child has. As a signed number it is negative if the child is a
// dead end, whose children are all over the bound.
const AheadName = "ahead"

// LooksAhead reports whether a block counts the children of a dead end at once, and does not store it.
// A third of the nodes are dead ends, and a look at their neighbours costs less than storing them.
func (p *Plan) LooksAhead() bool {
	// A history would have to be followed for each of them, and lines read again.
	return p.gridLike() && p.Layout.UnitSteps && p.Layout.History == 0 && !p.hasLines()
}

// gridLike reports whether the puzzle slides, and a node has no more children than on a grid.
// With more, few nodes are dead ends, and a small pop already has many children.
func (p *Plan) gridLike() bool {
	const mostChildren = 3
	return p.sliding && p.Automaton.Branching() <= mostChildren
}

// lookAhead gives a move its Ahead. Each step is 0 or 1, so the least is 1 only if all are.
func (p *Plan) lookAhead(m *Move, operator int, w *writer) {
	allAway := constant(^uint32(0))
	for next, cell := range p.onward(operator) {
		allAway = p.signOfStep(w, next, p.Layout.Cells[cell], fmt.Sprint("cell", cell)).with(And, allAway)
		m.Onward++
	}
	w.let(AheadName, variable(SlackName).with(Sub, allAway.by(Shr, wordBits-1)))
	earlier := Block{
		Loads: slices.Concat(m.Filter.Loads, m.Build.Loads),
		Lets:  slices.Concat(m.Filter.Lets, m.Build.Lets),
	}
	m.Ahead = w.block(earlier, AheadName)
}

// onward yields each slide that may follow one, and the cell that its tile is in before either.
func (p *Plan) onward(operator int) iter.Seq2[int, int] {
	o := &p.Puzzle.Operators[operator]
	return func(yield func(next, cell int) bool) {
		for _, phase := range p.Automaton.Phases[p.Automaton.First[operator]].Next {
			next := p.Automaton.Phases[phase].Operator
			cell := p.Puzzle.Operators[next].Target()
			if cell == o.Guard {
				cell = o.Target()
			}
			if !yield(next, cell) {
				return
			}
		}
	}
}
