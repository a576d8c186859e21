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
	otherSizes   = []size{
		{"pdb-tiny", 1 << 16, 1 << 19},
		{"pdb-small", 1 << 22, 1 << 24},
		{"pdb", 1 << 27, 1 << 28},
		{"pdb-large", 1 << 29, 1<<30 + 1<<28},
	}
)

// defineDefaults gives a puzzle heuristics from the cheapest to the strongest.
func (d *Description) defineDefaults() {
	sizes := otherSizes
	if d.Puzzle.Sliding() {
		sizes = slidingSizes
		d.defineTableFree()
	}
	d.mustDefine(bySize(sizes, func(s size) definition { return defaultPatterns(&d.Puzzle, s) })...)
}

// bySize chooses patterns for each size, and leaves out a size that gets the same as another.
func bySize(sizes []size, choose func(size) definition) (definitions []definition) {
	for _, s := range sizes {
		def := choose(s)
		last := len(definitions) - 1
		if last < 0 || !slices.EqualFunc(def.patterns, definitions[last].patterns, slices.Equal) {
			definitions = append(definitions, def)
		} else if def.name == "pdb" {
			definitions[last] = def
		}
	}
	return definitions
}

func defaultPatterns(p *model.Puzzle, s size) definition {
	if p.Guarded() && !p.PlainSlides() && (p.Targets == nil || !p.EvenSlides()) {
		// These tables are built with an entry for each cell of the blank.
		s.each /= uint64(p.Cells())
		s.total /= uint64(p.Cells())
	}
	if p.Sliding() {
		parts := partition(p, s)
		return definition{name: s.name, kind: kindPatterns, patterns: parts, combine: kindSum, symmetric: true}
	}
	return definition{name: s.name, kind: kindPatterns, patterns: overlappingPatterns(p, s), combine: kindMax}
}

// WithWholeTable gives a heuristic whose one table holds every state, and a description that has it.
// That is d itself if it has one already. It gives false if no table is large enough.
func (d *Description) WithWholeTable() (with *Description, heuristic string, ok bool) {
	p := &d.Puzzle
	pieces := movable(p, slices.Concat(p.Orbits()...))
	if blankTurns(p) {
		pieces = append(pieces, model.Blank)
	}
	for _, h := range d.Heuristics {
		if slices.ContainsFunc(h.Patterns, func(pattern model.Pattern) bool { return holdsAll(pattern, pieces) }) {
			return d, h.Name, true
		}
	}
	def := definition{name: "whole", kind: kindPatterns, patterns: [][]uint8{pieces}, combine: kindMax}
	for slices.ContainsFunc(d.Heuristics, func(h Heuristic) bool { return h.Name == def.name }) {
		def.name += "+"
	}
	changed := *d
	changed.Heuristics = slices.Clone(d.Heuristics)
	if len(d.Heuristics) == maxHeuristics || changed.define(def) != nil {
		return nil, "", false
	}
	return &changed, def.name, true
}

// blankTurns reports whether there is a blank that has orientations. Only a pattern that lists it knows its twist.
func blankTurns(p *model.Puzzle) bool { return p.Guarded() && p.Orientations(p.Goal.BlankCell()) > 1 }

// holdsAll reports whether a pattern's entries are exact. Packed ones are not, whatever pieces they know.
func holdsAll(pattern model.Pattern, pieces []uint8) bool {
	if pattern.Packing != nil {
		return false
	}
	return !slices.ContainsFunc(pieces, func(piece uint8) bool { return !slices.Contains(pattern.Pieces, piece) })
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

// movable lists the pieces in some cells, once each, less the blank, those that never move, and those that the goal
// says nothing of.
func movable(p *model.Puzzle, cells []int) (pieces []uint8) {
	var moves [model.MaxCells]bool
	for _, o := range p.Operators {
		for _, cell := range o.Moved() {
			moves[cell] = true
		}
	}
	wanted := p.Wanted()
	for _, cell := range cells {
		piece := p.Goal[cell]
		blank := piece == model.Blank && p.Guarded()
		matters := wanted[cell].Pieces != nil || wanted[cell].Modulus > 1
		if moves[cell] && !blank && matters && !slices.Contains(pieces, piece) {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// snake goes through the board in bands of two rows. It ends near the blank, where a short block hurts least.
func snake(p *model.Puzzle) (cells []int) {
	for top, band := 0, 0; top < p.Height(); band++ {
		rows := min(2, p.Height()-top)
		if p.Height()-top == 3 {
			rows = 3
		}
		for step := range p.Width * rows {
			x := step / rows
			if band%2 == 1 {
				x = p.Width - 1 - x
			}
			y := top + step%rows
			cells = append(cells, y*p.Width+x)
		}
		top += rows
	}
	if slices.Index(cells, p.Goal.BlankCell()) < len(cells)/2 {
		slices.Reverse(cells)
	}
	return cells
}

// partition cuts the tiles into as few compact blocks as the size allows: tiles
// that start near each other get in each other's way most.
func partition(p *model.Puzzle, s size) [][]uint8 {
	tiles := movable(p, snake(p))
	const mostTiles = 9
	for length := min(mostTiles, len(tiles)); length > 0; length-- {
		blocks := (len(tiles) + length - 1) / length
		patterns := slices.Collect(slices.Chunk(tiles, (len(tiles)+blocks-1)/blocks))
		var largest, total uint64
		for _, pieces := range patterns {
			entries := p.Pattern(pieces, true).Size
			largest = max(largest, entries)
			total += entries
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
		total += p.Pattern(pieces[first:end], false).Size
		if total > s.total {
			break
		}
		patterns = append(patterns, pieces[first:end:end])
	}
	return patterns
}
