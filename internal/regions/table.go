package regions

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// MostDetours is the most that a table of one bit may stand for.
const MostDetours = 255

// Table is the layout of one pattern's table.
//
// A detour is a slide that takes its tile further from home. It has to be made up for, so the pattern's tiles need
// as many slides as their distances add up to, and two more for each detour. An entry has the fewest detours.
// Two or four bits hold that number, or their greatest value. One bit holds its lowest bit, which is enough to
// follow it from move to move: a slide changes it by one at most, and only the way that its direction allows.
type Table struct {
	*Layout
	// Pieces are the tiles, and Homes the cells that they belong in, rising.
	Pieces []uint8
	Homes  []int
}

// Of gives the layout of a pattern's table, or nil if it does not know the blank's region.
func Of(pattern *model.Pattern) *Table {
	t, _ := pattern.Packing.(*Table)
	return t
}

func (t *Table) String() string { return fmt.Sprintf("regions %d, %d bits", t.Pieces, t.Bits) }

// Entry implements [model.Packing].
func (t *Table) Entry(table []byte, s model.State) int {
	cells := make([]int, len(t.Pieces))
	for own, tile := range t.Pieces {
		cells[own] = slices.Index(s, tile)
	}
	return t.Detours(table, cells, s.BlankCell())
}

// Top is the most detours that the table tells apart.
func (l *Layout) Top() int {
	if l.Bits == 1 {
		return MostDetours
	}
	return 1<<l.Bits - 1
}

// Detours looks up the tiles in some cells, and the blank in another.
func (t *Table) Detours(table []byte, cells []int, blank int) int {
	if t.Bits > 1 {
		return t.entry(table, cells, blank)
	}
	w := walk{Table: t, table: table, blank: blank}
	w.cells = append(make([]int, 0, MaxTiles), cells...)
	w.bit = t.entry(table, cells, blank)
	for w.detours < MostDetours {
		if !w.step() {
			break
		}
	}
	return w.detours
}

func (t *Table) entry(table []byte, cells []int, blank int) int {
	row := t.Row(table, SetOf(cells...), blank)
	bit := (uint64(Order(cells))*uint64(t.Grains*RowGrain) + uint64(row)) * uint64(t.Bits)
	return int(table[4*uint64(t.IndexWords)+bit/8]>>(bit%8)) & (1<<t.Bits - 1)
}

// walk counts the detours behind an entry of one bit, by taking the tiles home along a shortest way.
type walk struct {
	*Table
	table               []byte
	cells               []int
	blank, bit, detours int
}

// step makes a slide that is on a shortest way, and reports whether there was one. That is a slide toward
// home which keeps the bit, or a detour which changes it.
func (w *walk) step() bool {
	region := w.Region(SetOf(w.cells...), w.blank)
	for detour := range 2 {
		for tile, from := range w.cells {
			distance := &w.Distance[w.Homes[tile]]
			for to := range (w.Neighbours[from] & region).All() {
				if (distance[to] > distance[from]) != (detour == 1) {
					continue
				}
				w.cells[tile] = to
				if w.entry(w.table, w.cells, from) == w.bit^detour {
					w.blank = from
					w.bit ^= detour
					w.detours += detour
					return true
				}
				w.cells[tile] = from
			}
		}
	}
	return false
}
