package plan

import (
	"math/bits"
	"slices"
)

// Table is a small table that a kernel holds in registers where it can. Its
// length is a power of two that covers every value of its index, since idle lanes
// look up whatever they hold.
type Table []int

// FitsBytes reports whether every entry is from 0 to 255.
func (t Table) FitsBytes() bool { return slices.Min(t) >= 0 && slices.Max(t) <= 255 }

// EntryBytes is the size of an entry, where a table need not have words.
func (t Table) EntryBytes() int {
	if t.FitsBytes() {
		return 1
	}
	return 4
}

// FitsBits reports whether every entry is 0 or 1.
func (t Table) FitsBits() bool { return slices.Min(t) >= 0 && slices.Max(t) <= 1 }

// padded lengthens a table to a power of two.
func padded(t Table) Table {
	length := 1 << bits.Len(uint(len(t)-1))
	return append(t, make(Table, length-len(t))...)
}

// intern gives a table's number among the tables, to which it is added if it is new.
func intern(tables *[]Table, t Table) int {
	number := slices.IndexFunc(*tables, func(known Table) bool { return slices.Equal(known, t) })
	if number >= 0 {
		return number
	}
	*tables = append(*tables, t)
	return len(*tables) - 1
}

// lookup reads a table, whose entries past its end are never used by a live lane.
func (p *Plan) lookup(t Table, index *Expr) *Expr {
	if slices.Min(t) == slices.Max(t) {
		return constant(t[0])
	}
	number := intern(&p.Lookups, padded(t))
	return &Expr{Op: Lookup, Value: uint32(number), A: index}
}

// rowedTable is a table of rows, where all the lanes of a block read the same row.
type rowedTable struct {
	Table
	rowLength int
}

// lookupRow reads one of some tables, which are of one length. The lanes of a block must agree on the row.
// A vector then needs only that row in its registers, however many there are.
func (p *Plan) lookupRow(rows []Table, row, index *Expr) *Expr {
	if !slices.ContainsFunc(rows, func(other Table) bool { return !slices.Equal(other, rows[0]) }) {
		return p.lookup(rows[0], index)
	}
	var whole Table
	for _, each := range rows {
		whole = append(whole, padded(each)...)
	}
	rowLength := len(whole) / len(rows)
	whole = padded(whole)
	p.rowed = append(p.rowed, rowedTable{whole, rowLength})
	return p.lookup(whole, row.by(Shl, bits.TrailingZeros(uint(rowLength))).with(Or, index))
}

// RowLength is that of a long lookup whose rows a vector can hold, or else 0.
func (p *Plan) RowLength(t Table) (length int) {
	const mostBytes, mostWords = 32, 8
	// Equal tables are one lookup. The longest of their rows holds each of the others.
	for _, known := range p.rowed {
		if slices.Equal(known.Table, t) {
			length = max(length, known.rowLength)
		}
	}
	fits := length <= mostWords || length <= mostBytes && t.FitsBytes()
	if len(t) <= mostBytes || !fits {
		return 0
	}
	return length
}

// byContent tabulates a function of what a cell holds, by the cell's code.
func (p *Plan) byContent(cell int, value func(piece uint8, twist int) int) Table {
	coding := p.Codings[cell]
	t := make(Table, 1<<coding.Bits())
	for code := range t {
		t[code] = value(coding.Pieces[0], 0)
	}
	for _, piece := range coding.Pieces {
		for twist := range p.Puzzle.Orientations(cell) {
			t[coding.Code(piece, twist)] = value(piece, twist)
		}
	}
	return t
}

// lookupCell reads a table by the code in a cell. It uses only the piece or only the twist if that is enough,
// since a shorter table takes fewer instructions.
func (p *Plan) lookupCell(t Table, cell int) *Expr {
	coding := p.Codings[cell]
	f := p.Layout.Cells[cell]
	byPiece := make(Table, len(coding.Pieces))
	byTwist := t[:p.Puzzle.Orientations(cell)]
	pieceDecides, twistDecides := true, true
	for piece := range byPiece {
		row := t[piece<<coding.TwistBits:][:len(byTwist)]
		byPiece[piece] = row[0]
		pieceDecides = pieceDecides && slices.Min(row) == slices.Max(row)
		twistDecides = twistDecides && slices.Equal(row, byTwist)
	}
	switch {
	case pieceDecides:
		f.Shift += coding.TwistBits
		f.Bits -= coding.TwistBits
		t = byPiece
	case twistDecides:
		f.Bits = coding.TwistBits
		t = slices.Clone(byTwist)
	}
	return p.lookup(t, read(f))
}

// dropUnusedLookups renumbers the lookups that survived in some block.
func (p *Plan) dropUnusedLookups() {
	var blocks []Block
	for _, m := range p.Moves {
		blocks = append(blocks, m.Filter, m.Build, m.Ahead)
	}
	for _, s := range p.Stages {
		blocks = append(blocks, s.Locate, s.Combine)
	}
	var used []Table
	// Blocks share expressions, and each must be renumbered only once.
	done := map[*Expr]bool{}
	renumber := func(e *Expr) {
		if e.Op == Lookup && !done[e] {
			e.Value = uint32(intern(&used, p.Lookups[e.Value]))
			done[e] = true
		}
	}
	for _, b := range blocks {
		for _, let := range b.Lets {
			let.Value.visit(renumber)
		}
	}
	p.Lookups = used
}
