// Package twophase is Kociemba's algorithm for any group of a cube's size or less. It finds a subgroup that some
// of the moves generate, tries ever longer ways into that, and finishes each within it.
package twophase

import (
	"math"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// Solver has the tables for one subgroup. It is safe for concurrent use.
type Solver struct {
	alphabet     *words.Alphabet
	outer, inner *phase
	inside       [mostMoves]bool
	// openings has, by the last move of the first phase and then for none, the first moves of the second.
	openings [][]int
}

// Solver returns nil if the subgroup has no coordinates that serve within so many bytes.
func (s *Subgroup) Solver(pc *pace.Pace, memory int) *Solver {
	own := s.own()
	inward := chooser{pace: pc, moves: s.moves, memory: memory / 2}
	outer := newPhase(pc, s.moves, inward.towardSubgroup(own), memory/2)
	if outer == nil {
		return nil
	}
	homeward := chooser{pace: pc, moves: own, memory: memory / 2}
	inner := newPhase(pc, own, homeward.towardIdentity(), memory/2)
	if inner == nil {
		return nil
	}
	solver := &Solver{alphabet: s.alphabet, outer: outer, inner: inner, inside: s.inside}
	for _, last := range s.moves {
		merging := func(i int) bool { return merges(s.moves, last, own[i]) }
		solver.openings = append(solver.openings, slices.DeleteFunc(upTo(len(own)), merging))
		pc.Spend(4 * len(own) * (len(last.to) + len(s.moves)))
	}
	solver.openings = append(solver.openings, upTo(len(own)))
	return solver
}

func upTo(count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// Query asks for words that make a permutation.
type Query struct {
	Perm words.Perm
	// Bound is a cost that is too high to be of use. It may fall.
	Bound func() int64
	Found func(words.Word)
}

type search struct {
	*Solver
	Query
	pace *pace.Pace
	unit float64
	// first and second are the moves of each phase so far, and depth the steps that the first is to take.
	first, second []int
	depth         int
	// shortest is the steps of the best word that this search has found.
	shortest int
	// places says where the content of each point is, after each of the first so many moves of the first phase.
	places []words.Perm
	placed int
	// patience is how many more nodes the second phase may expand.
	patience int
	// positions has one for each move of either phase, and some.
	positions [2*unreached + 2]position
}

// Search ends when the first phase alone would cost too much.
func (s *Solver) Search(pc *pace.Pace, q Query) {
	r := &search{Solver: s, Query: q, pace: pc, unit: unitCost(s.outer.moves), shortest: unreached}
	// What a solution must fetch to a point lies where the permutation says.
	r.places = []words.Perm{q.Perm}
	start := &r.positions[0]
	if !s.outer.locate(start, q.Perm) {
		return
	}
	for depth := s.outer.estimate(start); depth < r.limit(); depth++ {
		r.depth = depth
		r.enter(upTo(len(s.outer.moves)), r.depth)
	}
}

// locate reports false if the phase's moves cannot have led to those places.
func (p *phase) locate(at *position, places words.Perm) bool {
	for i, c := range p.coordinates {
		at[i] = c.of(places)
		if at[i] == nowhere {
			return false
		}
	}
	return true
}

// limit is the fewest steps that are too many.
func (r *search) limit() int {
	return int(min(float64(r.shortest), math.Ceil(float64(r.Bound())/r.unit)))
}

// enter tries every way into the subgroup that takes exactly so many more steps.
func (r *search) enter(moves []int, left int) {
	// A short way out of the subgroup and in again seldom does what one within it cannot.
	const shortestExcursion = 5
	made := len(r.first)
	if left == 0 {
		r.finish()
		return
	}
	r.pace.Spend(16 * len(moves))
	from, to := &r.positions[made], &r.positions[made+1]
	for _, m := range moves {
		rest := left - r.outer.moves[m].steps
		if rest < 0 || rest == 0 && r.inside[m] || !r.outer.advance(to, from, m, rest) {
			continue
		}
		if rest > 0 && rest < shortestExcursion && *to == (position{}) {
			continue
		}
		r.first = append(r.first[:made], m)
		r.placed = min(r.placed, made)
		r.enter(r.outer.after[m], rest)
	}
	r.first = r.first[:made]
}

// finish looks for a second phase that makes a better solution. It soon gives up, as other first phases are cheap.
func (r *search) finish() {
	const patience = 20_000
	r.pace.Spend(400 + 3*r.alphabet.Points)
	var start position
	if !r.inner.locate(&start, r.currentPlaces()) {
		return
	}
	openings := r.openings[len(r.outer.moves)]
	if len(r.first) > 0 {
		openings = r.openings[r.first[len(r.first)-1]]
	}
	r.positions[unreached+1] = start
	r.patience = patience
	limit := r.limit() - r.depth
	for steps := r.inner.estimate(&start); steps < limit && r.patience > 0; steps++ {
		r.second = r.second[:0]
		if r.descend(openings, steps) {
			r.shortest = r.depth + steps
			r.Found(slices.Concat(r.outer.spell(r.first), r.inner.spell(r.second)))
			return
		}
	}
}

func (r *search) currentPlaces() words.Perm {
	for ; r.placed < len(r.first); r.placed++ {
		if len(r.places) == r.placed+1 {
			r.places = append(r.places, make(words.Perm, r.alphabet.Points))
		}
		r.places[r.placed].Move(r.places[r.placed+1], r.outer.moves[r.first[r.placed]].to)
	}
	return r.places[len(r.first)]
}

// descend reports whether it has solved the second phase in exactly so many more steps.
func (r *search) descend(moves []int, left int) bool {
	if left == 0 {
		return true
	}
	r.patience--
	r.pace.Spend(16 * len(moves))
	made := len(r.second)
	from, to := &r.positions[unreached+1+made], &r.positions[unreached+2+made]
	for _, m := range moves {
		rest := left - r.inner.moves[m].steps
		if rest < 0 || r.patience <= 0 || !r.inner.advance(to, from, m, rest) {
			continue
		}
		r.second = append(r.second[:made], m)
		if r.descend(r.inner.after[m], rest) {
			return true
		}
	}
	return false
}

func (p *phase) spell(moves []int) (w words.Word) {
	for _, m := range moves {
		w = append(w, p.moves[m].Word...)
	}
	return w
}
