// Package model holds a puzzle as plain data, with slow and obvious code for
// moving, estimating and searching. Every kernel is checked against it.
package model

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// Blank is the piece that stands for the empty cell.
	Blank = 0
	// MaxCells is the size of the largest puzzle: a piece is one byte.
	MaxCells = 256
)

// State lists the piece in each cell, row by row.
type State []uint8

// Puzzle is a goal and the operators that rearrange its cells.
type Puzzle struct {
	Name string
	// Width is the length of a row, for printing and for finding symmetries.
	Width     int
	Goal      State
	Operators []Operator
}

// Operator is one way to rearrange the cells. Operators whose guards differ
// may share a name: "U" is one operator for each cell the blank can go up from.
type Operator struct {
	Name string
	Cost int
	// Guard is the cell that must hold the blank.
	Guard int
	// Cycles send the piece in each listed cell to the next one listed.
	Cycles [][]int
}

// Slide is the operator that takes the blank from one cell to another.
func Slide(name string, cost, from, to int) Operator {
	return Operator{Name: name, Cost: cost, Guard: from, Cycles: [][]int{{from, to}}}
}

// Applies reports whether the operator's guard holds in s.
func (o *Operator) Applies(s State) bool { return s[o.Guard] == Blank }

// Apply returns the state that the operator makes of s.
func (o *Operator) Apply(s State) State {
	next := make(State, len(s))
	o.ApplyInto(next, s)
	return next
}

// ApplyInto is Apply into a state that does not overlap s.
func (o *Operator) ApplyInto(next, s State) {
	copy(next, s)
	for _, cycle := range o.Cycles {
		from := cycle[len(cycle)-1]
		for _, to := range cycle {
			next[to] = s[from]
			from = to
		}
	}
}

// Target is the cell where the operator leaves the blank.
func (o *Operator) Target() int {
	for _, cycle := range o.Cycles {
		if i := slices.Index(cycle, o.Guard); i >= 0 {
			return cycle[(i+1)%len(cycle)]
		}
	}
	return o.Guard
}

// Cells is the number of cells.
func (p *Puzzle) Cells() int { return len(p.Goal) }

// Height is the number of rows.
func (p *Puzzle) Height() int { return p.Cells() / p.Width }

// Replay applies moves, given by name, and returns where they end and their cost.
func (p *Puzzle) Replay(start State, moves []string) (end State, cost int, err error) {
	end = start
	for i, name := range moves {
		found := slices.IndexFunc(p.Operators, func(o Operator) bool { return o.Applies(end) && o.Name == name })
		if found < 0 {
			return nil, 0, fmt.Errorf("move %d, %q, is not possible there", i+1, name)
		}
		end = p.Operators[found].Apply(end)
		cost += p.Operators[found].Cost
	}
	return end, cost, nil
}

// BlankCell is the cell that holds the blank, or -1.
func (s State) BlankCell() int { return slices.Index(s, Blank) }

// String writes the state as a line of numbers.
func (s State) String() string { return strings.Trim(fmt.Sprintf("%d", []uint8(s)), "[]") }

// byGuard lists, for each cell, the operators that apply with the blank there.
func (p *Puzzle) byGuard() [][]int {
	lists := make([][]int, p.Cells())
	for i, o := range p.Operators {
		lists[o.Guard] = append(lists[o.Guard], i)
	}
	return lists
}
