package catalogue

import (
	"slices"

	"github.com/bpida/bpida/internal/regions"
)

// budget keeps a catalogue's tables within a size.
type budget struct {
	bytes     uint64
	mostTiles int
	// layouts go by the number of tiles.
	layouts []*regions.Layout
	// tables has the standard homes of each.
	tables []regions.Set
}

// newBudget finds the largest pattern that leaves room for others.
func newBudget(b *regions.Board, bytes uint64, bits int) budget {
	t := budget{bytes: bytes, layouts: make([]*regions.Layout, 1)}
	for tiles := 1; tiles <= b.MostTiles(); tiles++ {
		if leastBytes(b, tiles, bits) > bytes/2 {
			break
		}
		l := regions.NewLayout(b, tiles, bits)
		// One table is enough if it has every tile. Otherwise there should be room for two.
		copies := uint64(min(b.Open.Len()-tiles, 2))
		if copies*l.Bytes()+l.Scratch() > bytes {
			break
		}
		t.layouts = append(t.layouts, l)
		t.mostTiles = tiles
	}
	return t
}

// leastBytes is less than a table takes. It spares counting the regions of one that is far too large.
func leastBytes(b *regions.Board, tiles, bits int) uint64 {
	placements := uint64(regions.Choose(b.Open.Len(), tiles)) * uint64(regions.Orders(tiles))
	return placements * uint64(bits) / 8
}

// with gives the tables with those of one more partition, and reports whether they fit.
// They are built from the largest down, and those leave a quarter of the room to the others.
func (t *budget) with(patterns partition) (tables []regions.Set, fits bool) {
	tables = slices.Clone(t.tables)
	for _, homes := range patterns {
		if standard, _ := t.layouts[1].Standard(homes); !slices.Contains(tables, standard) {
			tables = append(tables, standard)
		}
	}
	var held uint64
	for tiles := t.mostTiles; tiles > 0; tiles-- {
		l := t.layouts[tiles]
		for _, homes := range tables {
			if homes.Len() != tiles {
				continue
			}
			held += l.Bytes()
			if held+l.Scratch() > t.bytes || tiles == t.mostTiles && held > t.bytes/4*3 && len(patterns) > 1 {
				return nil, false
			}
		}
	}
	return tables, len(tables) <= mostTables
}
