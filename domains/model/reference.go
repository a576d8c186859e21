package model

import (
	"math"
	"slices"
)

// Iteration is one pass of IDA*.
type Iteration struct {
	Bound int `json:"bound"`
	// Generated counts the successors whose f was evaluated.
	Generated uint64 `json:"generated"`
}

// Reference is what plain IDA* finds when it finishes its last iteration.
type Reference struct {
	Cost       int
	Solutions  [][]string
	Iterations []Iteration
}

// Successors lists, for each operator, those that apply after it and do not undo it.
func (p *Puzzle) Successors() [][]int {
	sites := p.Sites()
	next := make([][]int, len(p.Operators))
	for i := range p.Operators {
		last := &p.Operators[i]
		_, site := last.Sites()
		undoes := func(j int) bool { return p.Operators[j].Undoes(last) }
		next[i] = slices.DeleteFunc(slices.Clone(sites[site]), undoes)
	}
	return next
}

// Search runs textbook IDA* from a solvable state, skipping only the move that
// undoes the last. The heuristic must be
// admissible for any targets that the puzzle has. It gives up, with false, after generating limit nodes in all.
func (p *Puzzle) Search(start State, h *Heuristic, limit uint64) (Reference, bool) {
	if h.Joint != nil && h.Tables != nil {
		read := *h
		read.Joint = h.Joint.From(h.Tables, start)
		h = &read
	}
	search := textbook{puzzle: p, heuristic: h, successors: p.Successors(), limit: limit}
	first := p.Sites()[p.Site(start)]
	var iterations []Iteration
	for bound := h.Estimate(start); ; bound = search.nextBound {
		before := search.generated
		search.bound = bound
		search.nextBound = math.MaxInt
		search.visit(start, first, 0)
		iterations = append(iterations, Iteration{Bound: bound, Generated: search.generated - before})
		switch {
		case search.generated > limit:
			return Reference{}, false
		case len(search.solutions) > 0:
			return Reference{Cost: bound, Solutions: search.solutions, Iterations: iterations}, true
		case search.nextBound == math.MaxInt:
			return Reference{}, false
		}
	}
}

// textbook is the state of one Search.
type textbook struct {
	puzzle           *Puzzle
	heuristic        *Heuristic
	successors       [][]int
	generated, limit uint64
	bound, nextBound int
	path             []string
	solutions        [][]string
}

// visit tries some operators on a state that cost g to reach.
func (t *textbook) visit(s State, choices []int, g int) {
	if t.puzzle.Solved(s) {
		t.solutions = append(t.solutions, slices.Clone(t.path))
		return
	}
	for _, i := range choices {
		if t.generated > t.limit {
			return
		}
		t.generated++
		o := &t.puzzle.Operators[i]
		child := o.Apply(s)
		cost := g + t.puzzle.Cost(o, s)
		if f := cost + t.heuristic.Estimate(child); f > t.bound {
			t.nextBound = min(t.nextBound, f)
			continue
		}
		t.path = append(t.path, o.Name)
		t.visit(child, t.successors[i], cost)
		t.path = t.path[:len(t.path)-1]
	}
}
