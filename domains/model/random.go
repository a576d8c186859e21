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
			o = &p.Operators[choices[(first+1+random.IntN(len(choices)-1))%len(choices)]]
		}
		s, last = o.Apply(s), o
	}
	return s
}

// RandomStates yields solvable states without end. They are uniform where a fair
// share of shuffles is solvable, as on any grid or cube; elsewhere a long walk stands in.
func (p *Puzzle) RandomStates(random *rand.Rand) iter.Seq[State] {
	verdict, orbits, cells := p.Solvability(), p.Orbits(), p.Cells()
	draw := func() State {
		s := slices.Clone(p.Goal)
		for range 256 {
			for _, orbit := range orbits {
				random.Shuffle(len(orbit), func(i, j int) { s[orbit[i]], s[orbit[j]] = s[orbit[j]], s[orbit[i]] })
				for _, cell := range orbit {
					if p.Orientations(cell) > 1 && (len(orbit) > 1 || !p.keepsTotalTwist(orbit)) {
						s[cells+cell] = uint8(random.IntN(p.Orientations(cell)))
					}
				}
			}
			if verdict(s) == Solvable {
				return s
			}
		}
		steps := 100 * cells
		return p.Walk(p.Goal, steps+random.IntN(steps), random)
	}
	return func(yield func(State) bool) {
		for yield(draw()) {
		}
	}
}
