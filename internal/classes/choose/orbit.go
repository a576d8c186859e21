package choose

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/internal/symmetry"
)

// orbit is cells that pieces never leave. Here a cell, and the piece that belongs in it, go by their place among them.
type orbit struct {
	cells        []int
	pieces       []uint8
	goalTwists   []int
	orientations int
	// implied is set if the last twist follows from the others, and untwisted if each follows from the piece's cell.
	implied, untwisted bool
	// open has the links that make all the solved states look alike.
	open []link
	// moves has each operator, by place.
	moves [][]arrow
	// idling has, for each operator, the links that make it leave the goal looking as it did.
	idling [][]link
}

// arrow is where an operator takes a piece, and what it adds to its twist.
type arrow struct{ to, by int }

// newOrbits leaves out the cells that never change. It gives nil if a number stands for pieces of two orbits,
// since a description's classes could not tell those apart.
func newOrbits(p *model.Puzzle) (orbits []*orbit) {
	var elsewhere [model.MaxCells]bool
	for _, cells := range p.Orbits() {
		o := newOrbit(p, cells)
		if slices.ContainsFunc(o.pieces, func(piece uint8) bool { return elsewhere[piece] }) {
			return nil
		}
		for _, piece := range o.pieces {
			elsewhere[piece] = true
		}
		if o.finest().size > 1 {
			orbits = append(orbits, o)
		}
	}
	return orbits
}

func newOrbit(p *model.Puzzle, cells []int) *orbit {
	o := &orbit{cells: cells, orientations: p.Orientations(cells[0]), implied: classes.KeepsTotalTwist(p, cells)}
	for _, cell := range cells {
		o.pieces = append(o.pieces, p.Goal[cell])
		o.goalTwists = append(o.goalTwists, p.Goal.Twist(cell, p.Cells()))
	}
	o.open = o.openLinks(p.Wanted())
	for i := range p.Operators {
		var arrows []arrow
		for _, cell := range cells {
			to, by := p.Operators[i].Image(cell)
			arrows = append(arrows, arrow{slices.Index(cells, to), by})
		}
		o.moves = append(o.moves, arrows)
		o.idling = append(o.idling, o.idleLinks(arrows))
	}
	// If every way round leaves a piece's twist as it was, making all operators idle loses no twist.
	all := o.apart()
	all.join(slices.Concat(o.idling...))
	o.untwisted = !all.members[0].dropped
	return o
}

// link says that two pieces look alike once the second's offset is so much more than the first's.
// A piece that is linked to itself with a difference loses its twist.
type link struct{ first, second, difference int }

func (o *orbit) openLinks(wanted model.Target) (links []link) {
	isFree := func(cell int) bool { return wanted[cell].Pieces == nil }
	for place, cell := range o.cells {
		if wanted[cell].Modulus < o.orientations {
			links = append(links, link{place, place, 1})
		}
		if isFree(cell) {
			links = append(links, link{slices.IndexFunc(o.cells, isFree), place, 0})
		}
	}
	return links
}

func (o *orbit) idleLinks(arrows []arrow) (links []link) {
	for from, a := range arrows {
		difference := o.modulo(o.goalTwists[from] + a.by - o.goalTwists[a.to])
		if a.to != from || difference != 0 {
			links = append(links, link{from, a.to, difference})
		}
	}
	return links
}

func (o *orbit) modulo(twist int) int {
	return (twist%o.orientations + o.orientations) % o.orientations
}

func (o *orbit) keptBy(s *symmetry.Symmetry) bool {
	return slices.Contains(o.cells, s.Cells[o.cells[0]])
}

// mirror is what a symmetry that keeps an orbit does to its links.
type mirror struct {
	*orbit
	sign int
	// images has what each piece becomes, and what is added to its twist.
	images []arrow
}

func (o *orbit) mirror(s *symmetry.Symmetry) mirror {
	m := mirror{orbit: o, sign: 1}
	if s.Mirrors(o.cells[0]) {
		m.sign = -1
	}
	for place, cell := range o.cells {
		_, shift := s.Content(o.cells[0], o.pieces[place], 0)
		m.images = append(m.images, arrow{slices.Index(o.cells, s.Cells[cell]), shift})
	}
	return m
}

func (m mirror) links(links []link) (seen []link) {
	for _, l := range links {
		first, second := m.images[l.first], m.images[l.second]
		seen = append(seen, link{first.to, second.to, m.modulo(m.sign*l.difference + first.by - second.by)})
	}
	return seen
}

// steps lists the least ways to merge more pieces that a group keeps: making an operator idle, merging two pieces that
// an operator takes one to the other, and dropping a twist. Of too many, it takes an even spread.
func (o *orbit) steps(group []mirror) [][]link {
	var whole, single [][]link
	for _, links := range o.idling {
		whole = append(whole, links)
		single = append(single, slices.Collect(slices.Chunk(links, 1))...)
	}
	for piece := range o.pieces {
		whole = append(whole, []link{{piece, piece, o.modulo(1)}})
	}
	const mostOfEach, mostTried = 48, 512
	whole = spread(o.closed(whole, group), mostOfEach)
	single = spread(o.closed(spread(single, mostTried), group), mostOfEach)
	return append(whole, single...)
}

// closed adds to each step all that a group makes of it, and lists the distinct results.
func (o *orbit) closed(steps [][]link, group []mirror) (distinct [][]link) {
	known := map[string]bool{o.apart().key(): true}
	for _, links := range steps {
		m := o.apart()
		for _, each := range group {
			m.join(each.links(links))
		}
		if !known[m.key()] {
			known[m.key()] = true
			distinct = append(distinct, m.links())
		}
	}
	return distinct
}

func spread[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	few := make([]T, most)
	for i := range few {
		few[i] = items[i*len(items)/most]
	}
	return few
}
