package plan

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/kernel"
)

// partitionWriter writes one stage of a heuristic of partitions.
type partitionWriter struct {
	*Plan
	writer
	stage   Stage
	changed edits
	// tile is the code of the one that slid.
	tile *Expr
}

// slideStage brings the places and the distance up to date, and reads no table. A slide away from home adds two to
// the distance and g, and its pattern makes up for that only if it had a detour left. Many children end here.
func (p *Plan) slideStage() Stage {
	w := &partitionWriter{Plan: p, changed: edits{}, tile: variable(TileName)}
	w.write(p.partitioned.slid, w.tile)
	fields := p.Layout.Tiles
	tiles := fields.Places[1:]
	bitOf := func(tile uint8) int { return bitAmong(tiles, w.placeOf(tile)) }
	bit := w.let("tile_bit", w.lookup(w.byTile(bitOf), w.tile))
	from := w.let("from", w.readAmong(tiles, bit))
	to := w.let("to", read(fields.Places[0]))
	difference := w.let("swap", from.with(Xor, to))
	w.changeAmong(tiles, bit, difference)
	w.changed.apply(fields.Places[0], Xor, difference)

	step := w.let("step", w.distance(to).with(Sub, w.distance(from)))
	distance := w.let("distance", read(fields.Distance).with(Add, step))
	w.changed.apply(fields.Distance, Add, step)
	away := w.let("away", step.by(Add, 1).by(Shr, 1))
	w.write(p.partitioned.away, away)
	var most *Expr
	for number := range p.partitioned.slots {
		slot := w.slot(number)
		usedUp := w.readAmong(slot.fields, slot.bit).with(Lesser, away)
		atLeast := slot.total().with(Sub, usedUp)
		if most != nil {
			atLeast = atLeast.with(Greater, most)
		}
		most = w.let(slot.name("most"), atLeast)
	}
	return w.finish(distance, most)
}

// slotStage probes the pattern that holds the tile that slid, in one slot's partition.
func (p *Plan) slotStage(number int) Stage {
	w := &partitionWriter{Plan: p, changed: edits{}, stage: Stage{Mixed: true}}
	w.tile = w.let("slid", read(p.partitioned.slid))
	slot := w.slot(number)
	bit := w.carry("field", slot.bit)
	before := w.let("before", w.readAmong(slot.fields, bit))
	away := w.let("away", read(p.partitioned.away))

	// A slide toward home can only add a detour, and one away can only use one up.
	// If there is no room for that change, the entry is known, and need not come from memory.
	limit := away.by(Sub, 1).by(And, p.partitioned.Top())
	unknown := w.carry("unknown", constant(0).with(Below, before.with(Xor, limit)))
	after := w.let("after", slot.probe(unknown))
	if p.partitioned.Bits == 1 {
		differs := w.let("differs", after.with(Xor, before).by(And, 1))
		usedUp := differs.with(And, away)
		after = before.with(Add, differs).with(Sub, usedUp.by(Shl, 1))
	}
	w.changeAmong(slot.fields, bit, w.let("flips", before.with(Xor, after).with(And, unknown)))
	return w.finish(read(p.Layout.Tiles.Distance), slot.total())
}

func (w *partitionWriter) finish(distance, detours *Expr) Stage {
	estimate := distance.with(Add, detours.by(Shl, 1)).by(Mul, w.partitioned.SlideCost)
	return w.finishStage(&w.writer, w.stage, estimate, w.changed)
}

func (w *partitionWriter) write(f kernel.Field, value *Expr) {
	w.changed.apply(f, Xor, read(f).with(Xor, value))
}

// carry names a value that is worked out before the probe and needed after it.
func (w *partitionWriter) carry(name string, value *Expr) *Expr {
	if value.Op == Const {
		return value
	}
	w.stage.Carried = append(w.stage.Carried, name)
	return w.let(name, value)
}

// byTile tabulates a function of a tile, by its code.
func (w *partitionWriter) byTile(value func(tile uint8) int) Table {
	return w.byContent(w.partitioned.BlankHome, func(tile uint8, _ int) int { return value(tile) })
}

func (w *partitionWriter) placeOf(tile uint8) kernel.Field {
	return w.Layout.Tiles.Places[w.Codings[w.partitioned.BlankHome].Code(tile, 0)]
}

// distance is the slides that would take the tile that slid home from a cell, which is the same in every lane.
func (w *partitionWriter) distance(cell *Expr) *Expr {
	t := w.partitioned
	rows := make([]Table, t.Cells)
	for from := range rows {
		home := func(tile uint8) int { return slices.Index(w.Puzzle.Goal, tile) }
		rows[from] = w.byTile(func(tile uint8) int { return int(t.Layout.Distance[home(tile)][from]) })
	}
	return w.lookupRow(rows, cell, w.tile)
}

// bitAmong is the first bit of a field, counted from the word of the first of some fields.
func bitAmong(fields []kernel.Field, f kernel.Field) int {
	return (f.Word-fields[0].Word)*wordBits + f.Shift
}

// readAmong gives the one of some fields that starts at a bit. In any other word the shift is out of range.
func (w *partitionWriter) readAmong(fields []kernel.Field, bit *Expr) *Expr {
	value := constant(0)
	for number := fields[0].Word; number <= fields[len(fields)-1].Word; number++ {
		shift := bit.by(Sub, (number-fields[0].Word)*wordBits)
		value = value.with(Or, word(number).with(Lower, shift))
	}
	return value.by(And, 1<<fields[0].Bits-1)
}

// changeAmong flips some bits of that field.
func (w *partitionWriter) changeAmong(fields []kernel.Field, bit, flips *Expr) {
	for number := fields[0].Word; number <= fields[len(fields)-1].Word; number++ {
		shift := bit.by(Sub, (number-fields[0].Word)*wordBits)
		flipped := w.changed.get(number).with(Xor, flips.with(Raise, shift))
		w.changed[number] = w.share(fmt.Sprint("flipped", number), flipped)
	}
}

// slotWriter writes the code for one slot. In each lane it is about the term that holds the tile that slid.
type slotWriter struct {
	*partitionWriter
	number     int
	partitions []partition
	fields     []kernel.Field
	// own numbers the slot's partition, term the term in that, and bit is where the term's field starts.
	own, term, bit *Expr
}

func (w *partitionWriter) slot(number int) *slotWriter {
	s := &slotWriter{partitionWriter: w, number: number, own: constant(0)}
	s.partitions = w.partitioned.slots[number]
	s.fields = w.Layout.Tiles.Detours[number]
	if w.partitioned.Chooses() {
		s.own = w.let(s.name("partition"), read(w.Layout.Tiles.Chosen[number]))
	}
	var rows []Table
	for _, terms := range s.partitions {
		rows = append(rows, w.byTile(terms.termOf))
	}
	s.term = w.share(s.name("term"), w.lookupRow(rows, s.own, w.tile))
	s.bit = s.term.by(Shl, bits.TrailingZeros(uint(s.fields[0].Bits))).by(Add, s.fields[0].Shift)
	return s
}

func (w *slotWriter) name(what string) string { return fmt.Sprint(what, w.number) }

// total adds the detours of the slot's terms, with the stage's changes.
func (w *slotWriter) total() *Expr {
	total := constant(0)
	for _, f := range w.fields {
		total = total.with(Add, w.changed.get(f.Word).field(f.Shift, f.Bits))
	}
	return total
}

// byTerm looks up a function of the term.
func (w *slotWriter) byTerm(value func(term regions.Term) int) *Expr {
	var rows []Table
	for _, terms := range w.partitions {
		row := make(Table, len(w.fields))
		for number := range row {
			row[number] = value(terms[min(number, len(terms)-1)])
		}
		rows = append(rows, row)
	}
	return w.lookupRow(rows, w.own, w.term)
}
