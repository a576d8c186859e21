package model

import "slices"

// aim simplifies a puzzle without targets for one target, which has its moduli.
func (p *Puzzle) aim(t Target, orbits [][]int) Aim {
	whole := p.meeting(t, orbits)
	a := Aim{Puzzle: *p, Target: t, orbits: orbits}
	a.Puzzle.Goal = whole
	a.Puzzle.Notation = Notation{}
	if p.onlyState(t, whole, orbits) {
		return a
	}
	a.names = make([]*[MaxCells]uint8, len(t))
	for _, orbit := range orbits {
		names := p.mergedNames(t, whole, orbit)
		for _, cell := range orbit {
			a.names[cell] = names
		}
	}
	a.Puzzle.dropOrientations(t, orbits)
	a.Puzzle.Goal = a.rename(whole)
	if p.Weights != nil {
		a.Puzzle.Weights = p.Weights[:1+int(slices.Max(a.Puzzle.Goal))]
	}
	renamed := slices.Clone(t)
	for cell, w := range t {
		if w.Pieces != nil {
			renamed[cell].Pieces = w.Pieces[:1]
		}
	}
	a.Puzzle.Targets = []Target{renamed}
	return a
}

// onlyState reports whether a state is the one that meets a target.
func (p *Puzzle) onlyState(t Target, s State, orbits [][]int) bool {
	// The piece in an open cell of one orbit could be that of another's, in a state that Goal does not lead to.
	var free []uint8
	for cell, w := range t {
		if len(w.Pieces) > 1 {
			return false
		}
		if w.Pieces == nil {
			free = append(free, s[cell])
		}
	}
	twistsLoose := func(orbit []int) bool { return p.twistsLoose(t, orbit) }
	return len(slices.Compact(free)) <= 1 && !slices.ContainsFunc(orbits, twistsLoose)
}

// meeting makes a state that meets a target, and has in each orbit what Goal has there, if that can be.
func (p *Puzzle) meeting(t Target, orbits [][]int) State {
	if t.Holds(p.Goal) {
		return p.Goal
	}
	s := make(State, len(p.Goal))
	filled := make([]bool, len(t))
	left := p.copies()
	fill := func(cells []int, supply *[MaxCells]int, open bool) {
		for _, cell := range cells {
			if filled[cell] || open != (t[cell].Pieces == nil) {
				continue
			}
			for piece := range supply {
				if !filled[cell] && supply[piece] > 0 && left[piece] > 0 && t[cell].takes(uint8(piece)) {
					s[cell] = uint8(piece)
					filled[cell] = true
					supply[piece]--
					left[piece]--
				}
			}
		}
	}
	local := make([][MaxCells]int, len(orbits))
	for i, orbit := range orbits {
		local[i] = p.Goal.copiesIn(orbit)
	}
	if home := p.openHome(t); home != noCell {
		filled[home] = true
		left[Blank]--
	}
	// Cells that want certain pieces choose first, and each looks in its own orbit first.
	anywhere := p.copies()
	for _, open := range []bool{false, true} {
		for i, orbit := range orbits {
			fill(orbit, &local[i], open)
		}
		fill(slices.Concat(orbits...), &anywhere, open)
	}
	for cell := range s[len(t):] {
		s[len(t)+cell] = uint8(t[cell].Twist)
	}
	return s
}

// openHome is a cell for a blank that the target does not name: one that takes any piece, and that the blank can
// get to. It is noCell if there is none, or no such blank.
func (p *Puzzle) openHome(t Target) int {
	if !p.Guarded() || slices.ContainsFunc(t, func(w Wanted) bool { return slices.Contains(w.Pieces, Blank) }) {
		return noCell
	}
	walks := newWalks(p)
	for cell, w := range t {
		if w.Pieces == nil && walks.reaches(cell) {
			return cell
		}
	}
	return noCell
}

func (s State) copiesIn(cells []int) (copies [MaxCells]int) {
	for _, cell := range cells {
		copies[s[cell]]++
	}
	return copies
}

// mergedNames names the pieces of a set for its first. Those that the target does not name at all get the name of
// the first such that a state has in the orbit, and that weighs the same. The blank keeps its own.
func (p *Puzzle) mergedNames(t Target, s State, orbit []int) *[MaxCells]uint8 {
	names := new([MaxCells]uint8)
	var named [MaxCells]bool
	named[Blank] = p.Guarded()
	for _, w := range t {
		for _, piece := range w.Pieces {
			names[piece] = w.Pieces[0]
			named[piece] = true
		}
	}
	here := s.copiesIn(orbit)
	pieces := p.Pieces()
	for _, piece := range pieces {
		if named[piece] {
			continue
		}
		weight := p.weight(piece)
		alike := func(other uint8) bool { return here[other] > 0 && !named[other] && p.weight(other) == weight }
		names[piece] = piece
		if first := slices.IndexFunc(pieces, alike); first >= 0 {
			names[piece] = pieces[first]
		}
	}
	return names
}

// dropOrientations leaves each orbit the fewest orientations that tell whether a target is met. It leaves them
// all if an operator would then change nothing. Goal keeps its twists, which the caller must reduce.
func (p *Puzzle) dropOrientations(t Target, orbits [][]int) {
	needed := make([]int, len(t))
	for _, orbit := range orbits {
		multiple := 1
		for _, cell := range orbit {
			multiple *= t[cell].Modulus / int(gcd(int64(multiple), int64(t[cell].Modulus)))
		}
		for _, cell := range orbit {
			needed[cell] = multiple
		}
	}
	operators := slices.Clone(p.Operators)
	for i := range operators {
		operators[i].Twists = reducedTwists(operators[i].Twists, needed)
		if len(operators[i].Moved()) == 0 {
			return
		}
	}
	p.Operators = operators
	p.Kinds = splitKinds(p.Kinds, needed)
	if p.Turns() == 1 {
		p.Goal = p.Goal[:len(t)]
	}
}

func reducedTwists(twists []Twist, orientations []int) []Twist {
	if slices.Max(orientations) == 1 {
		return nil
	}
	reduced := make([]Twist, len(twists))
	for cell, twist := range twists {
		reduced[cell] = Twist{By: twist.By % orientations[cell], Of: orientations[cell]}
	}
	return reduced
}

// splitKinds gives the cells other orientations, and cuts a kind wherever those change.
func splitKinds(kinds []Kind, orientations []int) (split []Kind) {
	for _, kind := range kinds {
		for cell, own := range orientations[:kind.Cells] {
			if cell == 0 || own != orientations[cell-1] {
				split = append(split, Kind{Name: kind.Name, Orientations: own})
			}
			split[len(split)-1].Cells++
		}
		orientations = orientations[kind.Cells:]
	}
	return split
}
