package symmetry

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// realise adds the symmetry that gives the operators their chosen images, if there is one.
func (s *search) realise() {
	cells := s.puzzle.Cells()
	found := Symmetry{Cells: make([]int, cells), Operators: slices.Clone(s.images), frames: make([]frame, cells)}
	// Orbits that one can become can all become each other, so taking the first that fits loses nothing.
	free := slices.Clone(s.orbits)
	for _, orbit := range s.orbits {
		target := slices.IndexFunc(free, func(target []int) bool { return s.mapOrbit(&found, orbit, target) })
		if target < 0 {
			return
		}
		free = slices.Delete(free, target, target+1)
	}
	s.found = append(s.found, found)
}

// mapOrbit fills in the part of a symmetry that takes one orbit to another, and reports whether there is one.
func (s *search) mapOrbit(found *Symmetry, orbit, target []int) bool {
	orientations := s.puzzle.Orientations(orbit[0])
	if len(orbit) != len(target) || orientations != s.puzzle.Orientations(target[0]) {
		return false
	}
	signs := []int{1}
	if orientations > 2 {
		signs = append(signs, -1)
	}
	for _, sign := range signs {
		for _, image := range target {
			found.Cells[orbit[0]] = image
			found.frames[orbit[0]] = frame{orientations: orientations, sign: sign}
			if s.spread(found, orbit[0]) && s.rename(found, orbit) {
				return true
			}
		}
	}
	return false
}

// spread deduces what a cell's whole orbit becomes: where an operator takes a cell, its image takes the cell's image.
// It reports whether every operator agrees.
func (s *search) spread(found *Symmetry, first int) bool {
	var reached [model.MaxCells]bool
	reached[first] = true
	for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
		cell := queue[0]
		image := found.Cells[cell]
		for operator, m := range s.moves {
			s.work++
			mirrored := s.moves[found.Operators[operator]]
			f := found.frames[cell]
			f.shift = modulo(f.shift+mirrored.by[image]-f.sign*m.by[cell], f.orientations)
			next := m.to[cell]
			if !reached[next] {
				reached[next] = true
				found.Cells[next] = mirrored.to[image]
				found.frames[next] = f
				queue = append(queue, next)
			}
			if found.Cells[next] != mirrored.to[image] || found.frames[next] != f {
				return false
			}
		}
	}
	return true
}

func equallyOpen(a, b model.Wanted) bool {
	return a.Modulus == b.Modulus && len(a.Pieces) == len(b.Pieces)
}

// rename names and twists an orbit's pieces so that the goal stays as it is. Identical pieces must stay identical,
// and others apart.
func (s *search) rename(found *Symmetry, orbit []int) bool {
	goal := s.puzzle.Goal
	cells := len(found.Cells)
	names := new([model.MaxCells]name)
	var given [model.MaxCells]bool
	for _, cell := range orbit {
		f := &found.frames[cell]
		f.names = names
		image := found.Cells[cell]
		if !equallyOpen(s.wanted[cell], s.wanted[image]) {
			return false
		}
		shift := goal.Twist(image, cells) - f.sign*goal.Twist(cell, cells) - f.shift
		needed := name{known: true, piece: goal[image], shift: uint8(modulo(shift, f.orientations))}
		own := &names[goal[cell]]
		if own.known && *own != needed || !own.known && given[needed.piece] {
			return false
		}
		*own = needed
		given[needed.piece] = true
	}
	return true
}
