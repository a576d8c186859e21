package model

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
)

var errOtherOrbits = errors.New("no moves can bring the pieces that the goal leaves open to where the puzzle's " +
	"own goal has them; make this board the description's goal, and keep the goals")

// Aim is the search for one of a puzzle's goals.
type Aim struct {
	// Puzzle has the same operators, and is as simple as the goal allows: pieces that need not be told apart are
	// identical, and a kind has only the orientations that matter. It has no Targets if the goal is one whole state.
	Puzzle Puzzle
	// Target is the goal as it was given, in terms of the original pieces.
	Target Target

	// names has, by cell, what each piece there is called in Puzzle. It is nil if Puzzle has no Targets.
	names   []*[MaxCells]uint8
	orbits  [][]int
	verdict func() func(State) Verdict
}

// Aims has one for each different target, or else one for Goal. Each target must pass [Puzzle.CheckTarget].
func (p *Puzzle) Aims() (aims []Aim) {
	plain := *p
	plain.Targets = nil
	plainVerdict := sync.OnceValue(plain.plainVerdict)
	targets := p.Targets
	if targets == nil {
		targets = []Target{p.Exactly(p.Goal)}
	}
	orbits := p.Orbits()
	known := map[string]bool{}
	for _, target := range targets {
		aim := plain.aim(plain.withModuli(target), orbits)
		key := aim.key()
		if known[key] {
			continue
		}
		known[key] = true
		aim.verdict = sync.OnceValue(func() func(State) Verdict { return aim.newVerdict(&plain, plainVerdict) })
		aims = append(aims, aim)
	}
	return aims
}

// key is the same for aims that the same states meet, as far as that is plain to see.
func (a *Aim) key() string {
	if a.names == nil {
		return string(a.Puzzle.Goal)
	}
	return fmt.Sprint(a.Target)
}

// newVerdict spares each whole goal a group of its own, where it can be renamed to the puzzle's.
func (a *Aim) newVerdict(own *Puzzle, ownVerdict func() func(State) Verdict) func(State) Verdict {
	if a.names != nil {
		return a.Puzzle.wantedVerdict()
	}
	view, ok := own.ViewOf(a.Puzzle.Goal)
	if !ok {
		return a.Puzzle.plainVerdict()
	}
	return func(s State) Verdict { return ownVerdict()(view.State(s)) }
}

// ServedBy reports whether the kernels of a puzzle with the same operators search for the aim's goal, if they are
// given that as theirs.
func (a *Aim) ServedBy(p *Puzzle) bool {
	own := &a.Puzzle
	switch {
	case !slices.Equal(own.Kinds, p.Kinds) || p.Check(own.Goal) != nil:
		return false
	case own.Loose() || p.Loose():
		return slices.Equal(own.Goal, p.Goal) && reflect.DeepEqual(own.Wanted(), p.Wanted())
	}
	_, ok := p.ViewOf(own.Goal)
	return ok
}

// Pose gives a state of the original puzzle as one of the aim's, and says whether it can reach the aim's goal.
// If it cannot, there may be no such state.
func (a *Aim) Pose(s State) (start State, verdict Verdict, err error) {
	if a.names == nil {
		return s, a.verdict()(s), nil
	}
	start = a.rename(s)
	wanted := a.Puzzle.Targets[0]
	if slices.ContainsFunc(a.orbits, func(orbit []int) bool { return !wanted.supplied(start, orbit) }) {
		return nil, Unsolvable, nil
	}
	if slices.ContainsFunc(a.orbits, func(orbit []int) bool { return !samePieces(start, a.Puzzle.Goal, orbit) }) {
		return nil, Undecided, errOtherOrbits
	}
	return start, a.verdict()(start), nil
}

func (a *Aim) rename(s State) State {
	cells := len(a.names)
	renamed := make(State, len(a.Puzzle.Goal))
	for cell, names := range a.names {
		renamed[cell] = names[s[cell]]
		if len(renamed) > cells {
			renamed[cells+cell] = uint8(s.Twist(cell, cells) % a.Puzzle.Orientations(cell))
		}
	}
	return renamed
}

// supplied reports whether some cells of a state have all the pieces that they want. Each wants one piece, or any.
func (t Target) supplied(s State, cells []int) bool {
	var spare [MaxCells]int
	for _, cell := range cells {
		spare[s[cell]]++
		if t[cell].Pieces != nil {
			spare[t[cell].Pieces[0]]--
		}
	}
	return slices.Min(spare[:]) >= 0
}

func samePieces(a, b State, cells []int) bool {
	var surplus [MaxCells]int
	for _, cell := range cells {
		surplus[a[cell]]++
		surplus[b[cell]]--
	}
	return surplus == [MaxCells]int{}
}

// anyVerdict is [Puzzle.Solvability] for a puzzle with targets.
func (p *Puzzle) anyVerdict() func(State) Verdict {
	aims := sync.OnceValue(p.Aims)
	return func(s State) Verdict {
		if p.Solved(s) {
			return Solvable
		}
		overall := Unsolvable
		for i := range aims() {
			// With an error comes Undecided, which is all that can be said here.
			_, verdict, _ := aims()[i].Pose(s)
			if verdict == Solvable {
				return Solvable
			}
			if verdict == Undecided {
				overall = Undecided
			}
		}
		return overall
	}
}
