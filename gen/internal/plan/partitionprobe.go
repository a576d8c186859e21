package plan

import (
	"fmt"
	"math/bits"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
)

// offBoard is the cell of a tile that the term lacks. It is in no set, and after every other cell.
const offBoard = 2 * regions.MaxCells

// probe is the read of a [regions.Table] as arithmetic. It gives the entry.
// A lane in which wanted is not all ones reads the table's first entry, which stays in the cache.
func (w *slotWriter) probe(wanted *Expr) (entry *Expr) {
	t := w.partitioned
	cells := w.cells()
	// What a probe calls a row is a grain of a column here.
	probe := Probe{Index: "index", Entry: "entry", Row: "grain", Packed: true}
	probe.RowBytes = uint64(regions.RowGrain * t.Bits / 8)
	grains := w.byTable(func(table *regions.Table) int { return table.Grains })
	w.let(probe.Row, w.order(cells).with(Mul, grains).with(And, wanted))

	entriesInByte := 8 / t.Bits
	row := w.let("row", w.row(cells, wanted))
	indexBytes := w.share("index_bytes", w.byTable(func(table *regions.Table) int { return 4 * table.IndexWords }))
	w.let(probe.Index, row.by(Shr, bits.TrailingZeros(uint(entriesInByte))).with(Add, indexBytes))

	which := w.byTerm(func(term regions.Term) int { return term.Table })
	if which.Op == Const {
		probe.Table = int(which.Value)
	} else {
		probe.Which = "which"
		w.let(probe.Which, which)
	}
	w.stage.Probes = []Probe{probe}
	shift := w.carry("shift", row.by(And, entriesInByte-1).by(Shl, bits.TrailingZeros(uint(t.Bits))))
	mask := w.byTerm(func(term regions.Term) int { return min(len(term.Tiles), 1) * (1<<t.Bits - 1) })
	return variable(probe.Entry).with(Lower, shift).with(And, w.carry("mask", mask))
}

func (w *slotWriter) byTable(value func(table *regions.Table) int) *Expr {
	return w.byTerm(func(term regions.Term) int { return value(w.partitioned.Tables[term.Table]) })
}

// cells gives the cell of each of the term's tiles, as its table sees them.
func (w *slotWriter) cells() (cells []*Expr) {
	mostTiles := 0
	for _, terms := range w.partitions {
		for _, term := range terms {
			mostTiles = max(mostTiles, len(term.Tiles))
		}
	}
	tiles := w.Layout.Tiles.Places[1:]
	for own := range mostTiles {
		bit := w.byTerm(func(term regions.Term) int {
			if own >= len(term.Tiles) {
				const pastTheWords = 255
				return pastTheWords
			}
			return bitAmong(tiles, w.placeOf(term.Tiles[own]))
		})
		origin := w.byTerm(func(term regions.Term) int {
			if own >= len(term.Tiles) {
				return offBoard
			}
			return term.Turn[0]
		})
		place := w.let(fmt.Sprint("place", own), w.readAmong(tiles, w.share(fmt.Sprint("bit", own), bit)))
		cells = append(cells, w.let(fmt.Sprint("cell", own), w.turned(place, origin)))
	}
	return cells
}

// turned is a cell through the term's turn, given the image of cell 0. A turn is linear in column and row.
func (w *slotWriter) turned(cell, origin *Expr) *Expr {
	width := w.partitioned.Width
	along := func(term regions.Term) int { return term.Turn[1] - term.Turn[0] }
	perCell := w.share("per_cell", w.byTerm(along))
	perRow := w.share("per_row", w.byTerm(func(term regions.Term) int {
		if width == len(term.Turn) {
			return 0
		}
		return term.Turn[width] - term.Turn[0] - width*along(term)
	}))
	// This divides any cell by the width.
	const fractionBits = 10
	row := cell.by(Mul, (1<<fractionBits+width-1)/width).by(Shr, fractionBits)
	if width&(width-1) == 0 {
		row = cell.by(Shr, bits.TrailingZeros(uint(width)))
	}
	return cell.with(Mul, perCell).with(Add, row.with(Mul, perRow)).with(Add, origin)
}

// row is [regions.Layout.Row], by the index of the largest table. Whatever idle lanes hold, they stay within it.
func (w *slotWriter) row(cells []*Expr, wanted *Expr) *Expr {
	t := w.partitioned
	fetch := func(index *Expr) *Expr { return &Expr{Op: Fetch, A: index} }
	filled := constant(0)
	for _, cell := range cells {
		filled = filled.with(Or, constant(1).with(Raise, cell))
	}
	filled = w.let("filled", filled)
	low := fetch(filled.field(0, t.LowCells))
	high := fetch(filled.field(t.LowCells, t.Cells-t.LowCells).by(Add, t.HighStart))

	origin := w.byTerm(func(term regions.Term) int { return term.Turn[0] })
	blank := w.let("blank", read(w.placeOf(model.Blank)))
	blank = w.let("blank_seen", w.turned(blank, origin).by(And, 1<<t.placeBits()-1))
	words, shifts := make(Table, 1<<t.placeBits()), make(Table, 1<<t.placeBits())
	for cell := range t.Cells {
		words[cell] = int(t.RegionWord[cell])
		shifts[cell] = int(t.RegionShift[cell])
	}
	group := w.lookup(words, blank).by(Mul, t.SetCount)
	at := w.let("set_at", low.with(Add, high).with(Add, group).with(And, wanted))
	w.stage.Distant = at.Name
	own := w.let("set_word", fetch(at))
	region := own.with(Lower, w.lookup(shifts, blank)).by(And, 1<<t.RegionBits-1)
	return own.by(And, 1<<t.RowBits-1).with(Add, region)
}

// order is [regions.Order]. Below gives -1 for each earlier tile that counts, so the total is taken away.
func (w *slotWriter) order(cells []*Expr) *Expr {
	order := w.byTerm(func(term regions.Term) (surplus int) {
		// Each tile that the term lacks comes after all that it has.
		for own := len(term.Tiles); own < len(cells); own++ {
			surplus += len(term.Tiles) * regions.Orders(own)
		}
		return -surplus
	})
	for own, cell := range cells {
		digit := constant(0)
		for _, earlier := range cells[:own] {
			digit = digit.with(Add, earlier.with(Below, cell))
		}
		order = order.with(Sub, digit.by(Mul, regions.Orders(own)))
	}
	return order
}
