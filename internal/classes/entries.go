package classes

import (
	"github.com/bpida/bpida/domains/model"
)

const (
	// EntriesPerFloor is how many entries share a floor.
	EntriesPerFloor = 128
	// BaseAt is the byte of a table that holds its base.
	BaseAt = 0

	lineBytes = 64
)

// Sections says where a table's floors and entries start, in bytes. Its base and its [Guide] come before them.
//
// Nearly all distances are within a few moves of the mean, so an entry holds only a code: the distance less the base.
// The top code also stands for every greater distance. Code 0 stands for the base and every lesser one, and the
// floor then gives the least distance among the entry and its neighbours.
type Sections struct {
	FloorsAt, EntriesAt uint64
}

func (t *Table) layOutSections() {
	t.FloorsAt = roundUp(4*uint64(t.GuideWords), lineBytes)
	t.EntriesAt = roundUp(t.FloorsAt+t.Entries()/EntriesPerFloor, lineBytes)
}

// RowBytes is the size of a row.
func (t *Table) RowBytes() uint64 { return t.Stride * uint64(t.Bits) / 8 }

// Bytes implements [model.Packing].
func (t *Table) Bytes() uint64 { return t.EntriesAt + t.Count*t.RowBytes() }

// TopCode is the greatest code.
func (t *Table) TopCode() int { return 1<<t.Bits - 1 }

// TooSparse reports whether the base should rise, to free a code for one more level. The levels so far have reached
// some share of the entries, and the last grew by so much.
func TooSparse(share, growth float64) bool {
	// Among the first few entries, symmetries make the growth erratic.
	const few = 1.0 / 1024
	// With more than this, the next level would leave under a quarter of the entries beyond it.
	const enough = 1.5
	return share < few || share < 0.5 && growth > 1 && share*growth < enough
}

// Entry implements [model.Packing]. It is the greatest entry of all the lookups, or one more if every operator is
// idle in a lookup of the same side that gives so much: no solution of just that length could then end, or start.
func (t *Table) Entry(table []byte, s model.State) (greatest int) {
	all := t.AllGroups()
	for _, side := range t.Sides {
		var level int
		var idle uint32
		for i := range side {
			entry := t.Read(table, &side[i], s)
			if entry > level {
				level = entry
				idle = 0
			}
			if entry == level {
				idle |= side[i].Idle
			}
		}
		if level > 0 && idle == all {
			level++
		}
		greatest = max(greatest, level)
	}
	return greatest
}

// Index is the entry that a lookup reads for a state.
func (t *Table) Index(l *Lookup, s model.State) uint64 {
	var abstract, reduced [model.MaxCells]uint8
	cells := len(l.spots)
	for cell := range cells {
		if spot := l.Spot(cell, s[cell], s.Twist(cell, cells)); spot.Shows {
			abstract[spot.Position] = spot.Digit
		}
	}
	row, symmetry := t.Row(abstract[:])
	t.Symmetries[symmetry].Apply(reduced[:], abstract[:t.Digits])
	return row*t.Stride + t.InRow(reduced[:])
}

// Read gives the distance that one lookup proves.
func (t *Table) Read(table []byte, l *Lookup, s model.State) int {
	index := t.Index(l, s)
	bit := index * uint64(t.Bits)
	code := int(table[t.EntriesAt+bit/8]>>(bit%8)) & t.TopCode()
	if code == 0 {
		return int(table[t.FloorsAt+index/EntriesPerFloor])
	}
	return int(table[BaseAt]) + code
}
