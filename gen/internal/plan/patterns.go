package plan

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// EntryBits is the width of an entry of the pattern databases.
func (p *Plan) EntryBits() int { return 8 * p.Heuristic.EntryBytes() }

// keepsEntries reports whether nodes keep the entries of a sum's patterns, so
// that a slide needs only the one of its own tile. Every tile must have one.
func (p *Plan) keepsEntries(sum int) bool {
	tables := p.Heuristic.Sums[sum].Patterns
	if !p.sliding || len(tables) < 2 || p.EntryBits() == wordBits {
		return false
	}
	tiles := 0
	for _, table := range tables {
		pattern := &p.Heuristic.Patterns[table]
		if !p.placesTiles(pattern) {
			return false
		}
		tiles += len(pattern.Pieces)
	}
	cells := p.Heuristic.Patterns[tables[0]].Parts[0].Cells
	return tiles == len(cells)-1
}

// placesTiles reports whether a pattern is indexed just by where its tiles are, among the cells that the blank visits.
func (p *Plan) placesTiles(pattern *model.Pattern) bool {
	if len(pattern.Parts) != 1 || slices.Contains(pattern.Pieces, model.Blank) {
		return false
	}
	part := &pattern.Parts[0]
	hasBlank := slices.Contains(part.Cells, p.Puzzle.Goal.BlankCell())
	return hasBlank && !part.ByCell && len(part.Pieces) == len(pattern.Pieces)
}

// index is [model.Pattern.Index] as arithmetic.
func (e *evaluation) index(name string, pattern *model.Pattern) *Expr {
	placement, twists := constant(0), constant(0)
	for i := range pattern.Parts {
		part := &pattern.Parts[i]
		if part.ByCell {
			for _, cell := range part.Cells {
				placement = placement.by(Mul, part.Base()).with(Add, e.cellDigit(part, cell))
			}
			continue
		}
		name := fmt.Sprint(name, "_", i)
		// The last piece of a full orbit takes the one cell left.
		count := max(min(len(part.Pieces), len(part.Cells)-1), part.TwistDigits)
		places := e.places(name, part.Cells, [][]uint8{part.Pieces[:count]}, constant(0))
		twistBits := e.Codings[part.Cells[0]].TwistBits
		for own, place := range places {
			placement = placement.by(Mul, len(part.Cells)-own).with(Add, digit(places, own, twistBits))
			if own < part.TwistDigits {
				twists = twists.by(Mul, part.Orientations).with(Add, place.by(And, 1<<twistBits-1))
			}
		}
		placement = e.share("placement_"+name, placement)
		twists = e.share("twists_"+name, twists)
	}
	return placement.with(Mul, constant(pattern.Twists)).with(Add, twists)
}

// cellDigit says which of a part's pieces a cell holds, and with what twist. It is 0 for any other piece.
func (e *evaluation) cellDigit(part *model.Part, cell int) *Expr {
	return e.of(cell, func(piece uint8, twist int) int {
		own := slices.Index(part.Pieces, piece)
		if own < 0 {
			return 0
		}
		return 1 + own*part.Orientations + twist
	})
}

// digit is a piece's place among the cells that earlier pieces have not taken.
func digit(places []*Expr, own, twistBits int) *Expr {
	digit := places[own].by(Shr, twistBits)
	for _, earlier := range places[:own] {
		digit = digit.with(Add, earlier.with(Below, places[own]))
	}
	return digit
}

// places turns the board inside out: it gives, for each piece of the chosen list,
// its place among the cells followed by its twist. A list that is shorter than the
// longest gets zeros.
//
// Each cell shifts its own place into its piece's field of a word. Pieces that are
// not wanted get a shift of 32 or more, and vanish.
func (e *evaluation) places(name string, cells []int, lists [][]uint8, chosen *Expr) []*Expr {
	twistBits := e.Codings[cells[0]].TwistBits
	width := max(1, bits.Len(uint(len(cells)-1))) + twistBits
	longest := len(slices.MaxFunc(lists, func(a, b []uint8) int { return len(a) - len(b) }))
	perWord := wordBits / width
	words := (longest + perWord - 1) / perWord

	// A piece's slot is the first bit of its field, counted across the words of all
	// the lists. Word 0 is nobody's, so that the slot of an unwanted piece is 0.
	slots := make([]int, model.MaxCells)
	for list, pieces := range lists {
		for own, piece := range pieces {
			slots[piece] = (1+list*words+own/perWord)*wordBits + own%perWord*width
		}
	}
	var packed []*Expr
	for number := range words {
		firstBit := chosen.by(Mul, words*wordBits).by(Add, (1+number)*wordBits)
		firstBit = e.share(fmt.Sprintf("first_%s_%d", name, number), firstBit)
		gathered := constant(0)
		for place, cell := range cells {
			f := e.Layout.Cells[e.source[cell]]
			twist := word(f.Word).field(f.Shift, twistBits)
			slot := e.share(fmt.Sprintf("slot_%s_%d", name, cell), e.slot(cell, twistBits, slots))
			value := e.share(fmt.Sprintf("at_%s_%d", name, cell), twist.by(Or, place<<twistBits))
			shifted := value.with(Raise, slot.with(Sub, firstBit))
			gathered = e.share(fmt.Sprintf("places_%s_%d_%d", name, number, cell), gathered.with(Or, shifted))
		}
		packed = append(packed, gathered)
	}
	var places []*Expr
	for own := range longest {
		place := packed[own/perWord].field(own%perWord*width, width)
		places = append(places, e.share(fmt.Sprintf("place_%s_%d", name, own), place))
	}
	return places
}

// slot looks up the slot of the piece that a cell holds in the view.
func (e *evaluation) slot(cell, twistBits int, slots []int) *Expr {
	source := e.source[cell]
	f := e.Layout.Cells[source]
	pieceBits := f.Bits - twistBits
	table := make(Table, 1<<pieceBits)
	for code, piece := range e.Codings[source].Pieces {
		table[code] = slots[e.seen(piece)]
	}
	return e.lookup(table, word(f.Word).field(f.Shift+twistBits, pieceBits))
}

// movedPattern probes, in each lane, only the pattern of the tile that slid, and
// gives the total of that entry and the kept ones.
func (e *evaluation) movedPattern(kept []kernel.Field, changed edits) ([]Probe, *Expr) {
	var lists [][]uint8
	var cells []int
	for _, table := range e.sum.Patterns {
		part := e.Heuristic.Patterns[table].Parts[0]
		lists = append(lists, part.Pieces)
		cells = part.Cells
	}
	listOfTile := e.byContent(e.source[cells[0]], func(tile uint8, _ int) int {
		hasTile := func(pieces []uint8) bool { return slices.Contains(pieces, e.seen(tile)) }
		return max(0, slices.IndexFunc(lists, hasTile))
	})
	chosen := e.let("chosen", e.lookup(listOfTile, variable(TileName)))

	probe := Probe{Index: "index", Entry: "entry", Which: "which"}
	e.let(probe.Index, e.chosenIndex(cells, lists, chosen))
	e.let(probe.Which, e.lookup(slices.Clone(e.sum.Patterns), chosen))
	return []Probe{probe}, e.replaceEntry(kept, chosen, variable(probe.Entry), changed)
}

// chosenIndex is the index of the pattern whose tiles are the chosen list.
func (e *evaluation) chosenIndex(cells []int, lists [][]uint8, chosen *Expr) *Expr {
	places := e.places("p", cells, lists, chosen)
	index := constant(0)
	for own := range places {
		radixes := make(Table, len(lists))
		for list, pieces := range lists {
			radixes[list] = len(cells) - own
			if own >= len(pieces) {
				radixes[list] = 1
			}
		}
		index = index.with(Mul, e.lookup(radixes, chosen)).with(Add, digit(places, own, 0))
		index = e.share(fmt.Sprint("digits", own), index)
	}
	return index
}

// replaceEntry writes an entry over the chosen one of those that a node keeps, and gives their total.
func (e *evaluation) replaceEntry(kept []kernel.Field, chosen, entry *Expr, changed edits) *Expr {
	bit := e.let("entry_bit", chosen.by(Mul, e.EntryBits()).by(Add, kept[0].Shift))
	total := constant(0)
	for _, f := range kept {
		if changed[f.Word] == nil {
			// In any word but the chosen entry's, the shift is out of range and changes nothing.
			shift := e.share(fmt.Sprint("entry_shift", f.Word), bit.by(Sub, (f.Word-kept[0].Word)*wordBits))
			old := word(f.Word).with(Lower, shift).by(And, 1<<f.Bits-1)
			difference := old.with(Xor, entry).with(Raise, shift)
			changed[f.Word] = e.let(fmt.Sprint("entries", f.Word), word(f.Word).with(Xor, difference))
		}
		total = total.with(Add, changed[f.Word].field(f.Shift, f.Bits))
	}
	return total
}
