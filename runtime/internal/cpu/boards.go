package cpu

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
	"github.com/bpida/bpida/runtime/kernel"
)

// boardBudget is the nodes that one call expands, in about a millisecond.
const boardBudget = 1 << 17

// boards drives a kernel over a stack of [kernel.Boards].
type boards struct {
	caller
	records []uint32
}

func searchesBoards(c backend.Codec, variant kernel.Variant) bool {
	return c.Layout.Boards != nil && variant.Lanes >= kernel.BoardLanes
}

func (b *boards) recordSize() int { return b.Layout.Boards.Bytes/4 + 1 }

func (b *boards) fill(nodes []backend.Node, bound int) {
	layout, size := b.Layout.Boards, b.recordSize()
	b.records = slices.Grow(b.records, len(nodes)*size)[:len(nodes)*size]
	for i, n := range nodes {
		record := b.records[i*size:][:size]
		cells := pages.Bytes(record)
		for cell, tile := range n.Cells {
			cells[cell] = layout.Codes[tile]
		}
		slide := b.lastSlide(n.Phase)
		cells[slide.Target()] = cells[slide.Guard]
		record[size-1] = layout.Keys[n.Phase] | uint32(b.Slack(n, bound))<<kernel.BoardSlackShift
	}
}

func (b *boards) lastSlide(phase int) *model.Operator {
	return &b.Puzzle.Operators[b.Automaton.Phases[phase].Operator]
}

func (b *boards) advance(tally *backend.Tally) bool {
	size := b.recordSize()
	b.records = slices.Grow(b.records, 2*kernel.BoardRoom*size)
	whole := b.records[:cap(b.records)]
	b.begin(tally)
	b.call.Budget = boardBudget
	b.call.Size = uint32(len(b.records) / size)
	b.call.To[0] = uint32(len(whole) / size)
	b.variant.Expand(&b.call, whole, whole, whole)
	b.records = whole[:int(b.call.Size)*size]
	expanded := boardBudget - int(b.call.Budget)
	b.finish((expanded+b.variant.Lanes-1)/b.variant.Lanes, tally)
	return len(b.records) > 0
}

func (b *boards) drain(pending []backend.Node, bound int) []backend.Node {
	var tiles [256]uint8
	for _, tile := range b.Puzzle.Goal {
		if tile != model.Blank {
			tiles[b.Layout.Boards.Codes[tile]] = tile
		}
	}
	for record := range slices.Chunk(b.records, b.recordSize()) {
		pending = append(pending, b.unpack(record, &tiles, bound))
	}
	b.discard()
	return pending
}

// unpack is given the tile of each code.
func (b *boards) unpack(record []uint32, tiles *[256]uint8, bound int) backend.Node {
	const keyShift = kernel.BoardSlackShift + kernel.BoardSlackBits
	word := record[len(record)-1]
	n := backend.Node{Cells: make(model.State, len(b.Puzzle.Goal))}
	n.Phase = slices.Index(b.Layout.Boards.Keys, word>>keyShift<<keyShift)
	for cell, code := range pages.Bytes(record)[:len(n.Cells)] {
		n.Cells[cell] = tiles[code]
	}
	slide := b.lastSlide(n.Phase)
	n.Cells[slide.Guard] = n.Cells[slide.Target()]
	n.Cells[slide.Target()] = model.Blank
	slack := word >> kernel.BoardSlackShift & (1<<kernel.BoardSlackBits - 1)
	n.H = b.Heuristic.Estimate(n.Cells)
	n.G = bound - int(slack)*b.Layout.Unit - n.H
	return n
}

func (b *boards) discard() { b.records = b.records[:0] }
