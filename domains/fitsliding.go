package domains

import (
	"github.com/bpida/bpida/domains/internal/catalogue"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
)

// fitRead is how many partitions a search reads.
const fitRead = 4

// fitSliding chooses a sliding puzzle's tables within so many bytes. The last definition is the result.
func fitSliding(p *model.Puzzle, bytes uint64) []definition {
	board, err := regions.NewBoard(p)
	if err != nil {
		return fitDefault(p, bytes)
	}
	// On a narrow board a pattern often needs more detours than two bits hold, and one bit holds any number.
	bits := defaultDetourBits
	if catalogue.Narrow(board) {
		bits = 1
	}
	if halves := catalogue.Halves(board, bytes, bits); halves != nil {
		partitions := [][][]uint8{tilesAt(p, halves)}
		return []definition{{kind: kindPartitions, partitions: partitions, bits: 1, symmetric: true}}
	}
	def := definition{kind: kindPartitions, bits: bits, read: fitRead}
	for _, partition := range catalogue.Choose(board, bytes, bits) {
		def.partitions = append(def.partitions, tilesAt(p, partition))
	}
	if def.partitions == nil {
		return fitDefault(p, bytes)
	}
	return []definition{def}
}

// tilesAt gives the tiles that have each set of homes.
func tilesAt(p *model.Puzzle, partition []regions.Set) (patterns [][]uint8) {
	for _, homes := range partition {
		var tiles []uint8
		for home := range homes.All() {
			tiles = append(tiles, p.Goal[home])
		}
		patterns = append(patterns, tiles)
	}
	return patterns
}
