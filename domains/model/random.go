package model

import (
	"iter"
	"math/rand/v2"
	"slices"
)

// Walk makes random moves from s, undoing the last only in a dead end.
func (p *Puzzle) Walk(s State, moves int, random *rand.Rand) State {
	sites := p.Sites()
	var last *Operator
	for range moves {
		choices := sites[p.Site(s)]
		first := random.IntN(len(choices))
		o := &p.Operators[choices[first]]
		if last != nil && len(choices) > 1 && o.Undoes(last) {
			other := (first + 1 + random.IntN(len(choices)-1)) % len(choices)
			o = &p.Operators[choices[other]]
		}
		s = o.Apply(s)
		last = o
	}
	return s
}

// RandomStates yields solvable states without end. They are uniform where a fair
// share of shuffles is solvable, as on any grid or cube; elsewhere a long walk stands in.
func (p *Puzzle) RandomStates(random *rand.Rand) iter.Seq[State] {
	const shuffles = 256
	verdict := p.Solvability()
	orbits := p.Orbits()
	solved := p.AnySolved()
	draw := func() State {
		s := slices.Clone(solved)
		for range shuffles {
			for _, orbit := range orbits {
				p.shuffle(s, orbit, random)
			}
			if verdict(s) == Solvable {
				return s
			}
		}
		steps := 100 * p.Cells()
		return p.Walk(solved, steps+random.IntN(steps), random)
	}
	return func(yield func(State) bool) {
		for yield(draw()) {
		}
	}
}

// shuffle gives the pieces of an orbit a random order and random twists. A piece that no move touches stays.
func (p *Puzzle) shuffle(s State, orbit []int, random *rand.Rand) {
	random.Shuffle(len(orbit), func(i, j int) { s[orbit[i]], s[orbit[j]] = s[orbit[j]], s[orbit[i]] })
	of := p.Orientations(orbit[0])
	if of == 1 || len(orbit) == 1 && p.keepsTotalTwist(orbit) {
		return
	}
	twists := s[p.Cells():]
	for _, cell := range orbit {
		twists[cell] = uint8(random.IntN(of))
	}
}
