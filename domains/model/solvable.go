package model

import (
	"slices"
	"sync"
)

// Verdict says whether a state can reach the goal.
type Verdict int

const (
	// Undecided is possible only with many identical pieces, or with hundreds of pieces.
	Undecided Verdict = iota
	Solvable
	Unsolvable
)

// mostListed is the largest state space that is listed to settle what is left.
const mostListed = 200_000

// Solvability returns a quick test of whether a state can reach the goal, or any target. Only
// Undecided may be short of the truth. The blank, if there is one, must be
// able to return to any cell that it leaves.
//
// With the blank walked home, a state is solvable when some closed walk sorts
// it. Those walks form a group of permutations of the cells and their twists.
func (p *Puzzle) Solvability() func(State) Verdict {
	if p.Targets != nil {
		return p.anyVerdict()
	}
	return p.plainVerdict()
}

// plainVerdict is for a puzzle without targets.
func (p *Puzzle) plainVerdict() func(State) Verdict { return p.orListed(newJudge(p).verdict) }

// orListed settles what a judge leaves open, if the puzzle is small.
func (p *Puzzle) orListed(judge func(State) Verdict) func(State) Verdict {
	listed := sync.OnceValue(func() map[string]int { return p.Distances(mostListed) })
	return func(s State) Verdict {
		verdict := judge(s)
		if verdict != Undecided || listed() == nil {
			return verdict
		}
		if _, found := listed()[string(s)]; found {
			return Solvable
		}
		return Unsolvable
	}
}

// judge tries the proofs about a puzzle's group, cheapest first. Each is prepared when a state first needs it.
type judge struct {
	puzzle      *Puzzle
	walks       *walks
	invariants  *invariants
	mixesFreely bool
	distinct    bool
	pairsAgree  func() func(State) bool
	sorter      func() *sorter
	// orbits have the group as it acts on each orbit alone.
	orbits []orbitSorter
}

type orbitSorter struct {
	cells  []int
	sorter func() *sorter
}

func newJudge(p *Puzzle) *judge {
	w := newWalks(p)
	j := &judge{
		puzzle:      p,
		walks:       w,
		invariants:  newInvariants(p, w.loops),
		mixesFreely: w.mixesFreely(),
		distinct:    p.Distinct(),
		pairsAgree:  sync.OnceValue(func() func(State) bool { return pairInvariant(p, w.loops) }),
		sorter:      sync.OnceValue(func() *sorter { return newSorter(p, w.loops) }),
	}
	orbits := p.points().cellOrbits(j.invariants.orbit)
	orbits = slices.DeleteFunc(orbits, func(orbit []int) bool { return len(orbit) == 1 })
	if len(orbits) == 1 {
		return j
	}
	for _, orbit := range orbits {
		build := func() *sorter { return newSorter(p, restricted(w.loops, orbit, p.Turns())) }
		j.orbits = append(j.orbits, orbitSorter{orbit, sync.OnceValue(build)})
	}
	return j
}

func (j *judge) verdict(s State) Verdict {
	home, reached := j.walks.home(s)
	switch {
	case !reached || !j.invariants.hold(home):
		return Unsolvable
	case j.mixesFreely || slices.Equal(home, j.puzzle.Goal):
		return Solvable
	case !j.distinct && !j.pairsAgree()(home):
		return Unsolvable
	}
	verdict := j.sorter().verdict(home)
	if verdict == Undecided && j.someOrbitIsStuck(home) {
		return Unsolvable
	}
	return verdict
}

// someOrbitIsStuck reports whether an orbit cannot be sorted whatever becomes of the others.
func (j *judge) someOrbitIsStuck(s State) bool {
	cells := j.puzzle.Cells()
	for _, orbit := range j.orbits {
		alone := slices.Clone(j.puzzle.Goal)
		for _, cell := range orbit.cells {
			alone[cell] = s[cell]
			if len(s) > cells {
				alone[cells+cell] = s[cells+cell]
			}
		}
		if orbit.sorter().verdict(alone) == Unsolvable {
			return true
		}
	}
	return false
}

// restricted is what permutations do to the cells of one orbit.
func restricted(all []permutation, orbit []int, turns int) []permutation {
	parts := make([]permutation, len(all))
	for i, q := range all {
		parts[i] = identity(len(q))
		for _, cell := range orbit {
			copy(parts[i][cell*turns:], q[cell*turns:][:turns])
		}
	}
	return parts
}
