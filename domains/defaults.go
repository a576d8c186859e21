package domains

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// size is a budget for pattern databases, in entries.
type size struct {
	name        string
	each, total uint64
}

// The name "pdb" must exist, so where sizes give the same patterns it is the one kept.
var (
	slidingSizes = []size{{"pdb-small", 1 << 23, 1 << 26}, {"pdb", 1 << 27, 1 << 29}}
	otherSizes   = []size{{"pdb-tiny", 1 << 16, 1 << 19}, {"pdb-small", 1 << 22, 1 << 24}, {"pdb", 1 << 27, 1 << 28}, {"pdb-large", 1 << 29, 1<<30 + 1<<28}}
)

// defineDefaults gives a puzzle heuristics from the cheapest to the strongest.
func (d *Description) defineDefaults() {
	p := &d.Puzzle
	sizes, choose, combine := otherSizes, overlappingPatterns, kindMax
	if p.Sliding() {
		sizes, choose, combine = slidingSizes, partition, kindSum
		d.defineTableFree()
	}
	var definitions []definition
	for _, s := range sizes {
		if p.Guarded() && !p.PlainSlides() {
			// These tables are built with an entry for each cell of the blank.
			s.each, s.total = s.each/uint64(p.Cells()), s.total/uint64(p.Cells())
		}
		def := definition{name: s.name, kind: kindPatterns, patterns: choose(p, s), combine: combine, symmetric: p.Sliding()}
		if last := len(definitions) - 1; last < 0 || !slices.EqualFunc(def.patterns, definitions[last].patterns, slices.Equal) {
			definitions = append(definitions, def)
		} else if def.name == "pdb" {
			definitions[last] = def
		}
	}
	d.mustDefine(definitions...)
}

func (d *Description) defineTableFree() {
	d.mustDefine(definition{name: "manhattan", kind: kindDistance})
	if d.Puzzle.Lines() != nil {
		d.mustDefine(definition{name: kindConflict, kind: kindConflict})
	}
}

// mustDefine is for definitions that are admissible by their construction.
func (d *Description) mustDefine(definitions ...definition) {
	for _, def := range definitions {
		if def.symmetric && len(d.Puzzle.Symmetries()) == 0 {
			def.symmetric = false
		}
		if err := d.define(def); err != nil {
			panic("a default heuristic of " + d.Puzzle.Name + ": " + err.Error())
		}
	}
}

// movable lists the pieces in some cells, once each, less the blank and those that never move.
func movable(p *model.Puzzle, cells []int) (pieces []uint8) {
	var moves [model.MaxCells]bool
	for _, o := range p.Operators {
		for _, cell := range o.Moved() {
			moves[cell] = true
		}
	}
	for _, cell := range cells {
		if piece := p.Goal[cell]; moves[cell] && !slices.Contains(pieces, piece) && (piece != model.Blank || !p.Guarded()) {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// partition cuts the tiles into as few compact blocks as the size allows: tiles
// that start near each other get in each other's way most. It follows a snake
// through bands of two rows, and ends near the blank, where a short block hurts least.
func partition(p *model.Puzzle, s size) [][]uint8 {
	var snake []int
	for top, band := 0, 0; top < p.Height(); band++ {
		rows := min(2, p.Height()-top)
		if p.Height()-top == 3 {
			rows = 3
		}
		for step := range p.Width * rows {
			x, y := step/rows, step%rows
			if band%2 == 1 {
				x = p.Width - 1 - x
			}
			snake = append(snake, (top+y)*p.Width+x)
		}
		top += rows
	}
	if slices.Index(snake, p.Goal.BlankCell()) < len(snake)/2 {
		slices.Reverse(snake)
	}
	tiles := movable(p, snake)
	const mostTiles = 9
	for length := min(mostTiles, len(tiles)); length > 0; length-- {
		blocks := (len(tiles) + length - 1) / length
		patterns := slices.Collect(slices.Chunk(tiles, (len(tiles)+blocks-1)/blocks))
		var largest, total uint64
		for _, pieces := range patterns {
			entries := p.Pattern(pieces, true).Size
			largest, total = max(largest, entries), total+entries
		}
		if largest <= s.each && total <= s.total && len(patterns) <= maxPatterns {
			return patterns
		}
	}
	return nil
}

// overlappingPatterns covers the pieces, orbit by orbit, with patterns as large as
// the size allows. The last is filled up with pieces that another has too.
func overlappingPatterns(p *model.Puzzle, s size) (patterns [][]uint8) {
	const mostPatterns = 8
	orbits := p.Orbits()
	// Small orbits go first, since a pattern that holds one whole is strong for its size.
	slices.SortStableFunc(orbits, func(a, b []int) int { return len(a) - len(b) })
	pieces := movable(p, slices.Concat(orbits...))
	fits := func(first, end int) bool { return p.Pattern(pieces[first:end], false).Size <= s.each }
	var total uint64
	for end := 0; end < len(pieces) && len(patterns) < mostPatterns; {
		first := end
		for end < len(pieces) && fits(first, end+1) {
			end++
		}
		if end == first {
			end++
			continue
		}
		for end == len(pieces) && first > 0 && fits(first-1, end) {
			first--
		}
		if total += p.Pattern(pieces[first:end], false).Size; total > s.total {
			break
		}
		patterns = append(patterns, pieces[first:end:end])
	}
	return patterns
}
