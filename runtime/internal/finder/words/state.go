package words

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
)

// State has a content for each point, so that a move only rearranges it. A cell's first point has the number that
// the model uses: piece*Turns + twist.
type State []uint16

// Contents is more than any content.
func (a *Alphabet) Contents() int {
	return (1 + int(slices.Max(a.Puzzle.Goal[:len(a.First)]))) * a.turns
}

// State converts one of the model's.
func (a *Alphabet) State(s model.State) State {
	state := make(State, a.Points)
	for cell, first := range a.First {
		of := a.Puzzle.Orientations(cell)
		for offset := range of {
			twist := (s.Twist(cell, len(a.First)) - offset + of) % of
			state[int(first)+offset] = uint16(int(s[cell])*a.turns + twist)
		}
	}
	return state
}

// Site is what decides the operators that apply in a state.
func (a *Alphabet) Site(s State) int {
	if !a.Puzzle.Guarded() {
		return 0
	}
	return a.Cell[slices.IndexFunc(s, func(content uint16) bool { return int(content)/a.turns == model.Blank })]
}

// After is the state that a word makes of s.
func (a *Alphabet) After(s State, w Word) State {
	s = slices.Clone(s)
	next := make(State, len(s))
	for _, letter := range w {
		a.Letters[letter].Perm.Move(next, s)
		s, next = next, s
	}
	return s
}

// Hash is linear in the contents of a state or the entries of a permutation, so a move can update it.
func (a *Alphabet) Hash(contents []uint16) (hash uint64) {
	keys := a.Keys[:len(contents)]
	for point, content := range contents {
		hash += keys[point] * uint64(content)
	}
	return hash
}

func (a *Alphabet) readGoal(pc *pace.Pace) {
	for _, wanted := range a.Puzzle.Wanted() {
		accepts := make([]bool, a.Contents())
		for content := range accepts {
			accepts[content] = wanted.Accepts(uint8(content/a.turns), content%a.turns)
		}
		a.Accepts = append(a.Accepts, accepts)
		pc.Spend(16 * len(accepts))
	}
}

// Solves reports whether a permutation takes a state to the goal.
func (a *Alphabet) Solves(q Perm, s State) bool {
	for cell, first := range a.First {
		if !a.Accepts[cell][s[q[first]]] {
			return false
		}
	}
	return true
}

// Price is what an operator costs in a state.
func (a *Alphabet) Price(operator int, s State) int64 {
	l := &a.Letters[operator]
	if a.Puzzle.Weights == nil {
		return l.Cost
	}
	return l.Cost * int64(a.Puzzle.Weights[int(s[a.First[l.To]])/a.turns])
}
