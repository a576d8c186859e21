package twophase

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// Most is the most subgroups that [Subgroups] gives.
const Most = 3

// Subgroup is what some of a puzzle's moves generate.
type Subgroup struct {
	alphabet *words.Alphabet
	moves    []move
	inside   [mostMoves]bool
	order    float64
}

func (s *Subgroup) own() (moves []move) {
	for i, m := range s.moves {
		if s.inside[i] {
			moves = append(moves, m)
		}
	}
	return moves
}

// Subgroups finds some that lie about halfway down a group of the given order, and are equally good. It finds none
// if the puzzle has a blank, or halves would still be too large to search. Memory is that of one solver.
func Subgroups(pc *pace.Pace, a *words.Alphabet, order float64, memory int) []*Subgroup {
	// The second phase has fewer moves to try, and so can be the larger.
	const mostOrder, mostPoints, bytesPerPoint, lean, trials = 1e25, 512, 4096, 16, 24
	if a.Puzzle.Guarded() || order > mostOrder || a.Points > min(mostPoints, memory/bytesPerPoint) {
		return nil
	}
	g := grower{pace: pc, random: rand.New(rand.NewPCG(1, 2)), orders: map[[mostMoves]bool]float64{}}
	g.bound = min(lean*math.Sqrt(order), order/2)
	moves := allMoves(pc, a)
	for trial := range trials {
		g.grow(Subgroup{alphabet: a, moves: moves}, trial%4 != 3)
	}
	tooSmall := func(s *Subgroup) bool { return s.order < math.Sqrt(order) }
	if large := slices.DeleteFunc(slices.Clone(g.found), tooSmall); len(large) > 0 {
		g.found = large
	}
	slices.SortStableFunc(g.found, better)
	best := choose(pc, g.found, order, memory)
	equals := slices.DeleteFunc(g.found, func(s *Subgroup) bool { return better(best, s) != 0 })
	return equals[:min(len(equals), Most)]
}

// better prefers more moves, as they make the second phase shorter, and then a greater order.
func better(a, b *Subgroup) int {
	return cmp.Or(len(b.own())-len(a.own()), cmp.Compare(b.order, a.order))
}

// choose takes the first of some sorted subgroups whose coordinates could tell all its cosets apart, or else the first.
func choose(pc *pace.Pace, sorted []*Subgroup, order float64, memory int) *Subgroup {
	const mostTried, rounding = 6, 0.99
	unequal := slices.CompactFunc(slices.Clone(sorted), func(a, b *Subgroup) bool { return better(a, b) == 0 })
	for _, s := range unequal[:min(len(unequal), mostTried)] {
		c := chooser{pace: pc, moves: s.moves, memory: memory / 2}
		positions := 1.0
		for _, each := range c.towardSubgroup(s.own()) {
			positions *= float64(each.size)
		}
		if positions >= rounding*order/s.order {
			return s
		}
	}
	if len(sorted) == 0 {
		return nil
	}
	return sorted[0]
}

type grower struct {
	pace   *pace.Pace
	random *rand.Rand
	bound  float64
	orders map[[mostMoves]bool]float64
	found  []*Subgroup
}

// grow takes in moves at random, while the order stays within the bound. Moves of a low order enlarge a group
// least, so trying them first lets in the most.
func (g *grower) grow(s Subgroup, lowOrdersFirst bool) {
	turn := g.random.Perm(len(s.moves))
	if lowOrdersFirst {
		slices.SortStableFunc(turn, func(i, j int) int { return s.moves[i].Perm.Order() - s.moves[j].Perm.Order() })
	}
	for _, i := range turn {
		larger := s
		larger.inside[i] = true
		if s.inside[i] || g.orders[larger.inside] > g.bound {
			continue
		}
		members := stabilisersOf(g.pace, permsOf(larger.own()), g.bound)
		larger.order = members.order()
		g.orders[larger.inside] = larger.order
		if larger.order > g.bound {
			continue
		}
		for j, m := range s.moves {
			larger.inside[j] = larger.inside[j] || members.has(g.pace, m.Perm)
		}
		s = larger
		g.note(&larger)
	}
}

// note keeps a subgroup that is new, and not far too small.
func (g *grower) note(s *Subgroup) {
	const span = 1 << 14
	known := slices.ContainsFunc(g.found, func(other *Subgroup) bool { return other.inside == s.inside })
	if !known && s.order >= g.bound/span {
		g.found = append(g.found, s)
	}
}
