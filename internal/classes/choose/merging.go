package choose

import (
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
)

// merging says which of an orbit's pieces look alike.
type merging struct {
	*orbit
	members []member
	// measure fills in these.
	traits
	twists float64
}

// member is a piece: the first of its class, and its offset from that one unless the class has dropped its twists.
type member struct {
	first, offset uint8
	dropped       bool
}

// apart merges nothing.
func (o *orbit) apart() *merging {
	m := &merging{orbit: o}
	for piece := range o.pieces {
		m.members = append(m.members, member{first: uint8(piece)})
	}
	return m
}

// finest merges just what no state shows, and what the goal leaves open.
func (o *orbit) finest() *merging {
	m := o.apart()
	m.join(o.open)
	for place, piece := range o.pieces {
		m.link(link{slices.Index(o.pieces, piece), place, 0})
		if o.untwisted {
			m.drop(m.members[place].first)
		}
	}
	m.measure()
	return m
}

// with is the merging with some more links. It is not measured yet.
func (m *merging) with(links []link) *merging {
	more := &merging{orbit: m.orbit, members: slices.Clone(m.members)}
	more.join(links)
	return more
}

func (m *merging) join(links []link) {
	for _, l := range links {
		m.link(l)
	}
}

func (m *merging) link(l link) {
	kept, joining := m.members[l.first], m.members[l.second]
	shift := int(kept.offset) + l.difference - int(joining.offset)
	if kept.first > joining.first {
		kept, joining = joining, kept
		shift = -shift
	}
	if kept.first == joining.first {
		if !kept.dropped && m.modulo(shift) != 0 {
			m.drop(kept.first)
		}
		return
	}
	for i, each := range m.members {
		if each.first == joining.first {
			m.members[i] = member{first: kept.first, offset: uint8(m.modulo(int(each.offset) + shift))}
		}
	}
	if kept.dropped || joining.dropped {
		m.drop(kept.first)
	}
}

func (m *merging) drop(first uint8) {
	for i, each := range m.members {
		if each.first == first {
			m.members[i] = member{first: first, dropped: true}
		}
	}
}

// holds reports whether some links would merge nothing more.
func (m *merging) holds(links []link) bool {
	for _, l := range links {
		a, b := m.members[l.first], m.members[l.second]
		if a.first != b.first || !a.dropped && m.modulo(int(a.offset)+l.difference) != int(b.offset) {
			return false
		}
	}
	return true
}

// links gives some that make the merging.
func (m *merging) links() (links []link) {
	for piece, each := range m.members {
		if int(each.first) != piece {
			links = append(links, link{int(each.first), piece, int(each.offset)})
		} else if each.dropped {
			links = append(links, link{piece, piece, m.modulo(1)})
		}
	}
	return links
}

func (m *merging) key() string {
	const droppedMark = 0xff
	key := make([]byte, 0, 2*len(m.members))
	for _, each := range m.members {
		if each.dropped {
			each.offset = droppedMark
		}
		key = append(key, each.first, each.offset)
	}
	return string(key)
}

// measure counts the ways that the pieces can lie, and finds the idle operators.
func (m *merging) measure() {
	var sizes [model.MaxCells]int
	placements := 1.0
	twisted := 0
	for piece, each := range m.members {
		sizes[each.first]++
		placements = placements * float64(piece+1) / float64(sizes[each.first])
		if !each.dropped {
			twisted++
		}
	}
	if twisted == len(m.members) && m.implied {
		twisted--
	}
	m.twists = math.Pow(float64(m.orientations), float64(twisted))
	// An infinite size would have no logarithm to sort by.
	m.size = min(placements*m.twists, math.MaxFloat64)
	m.idle = operatorSet{}
	for operator, links := range m.idling {
		if m.holds(links) {
			m.idle.add(operator)
		}
	}
}

// state adds the classes to those of a description. The largest without twists goes without saying.
func (m *merging) state(c *model.Classes) {
	var unoriented [][]uint8
	for first, head := range m.members {
		var pieces []uint8
		for place, each := range m.members {
			if piece := m.pieces[place]; int(each.first) == first && !slices.Contains(pieces, piece) {
				pieces = append(pieces, piece)
				c.Offsets = classes.WithOffset(c.Offsets, piece, int(each.offset))
			}
		}
		switch {
		case pieces == nil:
		case head.dropped:
			unoriented = append(unoriented, pieces)
		default:
			c.Oriented = append(c.Oriented, pieces)
		}
	}
	if unoriented != nil {
		rest := slices.MaxFunc(unoriented, func(a, b []uint8) int { return len(a) - len(b) })
		unoriented = slices.DeleteFunc(unoriented, func(pieces []uint8) bool { return pieces[0] == rest[0] })
	}
	// Without orientations the two lists mean the same, and this one has the plainer name.
	if m.orientations == 1 {
		c.Oriented = append(c.Oriented, unoriented...)
	} else {
		c.Unoriented = append(c.Unoriented, unoriented...)
	}
}
