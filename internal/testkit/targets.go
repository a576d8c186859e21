package testkit

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
)

// RandomTargets gives from one to three goals, each some moves from the puzzle's own. Some of their cells and twists
// are left open, and some cells take a set of pieces.
func RandomTargets(p *model.Puzzle, random *rand.Rand) (targets []model.Target) {
	for range 1 + random.IntN(2)*random.IntN(3) {
		t := p.Exactly(p.Walk(p.Goal, random.IntN(3)*random.IntN(9), random))
		openness := random.IntN(4)
		for cell := range t {
			if random.IntN(5) < openness {
				loosen(&t[cell], random)
			}
		}
		if joined := withSet(t, random); random.IntN(3) == 0 && p.CheckTarget(joined) == nil {
			t = joined
		}
		targets = append(targets, t)
	}
	return targets
}

func loosen(w *model.Wanted, random *rand.Rand) {
	if random.IntN(3) > 0 {
		w.Pieces = nil
	}
	divisor := 1 + random.IntN(2)*random.IntN(w.Modulus)
	for w.Modulus%divisor != 0 {
		divisor--
	}
	w.Modulus = divisor
	w.Twist %= divisor
}

// withSet lets the pieces of two cells stand in for each other. The result need not be a valid target.
func withSet(t model.Target, random *rand.Rand) model.Target {
	both := slices.Concat(t[random.IntN(len(t))].Pieces, t[random.IntN(len(t))].Pieces)
	set := slices.Compact(slices.Sorted(slices.Values(both)))
	joined := slices.Clone(t)
	for cell, w := range t {
		if w.Pieces != nil && slices.Contains(set, w.Pieces[0]) {
			joined[cell].Pieces = set
		}
	}
	return joined
}

// Forward solves a state by Dijkstra's search, forward and on the puzzle just as it is. It gives a cost of -1
// if there is no solution, and false if it would have to visit more than so many states.
func Forward(p *model.Puzzle, start model.State, most int) (exact Exact, finished bool) {
	known := map[string]*Exact{string(start): {Solutions: 1}}
	due := map[int][]model.State{0: {start}}
	sites := p.Sites()
	for cost := 0; len(due) > 0 && len(known) <= most; cost++ {
		for _, s := range due[cost] {
			own := known[string(s)]
			if own.Cost < cost {
				continue
			}
			if p.Solved(s) {
				exact.Solutions += own.Solutions
			}
			for _, i := range sites[p.Site(s)] {
				child, dearer := p.Operators[i].Apply(s), cost+p.Cost(&p.Operators[i], s)
				switch earlier := known[string(child)]; {
				case earlier == nil || dearer < earlier.Cost:
					known[string(child)] = &Exact{dearer, own.Solutions}
					due[dearer] = append(due[dearer], child)
				case dearer == earlier.Cost:
					earlier.Solutions += own.Solutions
				}
			}
		}
		if exact.Solutions > 0 {
			exact.Cost = cost
			return exact, true
		}
		delete(due, cost)
	}
	return Exact{Cost: -1}, len(due) == 0
}

// WithGoals gives a description some goals, each written as a word for each cell.
func WithGoals(t testing.TB, d *domains.Description, goals ...string) *domains.Description {
	t.Helper()
	var targets []model.Target
	for _, goal := range goals {
		target, err := d.Puzzle.ParseTarget(strings.Fields(goal))
		Check(t, err)
		targets = append(targets, target)
	}
	with, err := d.WithTargets(targets)
	Check(t, err)
	return with
}

// OpenGoals are the descriptions of two kernels whose goal tests need all that there is to them. In one the blank may
// end anywhere, and the tables know its cell. In the other, twists count modulo 1, 2, 3 and 6.
func OpenGoals(t testing.TB) (row, dials *domains.Description) {
	t.Helper()
	served := func(d *domains.Description, goal string) *domains.Description {
		aims, err := WithGoals(t, d, goal).Aims()
		Check(t, err)
		return aims[0].Served
	}
	const text = `version = 1
name = "dials"
cells = 5
goal = [1, 2, 3, 4, 5]
derive = "inverse"
kinds = [{name = "dial", cells = 5, orientations = 6}]
operators = [
  {name = "a", cycles = [[0, 1, 2]], twists = [1, 0, 3, 0, 0]},
  {name = "b", cycles = [[2, 3, 4]], twists = [0, 0, 2, 5, 0]},
  {name = "c", cycles = [[0, 4]], twists = [0, 1, 0, 0, 0]},
  {name = "d", cycles = [[1, 3, 0]], twists = [0, 0, 0, 1, 1]},
]`
	return served(Load(t, "tiles-4x3"), "1 2 3 4 ? ? ? ? ? ? ? ?"), served(Parse(t, text), "1 2:1%3 ?:1%2 ? 5:?")
}
