package model

import (
	"math/rand/v2"
	"slices"
	"sync"
)

// Verdict says whether a state can reach the goal.
type Verdict int

const (
	// Undecided is possible only with identical pieces, or with hundreds of pieces.
	Undecided Verdict = iota
	Solvable
	Unsolvable
)

const (
	// labellings is how many ways of telling identical pieces apart are tried.
	labellings = 200
	// mostLabellings is how many are tried if that is all there are.
	mostLabellings = 5040
	// mostListed is the largest state space that is listed to settle the rest.
	mostListed = 200_000
)

// Solvability returns a quick test of whether a state can reach the goal. It
// never calls a solvable state unsolvable. The blank, if there is one, must be
// able to return to any cell that it leaves.
//
// With the blank walked home, a state is solvable when some closed walk sorts
// it. Those walks form a group of permutations of the cells and their twists.
func (p *Puzzle) Solvability() func(State) Verdict {
	w := newWalks(p)
	orbits := p.Orbits()
	listed := sync.OnceValue(func() map[string]int { return p.Distances(mostListed) })
	return func(s State) Verdict {
		home, reached := w.home(s)
		if !reached {
			return Unsolvable
		}
		classes, matched := p.classes(home, orbits)
		if !matched {
			return Unsolvable
		}
		tries, exhaustive := 1, true
		for _, c := range classes {
			for n := 2; n <= len(c.from) && exhaustive; n++ {
				if tries *= n; tries > mostLabellings {
					tries, exhaustive = labellings, false
				}
			}
		}
		for try := range tries {
			if w.sorts(p.sorting(home, classes, try, exhaustive)) {
				return Solvable
			}
		}
		if w.unsure {
			return Undecided
		} else if exhaustive {
			return Unsolvable
		}
		if _, found := listed()[string(s)]; found {
			return Solvable
		} else if listed() != nil {
			return Unsolvable
		}
		return Undecided
	}
}

// class is the cells of one orbit that hold a piece, in a state and in the goal.
type class struct{ from, to []int }

// classes fails if an orbit of s has other pieces than the goal's.
func (p *Puzzle) classes(s State, orbits [][]int) (classes []class, matched bool) {
	for _, orbit := range orbits {
		from, to := slices.Clone(orbit), slices.Clone(orbit)
		slices.SortFunc(from, func(a, b int) int { return int(s[a]) - int(s[b]) })
		slices.SortFunc(to, func(a, b int) int { return int(p.Goal[a]) - int(p.Goal[b]) })
		first := 0
		for i := range from {
			if s[from[i]] != p.Goal[to[i]] {
				return nil, false
			}
			if i+1 == len(from) || s[from[i+1]] != s[from[i]] {
				classes, first = append(classes, class{from[first : i+1], to[first : i+1]}), i+1
			}
		}
	}
	return classes, true
}

// sorting is a permutation that takes s to the goal. Identical pieces are
// matched with their homes in the try-th way, or at random if not exhaustive.
func (p *Puzzle) sorting(s State, classes []class, try int, exhaustive bool) permutation {
	cells, turns := p.Cells(), p.Turns()
	q := identity(cells * turns)
	random := rand.NewPCG(uint64(try), 0)
	for _, c := range classes {
		homes := c.to
		if len(homes) > 1 {
			homes = slices.Clone(homes)
		}
		for i, cell := range c.from {
			choices := len(homes) - i
			choice := try % choices
			if try /= choices; !exhaustive {
				choice = int(random.Uint64() % uint64(choices))
			}
			homes[i], homes[i+choice] = homes[i+choice], homes[i]
			of := p.Orientations(cell)
			q.send(cell, homes[i], p.Goal.Twist(homes[i], cells)-s.Twist(cell, cells)+of, of, turns)
		}
	}
	return q
}
