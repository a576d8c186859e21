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
// if the puzzle has a blank, or halves would still be too large to search.
func Subgroups(pc *pace.Pace, a *words.Alphabet, order float64) []*Subgroup {
	// The second phase has fewer moves to try, and so can be the larger.
	const mostOrder, mostPoints, lean, trials = 1e25, 512, 16, 24
	if a.Puzzle.Guarded() || order > mostOrder || a.Points > mostPoints {
		return nil
	}
	g := grower{pace: pc, random: rand.New(rand.NewPCG(1, 2)), orders: map[[mostMoves]bool]float64{}}
	g.bound = min(lean*math.Sqrt(order), order/2)
	moves := allMoves(pc, a)
	var found []*Subgroup
	for trial := range trials {
		s := &Subgroup{alphabet: a, moves: moves, order: 1}
		g.grow(s, trial%4 != 3)
		known := slices.ContainsFunc(found, func(other *Subgroup) bool { return other.inside == s.inside })
		if !known && s.order > 1 {
			found = append(found, s)
		}
	}
	better := func(a, b *Subgroup) int { return cmp.Or(cmp.Compare(b.order, a.order), len(b.own())-len(a.own())) }
	slices.SortStableFunc(found, better)
	count := 0
	for count < min(len(found), Most) && better(found[0], found[count]) == 0 {
		count++
	}
	return found[:count]
}

type grower struct {
	pace   *pace.Pace
	random *rand.Rand
	bound  float64
	orders map[[mostMoves]bool]float64
}

// grow takes in moves at random, while the order stays within the bound. Moves of a low order enlarge a group
// least, so trying them first lets in the most.
func (g *grower) grow(s *Subgroup, lowOrdersFirst bool) {
	turn := g.random.Perm(len(s.moves))
	if lowOrdersFirst {
		slices.SortStableFunc(turn, func(i, j int) int { return s.moves[i].Perm.Order() - s.moves[j].Perm.Order() })
	}
	members := newStabilisers(s.alphabet.Points)
	for _, i := range turn {
		s.inside[i] = true
		if level, _ := members.sift(g.pace, s.moves[i].Perm); level == len(members) {
			continue
		}
		if g.orders[s.inside] > g.bound {
			s.inside[i] = false
			continue
		}
		larger := stabilisersOf(g.pace, permsOf(s.own()), g.bound)
		g.orders[s.inside] = larger.order()
		if larger.order() > g.bound {
			s.inside[i] = false
			continue
		}
		members = larger
		s.order = larger.order()
	}
}

// stabilisers is a chain without words. Entry [p][q], unless it is nil, fixes the points below p, and brings the
// content of q to p.
type stabilisers [][]words.Perm

func newStabilisers(points int) stabilisers { return make(stabilisers, points) }

// stabilisersOf sifts random members, until many in a row teach it nothing or the order is beyond a bound.
func stabilisersOf(pc *pace.Pace, generators []words.Perm, bound float64) stabilisers {
	const enough, leastPool = 24, 8
	random := rand.New(rand.NewPCG(3, 4))
	s := newStabilisers(len(generators[0]))
	pool := slices.Repeat(generators, 1+leastPool/len(generators))
	member := words.Identity(len(s))
	for _, q := range generators {
		s.learn(pc, q)
	}
	for idle := 0; idle < enough && s.order() <= bound; idle++ {
		i := random.IntN(len(pool))
		pool[i] = pool[i].Then(pool[(i+1+random.IntN(len(pool)-1))%len(pool)])
		member = member.Then(pool[i])
		if s.learn(pc, member) {
			idle = 0
		}
	}
	return s
}

// sift undoes a permutation as far as it can, and gives the level at which it stopped with what is left.
func (s stabilisers) sift(pc *pace.Pace, q words.Perm) (level int, rest words.Perm) {
	for point := range s {
		if int(q[point]) == point {
			continue
		}
		source := slices.Index(q, uint16(point))
		if s[point] == nil || s[point][source] == nil {
			return point, q
		}
		q = q.Then(s[point][source])
		pc.Spend(50 + 2*len(q))
	}
	return len(s), q
}

func (s stabilisers) learn(pc *pace.Pace, q words.Perm) (fresh bool) {
	pc.Spend(20 * len(q))
	point, rest := s.sift(pc, q)
	if point == len(s) {
		return false
	}
	if s[point] == nil {
		s[point] = make([]words.Perm, len(s))
		s[point][point] = words.Identity(len(s))
	}
	ways := s[point]
	for _, way := range slices.Clone(ways) {
		for way != nil && ways[rest[way[point]]] == nil {
			way = rest.Then(way)
			ways[way[point]] = way
			pc.Spend(50 + len(q))
		}
	}
	return true
}

func (s stabilisers) order() float64 {
	order := 1.0
	for _, ways := range s {
		count := 0
		for _, way := range ways {
			if way != nil {
				count++
			}
		}
		order *= float64(max(count, 1))
	}
	return order
}
