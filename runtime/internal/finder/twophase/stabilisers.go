package twophase

import (
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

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

func (s stabilisers) has(pc *pace.Pace, q words.Perm) bool {
	level, _ := s.sift(pc, q)
	return level == len(s)
}
