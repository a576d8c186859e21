package plan

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/internal/classes"
)

// The idle word has the greatest entry of one side's lookups so far, from this bit up. Below that it has the groups
// of operators that are idle in a lookup that gave so much. After the last stage it has only the groups that the
// node may skip.
const levelShift = classes.MostGroups

// classTable gives the table that a sum is, or nil if it is not one of classes.
func (p *Plan) classTable(sum int) *classes.Table {
	patterns := p.Heuristic.Sums[sum].Patterns
	if len(patterns) != 1 {
		return nil
	}
	return classes.Of(&p.Heuristic.Patterns[patterns[0]])
}

// layOutIdle gives nodes an idle word if there are classes. The last such table decides which moves are skipped.
func (p *Plan) layOutIdle() {
	for sum := range p.Heuristic.Sums {
		if t := p.classTable(sum); t != nil {
			p.lastClasses = t
		}
	}
	if p.lastClasses != nil {
		p.idleWord = p.newWord()
	}
}

// skipped is not zero in a parent whose child by an operator is known to be over the bound, or nil if none can be.
func (p *Plan) skipped(operator int) *Expr {
	t := p.lastClasses
	if t == nil || !t.Inverse || idleInAny(t.Sides[0])&t.Groups[operator] == 0 {
		return nil
	}
	return word(p.idleWord).with(And, constant(t.Groups[operator]))
}

func idleInAny(lookups []classes.Lookup) (groups uint32) {
	for _, l := range lookups {
		groups |= l.Idle
	}
	return groups
}

// reading writes the stage of one lookup.
type reading struct {
	*Plan
	writer
	*classes.Table
	// table is the pattern's number, and scale its unit.
	table, scale int
}

// addClassStages adds a stage for each lookup of a sum's table.
func (p *Plan) addClassStages(sum int) {
	t := p.classTable(sum)
	table := p.Heuristic.Sums[sum].Patterns[0]
	for _, side := range t.Sides {
		for number := range side {
			r := &reading{Plan: p, Table: t, table: table, scale: p.Heuristic.Patterns[table].Scale}
			p.Stages = append(p.Stages, r.stage(side[:number+1], number == len(side)-1))
		}
	}
}

// stage is for the last of a side's lookups so far. It does what [classes.Table.Entry] does.
func (r *reading) stage(lookups []classes.Lookup, endsSide bool) Stage {
	l := &lookups[len(lookups)-1]
	probe, spot, row := r.locate(l)
	idle := r.let("own", r.decode(probe, spot, row).by(Shl, levelShift).with(Or, constant(l.Idle)))
	if len(lookups) > 1 {
		before := word(r.idleWord)
		tied := before.with(Xor, idle).by(Shr, levelShift).by(Below, 1)
		idle = r.let("idle", before.with(Greater, idle).with(Or, before.with(Or, idle).with(And, tied)))
	}
	level := r.let("level", idle.by(Shr, levelShift))
	groups := idle.with(And, constant(r.AllGroups()))

	moves := level
	if idleInAny(lookups) == r.AllGroups() {
		allIdle := groups.with(Xor, constant(r.AllGroups())).by(Below, 1)
		moves = level.with(Add, level.by(Lesser, 1).with(And, allIdle))
	}
	changed := edits{r.idleWord: idle}
	if endsSide && l.Inverse {
		// A child by an idle move has this entry too. It is skipped if that puts it as far over the bound as another.
		room := r.readSlack().with(Add, &Expr{Op: Excess}).with(Sub, level.by(Mul, r.scale).by(Add, r.scale+1))
		changed[r.idleWord] = groups.with(And, room.by(SignedShr, wordBits-1))
	}
	s := Stage{Probes: []Probe{probe}, Carried: []string{spot.Name}}
	if probe.Row != "" {
		s.Carried = append(s.Carried, probe.Row)
	}
	return r.finishStage(&r.writer, s, moves.by(Mul, r.scale), changed)
}

// locate gives the probe of the byte that holds the entry, the entry's index in its row, and the row.
func (r *reading) locate(l *classes.Lookup) (probe Probe, spot, row *Expr) {
	probe = Probe{Index: "index", Entry: "entry", Table: r.table, Packed: true}
	row = constant(0)
	symmetry := constant(0)
	spot = constant(0)
	for number := range r.Packed {
		part := &r.Packed[number]
		name := fmt.Sprint("p", number)
		words := r.pack(name, part, l)
		if part.Part == r.Lead {
			row, symmetry = r.lead(r.rank(name, part, words))
			probe.Row = row.Name
			probe.RowBytes = r.RowBytes()
			continue
		}
		if r.Reduced() {
			words = r.turn(name, part, words, symmetry)
		}
		spot = spot.with(Add, r.rank(name, part, words))
	}
	// Idle lanes hold anything. They are kept within the table, here and in the lead.
	spot = r.let("spot", spot.with(Lesser, constant(r.Stride-1)))
	r.let(probe.Index, spot.by(Shr, r.indexBitsInByte()).with(Add, constant(r.EntriesAt)))
	return probe, spot, row
}

// indexBitsInByte is how many of an index's lowest bits choose among the entries of a byte.
func (r *reading) indexBitsInByte() int { return bits.TrailingZeros(uint(8 / r.Bits)) }

func (r *reading) fetch(at *Expr) *Expr { return &Expr{Op: Fetch, Value: uint32(r.table), A: at} }

// lead gives the row, and the symmetry that the other parts go through.
func (r *reading) lead(index *Expr) (row, symmetry *Expr) {
	index = index.with(Lesser, constant(r.Lead.Size()-1))
	if !r.Reduced() {
		return r.let("row", index), constant(0)
	}
	reduced := r.let("reduced", r.fetch(index.by(Add, r.ReductionAt)))
	row = r.let("row", reduced.by(Shr, classes.SymmetryBits))
	return row, r.let("symmetry", reduced.by(And, 1<<classes.SymmetryBits-1))
}

// decode gives the distance that the entry stands for. Its base and its floor are both bytes, so one read serves.
func (r *reading) decode(probe Probe, spot, row *Expr) *Expr {
	shift := spot.by(And, 8/r.Bits-1).by(Shl, bits.TrailingZeros(uint(r.Bits)))
	code := r.let("code", variable(probe.Entry).with(Lower, shift).by(And, r.TopCode()))
	floor := spot.by(Shr, bits.TrailingZeros(classes.EntriesPerFloor))
	floor = floor.with(Add, row.with(Mul, constant(r.Stride/classes.EntriesPerFloor))).with(Add, constant(r.FloorsAt))
	at := r.let("at", floor.with(And, code.by(Below, 1)).by(Add, classes.BaseAt))
	inWord := r.fetch(at.by(Shr, 2)).with(Lower, at.by(And, 3).by(Shl, 3))
	return inWord.by(And, 0xff).with(Add, code)
}

func chunk(words []*Expr, c classes.Chunk) *Expr { return words[c.Word].field(c.Shift, c.Bits) }

// rank is what a part adds to an index.
func (r *reading) rank(name string, part *classes.Packed, words []*Expr) *Expr {
	index := constant(0)
	state := constant(0)
	for number, rank := range part.Ranks {
		suffix := fmt.Sprint(name, "_", number)
		place := r.share("place_"+suffix, chunk(words, rank.Chunk).with(Add, state.by(Shl, rank.Bits)))
		ranked := r.let("ranked_"+suffix, r.fetch(place.by(Add, rank.At)))
		index = index.with(Add, ranked.by(Shr, rank.StateBits))
		state = ranked.by(And, 1<<rank.StateBits-1)
		if rank.StatesAt > 0 {
			state = r.fetch(place.by(Add, rank.StatesAt))
		}
	}
	return index
}

// turn puts a part's words through a symmetry.
func (r *reading) turn(name string, part *classes.Packed, words []*Expr, symmetry *Expr) []*Expr {
	turned := slices.Repeat([]*Expr{constant(0)}, part.Words)
	for number, turn := range part.Turns {
		place := chunk(words, turn.Chunk).with(Add, symmetry.by(Shl, turn.Bits))
		place = r.share(fmt.Sprint("turn_", name, "_", number), place)
		for w, at := range turn.At {
			turned[w] = turned[w].with(Or, r.fetch(place.by(Add, at)))
		}
	}
	for w := range turned {
		turned[w] = r.let(fmt.Sprint("turned_", name, "_", w), turned[w])
	}
	return turned
}

// pack gives the words that hold a part's digits, as a lookup sees the node.
func (r *reading) pack(name string, part *classes.Packed, l *classes.Lookup) []*Expr {
	words := slices.Repeat([]*Expr{constant(0)}, part.Words)
	for cell := range r.Codings {
		digit, bit := r.spotOf(cell, part, l)
		if digit == nil {
			continue
		}
		for w := range words {
			placed := r.place(digit, bit, w)
			words[w] = r.share(fmt.Sprint("digits_", name, "_", w, "_", cell), words[w].with(Or, placed))
		}
	}
	return words
}

// place shifts a digit to a bit that is counted across words, and gives its share of one of them.
func (r *reading) place(digit, bit *Expr, number int) *Expr {
	switch {
	case bit.Op != Const:
		return digit.with(Raise, bit.by(Sub, number*wordBits))
	case int(bit.Value)/wordBits == number:
		return digit.by(Shl, int(bit.Value)%wordBits)
	}
	return constant(0)
}

// spotOf gives the digit that a cell's content makes in a part, and its first bit, or nil if it is not in the part.
func (r *reading) spotOf(cell int, part *classes.Packed, l *classes.Lookup) (digit, bit *Expr) {
	coding := r.Codings[cell]
	some := l.Spot(cell, coding.Pieces[0], 0)
	if !some.Shows || !part.Has(int(some.Position)) {
		return nil, nil
	}
	digits := r.byContent(cell, func(piece uint8, twist int) int { return int(l.Spot(cell, piece, twist).Digit) })
	firstBits := r.byContent(cell, func(piece uint8, twist int) int {
		return part.Fields[int(l.Spot(cell, piece, twist).Position)-part.First]
	})
	digit = r.share(fmt.Sprint("digit", cell), r.lookupCell(digits, cell))
	bit = r.share(fmt.Sprint("bit", cell), r.lookupCell(firstBits, cell))
	return digit, bit
}
