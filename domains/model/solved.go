package model

import (
	"iter"
	"slices"
)

// WantedStates yields states that meet [Puzzle.Wanted]: one for each way in which some pieces can lie in those,
// and the blank. A state is valid only until the next.
func (p *Puzzle) WantedStates(pieces []uint8) iter.Seq[State] {
	return p.statesMeeting(p.Wanted(), p.Goal, pieces)
}

// WantedContents lists, by cell, each piece*Turns + twist that it may hold in a state that meets [Puzzle.Wanted].
func (p *Puzzle) WantedContents() [][]int {
	wanted := p.Wanted()
	contents := make([][]int, len(wanted))
	for _, orbit := range p.Orbits() {
		free := p.freePieces(wanted, orbit)
		for _, cell := range orbit {
			w := wanted[cell]
			if w.Pieces == nil {
				w.Pieces = free
			}
			for _, piece := range w.Pieces {
				for twist := w.Twist; twist < p.Orientations(cell); twist += w.Modulus {
					contents[cell] = append(contents[cell], int(piece)*p.Turns()+twist)
				}
			}
		}
	}
	return contents
}

// SolvedStates yields the states that a search may end in, and that have in each orbit what Goal has there, if
// that can be. One that meets several targets comes several times. A state is valid only until the next.
func (p *Puzzle) SolvedStates() iter.Seq[State] {
	return func(yield func(State) bool) {
		if p.Targets == nil {
			yield(p.Goal)
			return
		}
		orbits := p.Orbits()
		for _, t := range p.Targets {
			for s := range p.statesMeeting(p.withModuli(t), p.meeting(t, orbits), p.Pieces()) {
				if !yield(s) {
					return
				}
			}
		}
	}
}

// AnySolved is a state that a search may end in: Goal, if that is one.
func (p *Puzzle) AnySolved() State {
	if p.Solved(p.Goal) {
		return p.Goal
	}
	return p.meeting(p.Targets[0], p.Orbits())
}

// statesMeeting rearranges a state that meets a target within its orbits.
func (p *Puzzle) statesMeeting(t Target, example State, pieces []uint8) iter.Seq[State] {
	return func(yield func(State) bool) {
		d := dealer{puzzle: p, target: t, pieces: p.Pieces(), state: slices.Clone(example), yield: yield}
		d.sites = p.Sites()
		d.left = make([]*[MaxCells]int, len(t))
		for _, orbit := range p.Orbits() {
			copies := example.copiesIn(orbit)
			for _, cell := range orbit {
				d.left[cell] = &copies
			}
		}
		for _, piece := range pieces {
			d.seen[piece] = true
		}
		d.deal(t.strictestFirst())
	}
}

// strictestFirst orders the cells: those that want certain pieces, then those that want a twist, then the rest.
func (t Target) strictestFirst() []int {
	var named, twisted, free []int
	for cell, w := range t {
		switch {
		case w.Pieces != nil:
			named = append(named, cell)
		case w.Modulus > 1:
			twisted = append(twisted, cell)
		default:
			free = append(free, cell)
		}
	}
	return slices.Concat(named, twisted, free)
}

// dealer gives each cell in turn every content that it accepts.
type dealer struct {
	puzzle *Puzzle
	target Target
	pieces []uint8
	sites  [][]int
	// seen are the pieces whose places and twists make a difference.
	seen [MaxCells]bool
	// left has, by cell, the pieces of its orbit that are still to be dealt.
	left  []*[MaxCells]int
	state State
	yield func(State) bool
}

// deal reports whether more states are wanted.
func (d *dealer) deal(cells []int) bool {
	if len(cells) == 0 {
		return d.yield(d.state)
	}
	cell := cells[0]
	triedUnseen := false
	for _, piece := range d.pieces {
		blank := piece == Blank && d.puzzle.Guarded()
		unseen := !d.seen[piece] && !blank
		stranded := blank && len(d.sites[cell]) == 0
		if d.left[cell][piece] == 0 || !d.target[cell].takes(piece) || stranded || unseen && triedUnseen {
			continue
		}
		triedUnseen = triedUnseen || unseen
		d.state[cell] = piece
		d.left[cell][piece]--
		more := d.twist(cells)
		d.left[cell][piece]++
		if !more {
			return false
		}
	}
	return true
}

// twist goes on with each twist that the first of some cells accepts.
func (d *dealer) twist(cells []int) bool {
	cell := cells[0]
	w := d.target[cell]
	for twist := w.Twist; twist < d.puzzle.Orientations(cell); twist += w.Modulus {
		if len(d.state) > len(d.target) {
			d.state[len(d.target)+cell] = uint8(twist)
		}
		if !d.deal(cells[1:]) {
			return false
		}
		if !d.seen[d.state[cell]] {
			break
		}
	}
	return true
}
