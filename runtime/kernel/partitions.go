package kernel

import (
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
)

// Tiles is what a node keeps for a heuristic of partitions.
type Tiles struct {
	// Places have the cell of each tile, by its code, and Distance the total of the tiles' distances, in slides.
	Places   []Field
	Distance Field
	// Chosen have the number of each partition that is read. There are none if all are.
	Chosen []Field
	// Detours have, for each of those, what its patterns show.
	Detours [][]Field
}

// Partitioned makes a heuristic of partitions. It panics on one that the generator would have refused.
func Partitioned(p *model.Puzzle, name string, partitions [][][]uint8, bits, read int) model.Heuristic {
	h, err := regions.Heuristic(p, name, partitions, bits, read)
	if err != nil {
		panic("a generated heuristic of " + p.Name + ": " + err.Error())
	}
	return h
}
