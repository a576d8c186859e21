package classes

import (
	"slices"

	"github.com/bpida/bpida/internal/symmetry"
)

// Map is what an operator or a symmetry does to abstract states, position by position.
type Map []Image

// Image is where the digit in one position goes, and what each digit becomes.
type Image struct {
	To     int
	Digits []uint8
}

// Apply writes what some of a state's positions become, from the first on.
func (m Map) Apply(to, from []uint8) {
	for position, digit := range from {
		image := &m[position]
		to[image.To] = image.Digits[digit]
	}
}

// Then is the map followed by another.
func (m Map) Then(next Map) Map {
	both := make(Map, len(m))
	for position, image := range m {
		after := next[image.To]
		both[position] = Image{To: after.To, Digits: make([]uint8, len(image.Digits))}
		for digit, via := range image.Digits {
			both[position].Digits[digit] = after.Digits[via]
		}
	}
	return both
}

func (m Map) inverse() Map {
	back := make(Map, len(m))
	for position, image := range m {
		back[image.To] = Image{To: position, Digits: make([]uint8, len(image.Digits))}
		for digit, to := range image.Digits {
			back[image.To].Digits[to] = uint8(digit)
		}
	}
	return back
}

func (m Map) key() string {
	var key []byte
	for _, image := range m {
		key = append(key, byte(image.To))
		key = append(key, image.Digits...)
	}
	return string(key)
}

// change says what becomes of a cell's content.
type change func(cell int, piece uint8, twist int) (to int, newPiece uint8, newTwist int)

// abstract gives the map that a change makes, or nil if contents with one digit come to have different ones.
func (t *Table) abstract(changed change) Map {
	m := make(Map, t.Digits)
	for _, part := range t.Parts {
		for _, cell := range part.Cells {
			image, ok := t.abstractCell(part, cell, changed)
			if !ok {
				return nil
			}
			m[t.positions[cell]] = image
		}
	}
	return m
}

func (t *Table) abstractCell(part *Part, cell int, changed change) (image Image, ok bool) {
	image.Digits = make([]uint8, len(part.ClassOf))
	known := make([]bool, len(part.ClassOf))
	ok = true
	t.eachContent(part.Cells, func(piece uint8, twist int) {
		to, newPiece, newTwist := changed(cell, piece, twist)
		target := t.partOf[to]
		if target == nil || len(target.ClassOf) != len(part.ClassOf) {
			ok = false
			return
		}
		digit := part.digit(piece, twist)
		newDigit := target.digit(newPiece, newTwist)
		ok = ok && (!known[digit] || image.Digits[digit] == newDigit)
		known[digit] = true
		image.To = t.positions[to]
		image.Digits[digit] = newDigit
	})
	return image, ok
}

// forward is the map of an operator.
func (t *Table) forward(operator int) Map {
	o := &t.puzzle.Operators[operator]
	return t.abstract(func(cell int, piece uint8, twist int) (int, uint8, int) {
		to, by := o.Image(cell)
		return to, piece, twist + by
	})
}

// tabulateMoves lists the maps that a table is built with.
func (t *Table) tabulateMoves() {
	known := map[string]bool{t.Symmetries[0].key(): true}
	for operator := range t.puzzle.Operators {
		back := t.forward(operator).inverse()
		if !known[back.key()] {
			t.Backward = append(t.Backward, back)
		}
		known[back.key()] = true
	}
}

// keeping has the map of each symmetry, or nil for one that does not keep the pattern.
func (t *Table) keeping(group []symmetry.Symmetry) (maps []Map) {
	for _, s := range group {
		maps = append(maps, t.abstract(func(cell int, piece uint8, twist int) (int, uint8, int) {
			newPiece, newTwist := s.Content(cell, piece, twist)
			return s.Cells[cell], newPiece, newTwist
		}))
	}
	return maps
}

// keepsParts reports whether a map takes each part to itself.
func (t *Table) keepsParts(m Map) bool {
	return !slices.ContainsFunc(t.Parts, func(part *Part) bool { return !part.Has(m[part.First].To) })
}

// generated is the group that some maps generate, the first of which is the identity. A map that would make it
// too large is left out.
func generated(maps []Map) []Map {
	group := maps[:1:1]
	var generators []Map
	known := map[string]bool{group[0].key(): true}
	for _, m := range maps {
		if known[m.key()] {
			continue
		}
		larger, keys := closure(group[0], append(generators, m))
		if larger != nil {
			generators = append(generators, m)
			group = larger
			known = keys
		}
	}
	return group
}

func closure(identity Map, generators []Map) (group []Map, keys map[string]bool) {
	group = []Map{identity}
	keys = map[string]bool{identity.key(): true}
	for next := 0; next < len(group); next++ {
		for _, generator := range generators {
			product := group[next].Then(generator)
			if !keys[product.key()] {
				keys[product.key()] = true
				group = append(group, product)
			}
		}
		if len(group) > symmetry.Most {
			return nil, nil
		}
	}
	return group, keys
}
