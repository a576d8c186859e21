// Package model holds a puzzle as plain data, with slow and obvious code for
// moving, estimating and searching. Every kernel is checked against it.
package model

import (
	"fmt"
	"slices"
)

const (
	// Blank is the piece that stands for the empty cell, in a puzzle with guards.
	Blank = 0
	// MaxCells is the size of the largest puzzle: a piece is one byte.
	MaxCells = 256
)

// State lists the piece in each cell, row by row. If the puzzle's pieces have
// orientations, the twist in each cell follows.
type State []uint8

// Puzzle is a goal and the operators that rearrange its cells.
type Puzzle struct {
	Name string
	// Width is the length of a row, for printing and for finding symmetries.
	Width int
	// Kinds divide the cells, in order. Nil is one kind without orientations.
	Kinds []Kind
	// Goal may hold a piece several times: those are identical.
	Goal State
	// Operators all have guards, or none has.
	Operators []Operator
	// Weights, by piece, multiply the cost of sliding it. Nil weighs all as 1.
	Weights []int
	// Targets, unless they are nil, are what a search must reach in place of Goal. Any one of them will do.
	// Goal still says which pieces there are, and is where scrambles start.
	Targets []Target
	// Notation may be empty.
	Notation Notation
}

// Kind is a run of cells whose pieces have so many orientations.
type Kind struct {
	Name         string
	Cells        int
	Orientations int
}

// Cells is the number of cells.
func (p *Puzzle) Cells() int {
	if p.Turns() > 1 {
		return len(p.Goal) / 2
	}
	return len(p.Goal)
}

// Height is the number of rows.
func (p *Puzzle) Height() int { return p.Cells() / p.Width }

// Turns is the most orientations that a piece has.
func (p *Puzzle) Turns() int {
	turns := 1
	for _, kind := range p.Kinds {
		turns = max(turns, kind.Orientations)
	}
	return turns
}

// Orientations is the number of ways that a piece can lie in a cell.
func (p *Puzzle) Orientations(cell int) int {
	for _, kind := range p.Kinds {
		if cell < kind.Cells {
			return kind.Orientations
		}
		cell -= kind.Cells
	}
	return 1
}

// Pieces lists the puzzle's pieces, rising, each once.
func (p *Puzzle) Pieces() []uint8 {
	return slices.Compact(slices.Sorted(slices.Values(p.Goal[:p.Cells()])))
}

// Distinct reports whether no two pieces are identical.
func (p *Puzzle) Distinct() bool { return len(p.Pieces()) == p.Cells() }

// Guarded reports whether the puzzle has a blank that decides which operators apply.
func (p *Puzzle) Guarded() bool { return p.Operators[0].Guard != NoGuard }

// Sliding reports whether every operator slides one tile into the blank.
func (p *Puzzle) Sliding() bool {
	return p.Turns() == 1 && !slices.ContainsFunc(p.Operators, func(o Operator) bool { return !o.Slides() })
}

// Cost is what an operator costs in state s.
func (p *Puzzle) Cost(o *Operator, s State) int {
	if p.Weights == nil {
		return o.Cost
	}
	return o.Cost * p.Weights[s[o.Target()]]
}

// Site is what decides the operators that apply in s: the blank's cell, or 0 in
// a puzzle without guards.
func (p *Puzzle) Site(s State) int {
	if p.Guarded() {
		return s.BlankCell()
	}
	return 0
}

// Sites lists the operators that apply at each site.
func (p *Puzzle) Sites() [][]int {
	sites := make([][]int, 1)
	if p.Guarded() {
		sites = make([][]int, p.Cells())
	}
	for i := range p.Operators {
		from, _ := p.Operators[i].Sites()
		sites[from] = append(sites[from], i)
	}
	return sites
}

// Orbits divides the cells into the sets that pieces never leave, each rising.
func (p *Puzzle) Orbits() [][]int {
	lowest := make([]int, p.Cells())
	for cell := range lowest {
		lowest[cell] = cell
	}
	find := func(cell int) int {
		for lowest[cell] != cell {
			cell = lowest[cell]
		}
		return cell
	}
	for _, o := range p.Operators {
		for _, cycle := range o.Cycles {
			for _, cell := range cycle {
				a := find(cell)
				b := find(cycle[0])
				lowest[max(a, b)] = min(a, b)
			}
		}
	}
	orbits := make([][]int, p.Cells())
	for cell := range lowest {
		orbits[find(cell)] = append(orbits[find(cell)], cell)
	}
	return slices.DeleteFunc(orbits, func(orbit []int) bool { return orbit == nil })
}

// Replay applies moves, given by name, and returns where they end and their cost.
func (p *Puzzle) Replay(start State, moves []string) (end State, cost int, err error) {
	end = slices.Clone(start)
	next := make(State, len(start))
	for i, name := range moves {
		o := p.named(name, end)
		if o == nil {
			return nil, 0, fmt.Errorf("move %d, %q, is not possible there", i+1, name)
		}
		cost += p.Cost(o, end)
		o.ApplyInto(next, end)
		end, next = next, end
	}
	return end, cost, nil
}

// named is the operator of that name that applies in s, or nil.
func (p *Puzzle) named(name string, s State) *Operator {
	for i := range p.Operators {
		if o := &p.Operators[i]; o.Applies(s) && o.Name == name {
			return o
		}
	}
	return nil
}
