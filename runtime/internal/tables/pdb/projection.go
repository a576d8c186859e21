package pdb

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// projection is the puzzle's operators, run backward on a pattern's placements.
type projection struct {
	twistIndex
	parts   []model.Part
	weights []int
	// arriving lists the operators that end at each site.
	arriving [][]reversal
	// additive is the pattern's. uniform is set when every step costs the same.
	additive, uniform bool
	scale             int
	// blankPart is the job's. Unless it is -1, there is one table for all sites.
	blankPart int
}

// reversal undoes an operator.
type reversal struct {
	site, cost int
	// By part and place: where the piece came from, and what undoes its twist.
	source, untwist [][]uint8
	// The payer's cell, before the move. Its part is -1 if the pattern has none there.
	payerPart, payerPlace int
}

func newProjection(j Job) *projection {
	puzzle := j.Puzzle
	unit, dearest := puzzle.CostRange()
	p := &projection{
		twistIndex: newTwistIndex(j.Pattern),
		parts:      j.Pattern.Parts,
		weights:    puzzle.Weights,
		arriving:   make([][]reversal, len(puzzle.Sites())),
		additive:   j.Pattern.Additive,
		uniform:    !j.Pattern.Additive && unit == dearest,
		scale:      j.Pattern.Scale,
		blankPart:  j.blankPart(),
	}
	for i := range puzzle.Operators {
		o := &puzzle.Operators[i]
		_, to := o.Sites()
		r := newReversal(o, p.parts)
		if p.blankPart >= 0 {
			r.site = 0
		}
		p.arriving[to] = append(p.arriving[to], r)
	}
	return p
}

func newReversal(o *model.Operator, parts []model.Part) reversal {
	from, _ := o.Sites()
	r := reversal{site: from, cost: o.Cost, payerPart: -1}
	back := o.Inverse()
	for i, part := range parts {
		source := make([]uint8, len(part.Cells))
		untwist := make([]uint8, len(part.Cells))
		for place, cell := range part.Cells {
			origin, by := back.Image(cell)
			source[place] = uint8(slices.Index(part.Cells, origin))
			untwist[place] = uint8(by)
		}
		r.source = append(r.source, source)
		r.untwist = append(r.untwist, untwist)
		if place := slices.Index(part.Cells, o.Payer()); place >= 0 {
			r.payerPart = i
			r.payerPlace = place
		}
	}
	return r
}

// price is what a move adds to an entry, given the piece of the pattern that pays for it, or -1.
func (p *projection) price(r *reversal, payer int) int {
	cost := r.cost
	if payer < 0 && p.additive {
		return 0
	}
	if payer >= 0 && p.weights != nil {
		cost *= p.weights[payer]
	}
	if p.scale > 1 {
		cost /= p.scale
	}
	return cost
}
