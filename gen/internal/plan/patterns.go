package plan

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// keepsEntries reports whether nodes keep the entries of a sum's patterns, so
// that a slide needs only the one of its own tile. Every tile must have one.
func (p *Plan) keepsEntries(sum int) bool {
	patterns, tiles := p.Heuristic.Sums[sum].Patterns, 0
	if !p.sliding || len(patterns) < 2 {
		return false
	}
	for _, table := range patterns {
		parts := p.Heuristic.Patterns[table].Parts
		if len(parts) != 1 || parts[0].ByCell || len(parts[0].Pieces) != len(p.Heuristic.Patterns[table].Pieces) ||
			!slices.Contains(parts[0].Cells, p.Puzzle.Goal.BlankCell()) {
			return false
		}
		tiles += len(parts[0].Pieces)
	}
	return tiles == len(p.Heuristic.Patterns[patterns[0]].Parts[0].Cells)-1
}

// index is [model.Pattern.Index] as arithmetic.
func (e *evaluation) index(name string, pattern *model.Pattern) *Expr {
	placement, twists := constant(0), constant(0)
	for i := range pattern.Parts {
		part, name := &pattern.Parts[i], fmt.Sprint(name, "_", i)
		if part.ByCell {
			for _, cell := range part.Cells {
				placement = placement.by(Mul, part.Base()).with(Add, e.of(cell, func(piece uint8, twist int) int {
					if own := slices.Index(part.Pieces, piece); own >= 0 {
						return 1 + own*part.Orientations + twist
					}
					return 0
				}))
			}
			continue
		}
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
		placement, twists = e.share("placement_"+name, placement), e.share("twists_"+name, twists)
	}
	return placement.with(Mul, constant(pattern.Twists)).with(Add, twists)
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

	// Word 0 is nobody's, so that the entry of an unwanted piece is 0.
	slots := make([]int, model.MaxCells)
	for list, pieces := range lists {
		for own, piece := range pieces {
			slots[piece] = (1+list*words+own/perWord)*wordBits + own%perWord*width
		}
	}
	var packed, places []*Expr
	for number := range words {
		first := e.share(fmt.Sprintf("first_%s_%d", name, number), chosen.by(Mul, words*wordBits).by(Add, (1+number)*wordBits))
		gathered := constant(0)
		for place, cell := range cells {
			f, pieces := e.Layout.Cells[e.source[cell]], e.Codings[e.source[cell]].Pieces
			table := make(Table, 1<<(f.Bits-twistBits))
			for code, piece := range pieces {
				table[code] = slots[e.seen(piece)]
			}
			slot := e.share(fmt.Sprintf("slot_%s_%d", name, cell), e.lookup(table, word(f.Word).field(f.Shift+twistBits, f.Bits-twistBits)))
			value := e.share(fmt.Sprintf("at_%s_%d", name, cell), word(f.Word).field(f.Shift, twistBits).by(Or, place<<twistBits))
			gathered = e.share(fmt.Sprintf("places_%s_%d_%d", name, number, cell), gathered.with(Or, value.with(Raise, slot.with(Sub, first))))
		}
		packed = append(packed, gathered)
	}
	for own := range longest {
		places = append(places, e.share(fmt.Sprintf("place_%s_%d", name, own), packed[own/perWord].field(own%perWord*width, width)))
	}
	return places
}

// movedPattern probes, in each lane, only the pattern of the tile that slid, and
// gives the total of that entry and the kept ones.
func (e *evaluation) movedPattern(kept []kernel.Field, changed edits) ([]Probe, *Expr) {
	var lists [][]uint8
	var cells []int
	for _, table := range e.sum.Patterns {
		part := e.Heuristic.Patterns[table].Parts[0]
		lists, cells = append(lists, part.Pieces), part.Cells
	}
	chosen := e.let("chosen", e.lookup(e.byContent(e.source[cells[0]], func(tile uint8, _ int) int {
		return max(0, slices.IndexFunc(lists, func(pieces []uint8) bool { return slices.Contains(pieces, e.seen(tile)) }))
	}), variable(TileName)))
	byChosen := func(value func(list int) int) *Expr {
		table := make(Table, len(lists))
		for list := range table {
			table[list] = value(list)
		}
		return e.lookup(table, chosen)
	}

	places, index := e.places("p", cells, lists, chosen), constant(0)
	for own := range places {
		radix := byChosen(func(list int) int {
			if own >= len(lists[list]) {
				return 1
			}
			return len(cells) - own
		})
		index = e.share(fmt.Sprint("digits", own), index.with(Mul, radix).with(Add, digit(places, own, 0)))
	}
	probe := Probe{Index: "index", Entry: "entry", Which: "which"}
	e.let(probe.Index, index)
	e.let(probe.Which, byChosen(func(list int) int { return e.sum.Patterns[list] }))

	bit := e.let("entry_bit", chosen.by(Mul, entryBits).by(Add, kept[0].Shift))
	total := constant(0)
	for _, f := range kept {
		if changed[f.Word] == nil {
			shift := e.share(fmt.Sprint("entry_shift", f.Word), bit.by(Sub, (f.Word-kept[0].Word)*wordBits))
			difference := word(f.Word).with(Lower, shift).by(And, model.MaxEntry).with(Xor, variable(probe.Entry))
			changed[f.Word] = e.let(fmt.Sprint("entries", f.Word), word(f.Word).with(Xor, difference.with(Raise, shift)))
		}
		total = total.with(Add, changed[f.Word].field(f.Shift, f.Bits))
	}
	return []Probe{probe}, total
}
