package domains

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/internal/regions"
)

const (
	maxHeuristics = fit.MostHeuristics
	// maxTableEntry keeps any estimate within a kernel's 32 bits.
	maxTableEntry = 1 << 21
)

func (r *reader) heuristics(list *value, d *Description) {
	// Heuristics can be checked only against a puzzle without faults.
	if len(r.faults) > 0 {
		return
	}
	whole := d.Puzzle
	d.Puzzle = estimated(whole)
	defer func() { d.Puzzle = whole }()
	entries := r.array(list, "heuristics")
	if len(entries) > maxHeuristics {
		r.fail(list, fmt.Sprintf("more than %d heuristics", maxHeuristics))
		return
	}
	if len(entries) == 0 {
		d.defineDefaults()
	}
	for _, entry := range entries {
		t := r.table(entry, "a heuristic")
		def := t.definition(d)
		if len(r.faults) > 0 {
			continue
		}
		if err := d.define(def); err != nil {
			r.fail(t.culprit(err, &d.Puzzle), err.Error())
		}
	}
}

// culprit is the value to blame for a heuristic that cannot be defined.
func (t *table) culprit(err error, p *model.Puzzle) *value {
	var pattern *patternError
	if errors.As(err, &pattern) {
		return t.optional("patterns").items[pattern.pattern]
	}
	var inPartition *regions.PatternError
	if errors.As(err, &inPartition) {
		return t.optional("partitions").items[inPartition.Partition].items[inPartition.Pattern]
	}
	kind := t.optional("kind")
	rows := t.optional("table")
	var entry *entryError
	if !errors.As(err, &entry) || rows == nil {
		return kind
	}
	if kind.text == kindPieceCell {
		return rows.items[entry.row-firstPiece(p)].items[entry.column]
	}
	first := firstPiece(p) * p.Turns()
	if entry.row == lastRow {
		return t.optional("last").items[entry.column-first]
	}
	return rows.items[entry.row-first].items[entry.column-first]
}

// firstPiece is where the rows of a written table start.
func firstPiece(p *model.Puzzle) int { return int(p.Pieces()[0]) }

// definition reads one entry of the list of heuristics.
func (t *table) definition(d *Description) definition {
	p := &d.Puzzle
	name := t.required("name")
	kind := t.required("kind")
	before := len(t.faults)
	def := definition{name: t.name(name, "name"), kind: t.choice(kind, "kind", heuristicKinds)}
	if kind == nil || len(t.faults) > before {
		return def
	}
	if def.name == "auto" {
		t.fail(name, `the name "auto" is kept for the command's own choice`)
	} else if slices.ContainsFunc(d.Heuristics, func(h Heuristic) bool { return h.Name == def.name }) {
		t.fail(name, fmt.Sprintf("two heuristics are named %q", def.name))
	}
	def.symmetric = t.boolean(t.optional("symmetric"), "symmetric")

	first, end := firstPiece(p), int(slices.Max(p.Goal[:p.Cells()]))+1
	turns := p.Turns()
	switch def.kind {
	case kindDistance:
		def.pieces = t.pieces(t.optional("pieces"), "pieces", p)
	case kindPieceCell:
		def.table = t.rows(t.required("table"), first, end, 0, p.Cells()*turns)
	case kindAdjacent:
		if end*turns > maxContents {
			const tooMany = "a table over pairs allows %d pieces times orientations, not %d"
			t.fail(kind, fmt.Sprintf(tooMany, maxContents, end*turns))
			return def
		}
		def.table = t.rows(t.required("table"), first*turns, end*turns, first*turns, end*turns)
		def.last = t.row(t.optional("last"), "last", first*turns, end*turns)
	case kindPatterns:
		def.patterns = t.patterns(kind, p)
		def.combine = t.choice(t.required("combine"), "combine", []string{kindMax, kindSum})
	case kindClasses:
		def.classes = t.classes(kind, p, def.symmetric)
		def.symmetric = false
	case kindPartitions:
		t.partitions(&def, p)
	case kindMax, kindSum:
		def.of = t.combined()
	}
	t.finish()
	return def
}

func (t *table) patterns(kind *value, p *model.Puzzle) (patterns [][]uint8) {
	for _, pattern := range t.array(t.required("patterns"), "patterns") {
		patterns = append(patterns, t.pieces(pattern, "a pattern", p))
	}
	if len(patterns) > maxPatterns {
		t.fail(kind, fmt.Sprintf("more than %d patterns", maxPatterns))
	}
	return patterns
}

// combined reads the names of the heuristics that a maximum or a sum is of.
func (t *table) combined() (names []string) {
	of := t.required("of")
	for _, item := range t.array(of, "of") {
		names = append(names, t.name(item, "each entry of of"))
	}
	if of != nil && (len(names) == 0 || len(names) > maxHeuristics) {
		t.fail(of, fmt.Sprintf("of must name from 1 to %d heuristics", maxHeuristics))
	}
	return names
}

func (r *reader) pieces(v *value, what string, p *model.Puzzle) (pieces []uint8) {
	for i, number := range r.list(v, what, model.MaxCells-1) {
		piece := uint8(number)
		switch {
		case !slices.Contains(p.Goal[:p.Cells()], piece):
			r.fail(v.items[i], fmt.Sprintf("the goal has no piece %d", piece))
		case piece == model.Blank && !mayListBlank(p):
			r.fail(v.items[i], "leave out the blank: tables take it into account by themselves")
		case slices.Contains(pieces, piece):
			r.fail(v.items[i], fmt.Sprintf("piece %d appears twice", piece))
		default:
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// rows reads the part of a table from first to end in each direction. The rest is 0.
func (r *reader) rows(v *value, firstRow, endRow, firstColumn, endColumn int) [][]int {
	rows := r.array(v, "table")
	if v == nil {
		return nil
	}
	if len(rows) != endRow-firstRow {
		r.fail(v, fmt.Sprintf("table has %d rows and needs %d", len(rows), endRow-firstRow))
		return nil
	}
	var table [][]int
	for _, row := range slices.Concat(make([]*value, firstRow), rows) {
		table = append(table, r.row(row, "a row", firstColumn, endColumn))
	}
	return table
}

func (r *reader) row(v *value, what string, first, end int) []int {
	row := make([]int, end)
	copy(row[first:], r.integers(v, what, end-first, maxTableEntry))
	return row
}
