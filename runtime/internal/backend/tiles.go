package backend

import (
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/kernel"
)

// partitions gives those of a kernel that has its tables, or nil.
func partitions(k *kernel.Kernel) *regions.Partitions {
	if k.Heuristic.Tables == nil {
		return nil
	}
	return regions.PartitionsOf(&k.Heuristic)
}

// Evaluate works out a node's H from nothing. The choice is its search's, if the heuristic is of partitions.
func (n *Node) Evaluate(k *kernel.Kernel, choice regions.Choice) {
	all := partitions(k)
	if all == nil {
		n.H = k.Heuristic.Estimate(n.Cells)
		return
	}
	n.Reading = all.Reading(k.Heuristic.Tables, n.Cells, choice)
	n.H = all.Estimate(n.Cells, n.Reading)
}

// Choice is the partitions that the node's search reads, if its start decides that.
func (n *Node) Choice() regions.Choice {
	if n.Reading == nil {
		return regions.Choice{}
	}
	return n.Reading.Choice
}

// packTiles writes what a node keeps for a heuristic of partitions.
func (c Codec) packTiles(n Node, write func(f kernel.Field, value uint32)) {
	all := partitions(c.Kernel)
	fields := c.Layout.Tiles
	for cell := range all.Tables[0].Open.All() {
		write(fields.Places[c.codings[cell].Code(n.Cells[cell], 0)], uint32(cell))
	}
	write(fields.Distance, uint32(all.Distance(n.Cells)))
	for slot, field := range fields.Chosen {
		write(field, uint32(n.Reading.Choice[slot]))
	}
	rest := n.Reading.Detours
	for slot, detours := range fields.Detours {
		for own := range all.Sum(n.Reading.Choice, slot) {
			write(detours[own], uint32(rest[0]))
			rest = rest[1:]
		}
	}
}

// unpackReading undoes packTiles.
func (c Codec) unpackReading(read func(f kernel.Field) uint32) *regions.Reading {
	r := new(regions.Reading)
	for slot, field := range c.Layout.Tiles.Chosen {
		r.Choice[slot] = uint8(read(field))
	}
	for slot, detours := range c.Layout.Tiles.Detours {
		for own := range partitions(c.Kernel).Sum(r.Choice, slot) {
			r.Detours = append(r.Detours, uint8(read(detours[own])))
		}
	}
	return r
}
