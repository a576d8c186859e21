package model

import (
	"iter"
	"math/rand/v2"
	"slices"
)

// Walk makes random moves from s, turning back only in a dead end.
func (p *Puzzle) Walk(s State, moves int, random *rand.Rand) State {
	byGuard := p.byGuard()
	previous := noCell
	for range moves {
		blank := s.BlankCell()
		choices := slices.DeleteFunc(slices.Clone(byGuard[blank]), func(i int) bool { return p.Operators[i].Target() == previous })
		if len(choices) == 0 {
			choices = byGuard[blank]
		}
		s, previous = p.Operators[choices[random.IntN(len(choices))]].Apply(s), blank
	}
	return s
}

// RandomStates yields solvable states without end. They are uniform where most
// shuffles are solvable, as on any grid; elsewhere a long walk stands in.
func (p *Puzzle) RandomStates(random *rand.Rand) iter.Seq[State] {
	solvable := p.Solvability()
	draw := func() State {
		s := slices.Clone(p.Goal)
		for range 64 {
			random.Shuffle(len(s), func(i, j int) { s[i], s[j] = s[j], s[i] })
			if solvable(s) {
				return s
			}
		}
		steps := 100 * p.Cells()
		return p.Walk(p.Goal, steps+random.IntN(steps), random)
	}
	return func(yield func(State) bool) {
		for yield(draw()) {
		}
	}
}
