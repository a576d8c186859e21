package symmetry

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	// Most is the size of the largest group that Find gives.
	Most = 128
	// effort bounds a search, in cells looked at: some tens of milliseconds.
	effort = 20_000_000
)

// Find lists a group of symmetries, the identity first. No two permute the operators alike. If the puzzle has
// more than [Most], or they take too long to find, the group is those that keep its first few operators.
func Find(p *model.Puzzle) []Symmetry {
	if p.Guarded() {
		return []Symmetry{Identity(p)}
	}
	s := newSearch(p)
	s.found = []Symmetry{Identity(p)}
	// Each turn completes the group of those that keep the operators before this one.
	for operator := len(p.Operators) - 1; operator >= 0; operator-- {
		complete := len(s.found)
		s.images = s.images[:operator]
		s.taken[operator] = false
		for image := operator + 1; image < len(p.Operators); image++ {
			s.try(image)
		}
		if s.givenUp() {
			return s.found[:complete]
		}
	}
	return s.found
}

// search chooses an image for one operator after another.
type search struct {
	puzzle *model.Puzzle
	wanted model.Target
	orbits [][]int
	moves  []move
	// twin is the last operator before each that does the same at the same cost, or -1.
	twin []int
	// shapes has each operator's, and pairShapes that of two in a row once it is known.
	shapes     []uint64
	pairShapes [][]uint64

	images []int
	taken  []bool
	found  []Symmetry
	work   int
}

// newSearch starts with each operator as its own image.
func newSearch(p *model.Puzzle) *search {
	s := &search{puzzle: p, wanted: p.Wanted(), orbits: p.Orbits()}
	last := map[string]int{}
	for number := range p.Operators {
		m := newMove(p, &p.Operators[number])
		twin, seen := last[m.key()]
		if !seen {
			twin = -1
		}
		last[m.key()] = number
		s.moves = append(s.moves, m)
		s.twin = append(s.twin, twin)
		s.shapes = append(s.shapes, m.shape(p))
		s.pairShapes = append(s.pairShapes, nil)
		s.images = append(s.images, number)
		s.taken = append(s.taken, true)
	}
	return s
}

func (s *search) givenUp() bool { return len(s.found) > Most || s.work > effort }

// try gives the next operator an image, and finds every symmetry that goes on from there.
func (s *search) try(image int) {
	if s.givenUp() || !s.fits(image) {
		return
	}
	s.images = append(s.images, image)
	s.taken[image] = true
	if len(s.images) == len(s.moves) {
		s.realise()
	}
	for next := range s.moves {
		s.try(next)
	}
	s.taken[image] = false
	s.images = s.images[:len(s.images)-1]
}

// fits reports whether an image is like the next operator, alone and after each earlier one.
func (s *search) fits(image int) bool {
	operator := len(s.images)
	s.work++
	if s.taken[image] || s.shapes[operator] != s.shapes[image] {
		return false
	}
	// Operators that do the same keep their order, so that swapping them is no symmetry.
	twin := s.twin[operator]
	if twin < 0 && s.twin[image] >= 0 || twin >= 0 && s.images[twin] != s.twin[image] {
		return false
	}
	for earlier, earlierImage := range slices.Backward(s.images) {
		s.work++
		if s.pairShape(earlier, operator) != s.pairShape(earlierImage, image) {
			return false
		}
	}
	return true
}

func (s *search) pairShape(first, second int) uint64 {
	if s.pairShapes[first] == nil {
		s.pairShapes[first] = make([]uint64, len(s.moves))
	}
	shape := &s.pairShapes[first][second]
	if *shape == 0 {
		s.work += s.puzzle.Cells()
		*shape = s.moves[first].then(s.moves[second]).shape(s.puzzle)
	}
	return *shape
}
