package model

import (
	"math"
	"slices"
)

// The moves tried in one shadow and in all, which bound the time to some tens of milliseconds.
const mostShadowMoves, mostResidueMoves = 1 << 12, 1 << 16

// CostResidues proves what it cheaply can about the costs of solutions: every solution of a solvable
// state s costs residue(s) modulo modulus. With quarter turns of a cube the modulus is 2. It is 1
// where nothing is known. The blank, if there is one, must be able to return to any cell that it leaves.
func (p *Puzzle) CostResidues() (modulus int, residue func(State) int) {
	if p.Targets != nil && (!p.wantsItsTarget() || p.Loose()) {
		return 1, func(State) int { return 0 }
	}
	// Two solutions differ by a closed walk, which changes no feature. The walks that close in a
	// small shadow of the puzzle include those, so their costs have a divisor that is safe.
	orbits := p.Orbits()
	prover := newResidueProver(p, orbits)
	known := congruence{modulus: 1, residue: func(State) int64 { return 0 }}
	known, _ = prover.improve(known, shadow{}, math.MaxInt)
	features := len(prover.features.moduli)
	budget := mostResidueMoves / (1 + features*features/256)
	for _, view := range p.shadows(orbits) {
		var tried int
		known, tried = prover.improve(known, view, min(budget, mostShadowMoves))
		budget -= tried
		if budget <= 0 {
			break
		}
	}
	return int(known.modulus), func(s State) int { return int(known.residue(s)) }
}

// congruence says that the solutions of s cost residue(s) modulo modulus.
type congruence struct {
	modulus int64
	residue func(State) int64
}

// and joins two congruences by the Chinese remainder theorem.
func (c congruence) and(other congruence) congruence {
	if c.modulus < other.modulus {
		return other.and(c)
	}
	steps := other.modulus / gcd(c.modulus, other.modulus)
	if steps == 1 || steps*c.modulus > math.MaxInt32 {
		return c
	}
	residue := func(s State) int64 {
		both, wanted := c.residue(s), other.residue(s)
		for step := int64(1); step < steps && both%other.modulus != wanted; step++ {
			both += c.modulus
		}
		return both
	}
	return congruence{steps * c.modulus, residue}
}

type residueProver struct {
	puzzle   *Puzzle
	sites    [][]int
	features *features
	prices   prices
	// changes has what each operator adds to the features and to the cost.
	changes []vector
}

func newResidueProver(p *Puzzle, orbits [][]int) *residueProver {
	r := &residueProver{puzzle: p, sites: p.Sites(), features: newFeatures(p, orbits), prices: newPrices(p)}
	goal := r.features.of(p.Goal)
	moved := make(State, len(p.Goal))
	for i := range p.Operators {
		p.Operators[i].ApplyInto(moved, p.Goal)
		change := r.features.since(goal, moved)
		change[len(change)-1] = r.prices.steps[i]
		r.changes = append(r.changes, change)
	}
	return r
}

// improve walks all of a shadow from the goal, and adds what its closed walks prove to what is known.
// It gives up after so many moves, or as soon as there is nothing to gain, and says how many it tried.
func (r *residueProver) improve(known congruence, view shadow, most int) (better congruence, tried int) {
	type visit struct {
		state State
		walk  vector
	}
	p := r.puzzle
	closed := newLattice(r.features.moduli)
	closed.period = r.prices.slack
	first := visit{p.Goal, r.features.of(p.Goal)}
	key := view.appendKey(nil, p, p.Goal)
	walks := map[string]vector{string(key): first.walk}
	next, walk := slices.Clone(first.state), slices.Clone(first.walk)
	for queue := []visit{first}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, i := range r.sites[p.Site(from.state)] {
			tried++
			p.Operators[i].ApplyInto(next, from.state)
			for j, change := range r.changes[i] {
				walk[j] = from.walk[j] + change
			}
			key = view.appendKey(key[:0], p, next)
			if earlier, seen := walks[string(key)]; seen {
				for j := range walk {
					walk[j] -= earlier[j]
				}
				closed.add(walk)
			} else {
				found := visit{slices.Clone(next), slices.Clone(walk)}
				walks[string(key)] = found.walk
				queue = append(queue, found)
			}
			if tried >= most || closed.period != 0 && known.modulus%closed.period == 0 {
				return known, tried
			}
		}
	}
	return known.and(r.congruence(view, walks, closed)), tried
}

// congruence is what follows from a walk to each state of a shadow, and from all its closed walks.
func (r *residueProver) congruence(view shadow, walks map[string]vector, closed *lattice) congruence {
	modulus := max(closed.period, 1)
	if modulus > math.MaxInt32 {
		modulus = gcd(modulus, smallPeriod)
	}
	residue := func(s State) int64 {
		walk, reached := walks[string(view.appendKey(nil, r.puzzle, s))]
		if !reached {
			return 0
		}
		// Undo the walk, and then the closed walks that account for the features left over.
		back := r.features.since(walk, s)
		closed.reduce(back)
		return modulo(back.cost()+r.prices.height(s)-r.prices.height(r.puzzle.Goal), modulus)
	}
	return congruence{modulus, residue}
}
