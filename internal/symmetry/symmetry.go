// Package symmetry finds a puzzle's symmetries from its operators alone.
//
// A symmetry rearranges the cells, and shifts or mirrors their twists, so that each operator becomes one of the
// same cost. With the pieces renamed to keep the goal, it takes every state to one that is just as far from it.
package symmetry

import "github.com/bpida/bpida/domains/model"

// Symmetry is one symmetry of a puzzle without guards.
type Symmetry struct {
	// Cells and Operators give what each becomes.
	Cells, Operators []int
	frames           []frame
}

// frame is how the content of one cell changes. A twist t becomes sign*t + shift, plus its piece's shift.
type frame struct {
	orientations, sign, shift int
	// names is shared by the cells of an orbit. A number that occurs in two orbits is two different pieces.
	names *[model.MaxCells]name
}

// name is what a piece becomes.
type name struct {
	known        bool
	piece, shift uint8
}

// Content is what the content of a cell becomes, in the cell that this becomes.
func (s *Symmetry) Content(cell int, piece uint8, twist int) (uint8, int) {
	f := &s.frames[cell]
	renamed := f.names[piece]
	return renamed.piece, modulo(f.sign*twist+f.shift+int(renamed.shift), f.orientations)
}

// Mirrors reports whether twists in a cell come to count the other way round.
func (s *Symmetry) Mirrors(cell int) bool { return s.frames[cell].sign < 0 }

// State is what a state becomes.
func (s *Symmetry) State(state model.State) model.State {
	cells := len(s.Cells)
	image := make(model.State, len(state))
	for cell, to := range s.Cells {
		piece, twist := s.Content(cell, state[cell], state.Twist(cell, cells))
		image[to] = piece
		if twist > 0 {
			image[cells+to] = uint8(twist)
		}
	}
	return image
}

// Identity is the symmetry that changes nothing.
func Identity(p *model.Puzzle) Symmetry {
	names := new([model.MaxCells]name)
	for piece := range names {
		names[piece] = name{known: true, piece: uint8(piece)}
	}
	var s Symmetry
	for cell := range p.Cells() {
		s.Cells = append(s.Cells, cell)
		s.frames = append(s.frames, frame{orientations: p.Orientations(cell), sign: 1, names: names})
	}
	for operator := range p.Operators {
		s.Operators = append(s.Operators, operator)
	}
	return s
}

// Products gives, for symmetries a and b of a group, the number of the one that is a and then b.
func Products(group []Symmetry) [][]int {
	spell := func(image func(operator int) int) string {
		images := make([]byte, len(group[0].Operators))
		for operator := range images {
			images[operator] = byte(image(operator))
		}
		return string(images)
	}
	numbers := map[string]int{}
	for number, s := range group {
		numbers[spell(func(operator int) int { return s.Operators[operator] })] = number
	}
	products := make([][]int, len(group))
	for first, a := range group {
		for _, b := range group {
			both := spell(func(operator int) int { return b.Operators[a.Operators[operator]] })
			products[first] = append(products[first], numbers[both])
		}
	}
	return products
}

func modulo(n, of int) int { return (n%of + of) % of }
