package symmetry

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// move is an operator by cell: where its piece goes, and by how much it is twisted.
type move struct {
	cost   int
	to, by []int
}

func newMove(p *model.Puzzle, o *model.Operator) move {
	m := move{cost: o.Cost, to: make([]int, p.Cells()), by: make([]int, p.Cells())}
	for cell := range m.to {
		m.to[cell] = cell
	}
	for _, cycle := range o.Cycles {
		for i, cell := range cycle {
			m.to[cell] = cycle[(i+1)%len(cycle)]
		}
	}
	for cell, twist := range o.Twists {
		m.by[cell] = twist.By
	}
	return m
}

func (m move) key() string { return fmt.Sprint(m.cost, m.to, m.by) }

func (m move) then(next move) move {
	both := move{to: make([]int, len(m.to)), by: make([]int, len(m.to))}
	for cell, via := range m.to {
		both.to[cell] = next.to[via]
		both.by[cell] = m.by[cell] + next.by[via]
	}
	return both
}

// shape is a hash, never 0, of what no symmetry changes: the cost, and the length and net twist of each cycle.
func (m move) shape(p *model.Puzzle) uint64 {
	shape := mix(uint64(m.cost))
	var seen [model.MaxCells]bool
	for first := range m.to {
		var length, twist int
		for cell := first; !seen[cell]; cell = m.to[cell] {
			seen[cell] = true
			length++
			twist += m.by[cell]
		}
		if length == 0 {
			continue
		}
		orientations := p.Orientations(first)
		eitherWay := min(modulo(twist, orientations), modulo(-twist, orientations))
		shape += mix(uint64(length<<40 | orientations<<32 | eitherWay))
	}
	return shape | 1
}

// mix scatters the bits of a number, so that a sum of several tells them apart.
func mix(n uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	n *= odd
	n ^= n >> 29
	return n * odd
}

// Irreversible gives an operator that no operator undoes, or nil if there is none.
func Irreversible(p *model.Puzzle) *model.Operator {
	for i := range p.Operators {
		o := &p.Operators[i]
		if !slices.ContainsFunc(p.Operators, func(back model.Operator) bool { return back.Undoes(o) }) {
			return o
		}
	}
	return nil
}
