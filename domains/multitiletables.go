package domains

import (
	"bytes"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Smaller tables would save less time than their kernel takes to compile.
var multiTileSizes = []size{
	{"pdb-small", 1 << 26, 1 << 28},
	{"pdb", 1 << 27, 1 << 29},
	{"pdb-large", 1 << 29, 1<<30 + 1<<28},
}

// defineMultiTile gives heuristics, from the cheapest to the strongest, to a puzzle that slides several tiles at once.
func (d *Description) defineMultiTile() {
	p := &d.Puzzle
	d.mustDefine(definition{name: "manhattan", kind: kindDistance})
	if sharedSlides(p).Lines() != nil {
		d.mustDefine(definition{name: kindConflict, kind: kindConflict})
	}
	for _, def := range bySize(multiTileSizes, func(s size) definition { return patternsWithBlank(p, s) }) {
		d.mustDefine(backedByDistance(p, def)...)
	}
}

// fitMultiTile chooses tables within a budget of bytes. The last definition is the result.
func fitMultiTile(p *model.Puzzle, budget uint64) []definition {
	empty := p.ExactPattern(nil, false)
	entries := budget / uint64(empty.EntryBytes())
	def := patternsWithBlank(p, size{name: "patterns", each: min(entries/2, model.MaxEntries), total: entries})
	distance := definition{name: "manhattan", kind: kindDistance}
	if definitions := backedByDistance(p, def); len(definitions) > 1 {
		return append([]definition{distance}, definitions...)
	}
	return []definition{def}
}

// backedByDistance adds the heuristic manhattan to patterns that leave out some tiles.
func backedByDistance(p *model.Puzzle, def definition) []definition {
	listed := slices.Concat(def.patterns...)
	leftOut := slices.DeleteFunc(movable(p, snake(p)), func(tile uint8) bool { return slices.Contains(listed, tile) })
	// One tile cannot be out of place by itself.
	if len(leftOut) > 1 {
		return backedBy("manhattan", def)
	}
	return []definition{def}
}

// patternsWithBlank covers the tiles with compact blocks. One move may carry tiles of several blocks, so their entries
// cannot be added. Each counts every move instead, and knows where the blank is, since fetching it takes moves too.
func patternsWithBlank(p *model.Puzzle, s size) definition {
	// Tables of up to seven tiles have a fast builder. A board with two more is small enough for the slow one.
	const mostPatterns, mostTiles, fewTiles = 4, 7, 9
	def := definition{name: s.name, kind: kindPatterns, combine: kindMax, symmetric: true}
	tiles := movable(p, snake(p))
	if slices.ContainsFunc(tiles, func(tile uint8) bool { return bytes.Count(p.Goal, []byte{tile}) > 1 }) {
		return defaultPatterns(p, s)
	}
	longest := len(tiles)
	if longest > fewTiles {
		longest = mostTiles
	}
	withBlank := func(first, count int) []uint8 { return append(slices.Clone(tiles[first:][:count]), model.Blank) }
	entries := func(first, count int) uint64 { return p.Pattern(withBlank(first, count), false).Size }
	count := 0
	for count < longest && entries(0, count+1) <= s.each {
		count++
	}
	if count == 0 {
		return def
	}
	if count == len(tiles) {
		def.symmetric = false // The one table is exact.
	}
	blocks := min((len(tiles)+count-1)/count, mostPatterns, int(s.total/entries(0, count)))
	for block := range blocks {
		// Blocks are spread evenly, whether they overlap or leave gaps.
		first := block * (len(tiles) - count) / max(blocks-1, 1)
		if entries(first, count) <= entries(0, count) {
			def.patterns = append(def.patterns, withBlank(first, count))
		}
	}
	return def
}
