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

// Partitions is a heuristic of that kind, as generated code states it.
type Partitions struct {
	Name string
	// Lists has the tiles of each pattern of each partition.
	Lists      [][][]uint8
	Bits, Read int
	// Regions has, by the number of cells that are filled, how many regions are left in all the ways to fill
	// them, and the most in one. Counting those would slow the start of every program that links the kernel.
	Regions [][2]int
}

// Heuristic lays the heuristic out. It panics on one that the generator would have refused.
func (given Partitions) Heuristic(p *model.Puzzle) model.Heuristic {
	if board, err := regions.NewBoard(p); err == nil {
		board.Remember(given.Regions)
	}
	h, err := regions.Heuristic(p, given.Name, given.Lists, given.Bits, given.Read)
	if err != nil {
		panic("a generated heuristic of " + p.Name + ": " + err.Error())
	}
	return h
}
