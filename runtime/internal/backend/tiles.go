package backend

import (
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/kernel"
)

// packTiles writes what a node keeps for a heuristic of partitions.
func (c Codec) packTiles(n Node, write func(f kernel.Field, value uint32)) {
	all := regions.PartitionsOf(&c.Heuristic)
	fields := c.Layout.Tiles
	for cell := range all.Tables[0].Open.All() {
		write(fields.Places[c.codings[cell].Code(n.Cells[cell], 0)], uint32(cell))
	}
	write(fields.Distance, uint32(all.Distance(n.Cells)))
	for slot, field := range fields.Chosen {
		write(field, uint32(n.Choice[slot]))
	}
	places := regions.PlacesIn(n.Cells)
	for slot, detours := range fields.Detours {
		for own, term := range all.Sum(n.Choice, slot) {
			write(detours[own], uint32(all.Detours(term, c.Heuristic.Tables, places)))
		}
	}
}
