package plan

import (
	"math/bits"
	"slices"

	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/kernel"
)

// partitioned is the plan of a heuristic of partitions.
//
// Beside its cells a node keeps the cell of each tile, the total of the tiles' distances, and a slot for each
// partition that the search reads. A slot has the detours of each pattern, so a slide takes one probe for it.
// If the start chooses the partitions, a slot also names its own, and that picks a row of each of its lookups.
type partitioned struct {
	*regions.Partitions
	*regions.Layout
	// slots list the partitions that each may have.
	slots [][]partition
	// slid has the code of the tile that slid last, and away is set if that took it further from home.
	slid, away kernel.Field
}

// partition has a term for each pattern. Any other tiles have one more, which holds none and shows no detours.
type partition []regions.Term

func newPartitioned(all *regions.Partitions) *partitioned {
	t := &partitioned{Partitions: all, Layout: all.Tables[0].Layout}
	var partitions []partition
	for _, sum := range all.Sums {
		var terms partition
		rest := t.Open &^ regions.SetOf(t.BlankHome)
		for _, term := range sum {
			terms = append(terms, all.Terms[term])
			rest &^= all.Terms[term].Homes
		}
		if rest != 0 {
			terms = append(terms, regions.Term{Table: terms[0].Table, Turn: terms[0].Turn})
		}
		partitions = append(partitions, terms)
	}
	t.slots = slices.Collect(slices.Chunk(partitions, 1))
	if all.Chooses() {
		t.slots = slices.Repeat([][]partition{partitions}, all.Read)
	}
	return t
}

// termOf gives the number of the term for a tile.
func (terms partition) termOf(tile uint8) int {
	for number, term := range terms {
		if slices.Contains(term.Tiles, tile) {
			return number
		}
	}
	return len(terms) - 1
}

func (t *partitioned) placeBits() int { return bits.Len(uint(t.Cells - 1)) }

// shortSearches reports whether a pattern holds half of the tiles. Trees are then so small that searching one
// again, to find the path, would add a quarter.
func (p *Plan) shortSearches() bool {
	return p.partitioned != nil && 2*p.partitioned.Tiles >= p.partitioned.Open.Len()-1
}

// packer lays fields out one after another, in new words.
type packer struct {
	*Plan
	last kernel.Field
}

func (p *packer) field(width int) kernel.Field {
	p.last.Shift += p.last.Bits
	p.last.Bits = width
	if p.last.Shift+width > wordBits {
		p.last = kernel.Field{Word: p.newWord(), Bits: width}
	}
	return p.last
}

// layOutPartitions adds the fields that a heuristic of partitions needs, if it is one.
func (p *Plan) layOutPartitions() {
	all := regions.PartitionsOf(&p.Heuristic)
	if all == nil {
		return
	}
	t := newPartitioned(all)
	next := &packer{Plan: p, last: kernel.Field{Shift: wordBits}}
	fields := &kernel.Tiles{Places: make([]kernel.Field, t.Open.Len())}
	// The blank comes last, so that the tiles take as few words as they can.
	for code := range fields.Places {
		fields.Places[(code+1)%len(fields.Places)] = next.field(t.placeBits())
	}
	furthest := 0
	for home := range t.Open.All() {
		furthest += int(slices.Max(t.Layout.Distance[home][:]))
	}
	fields.Distance = next.field(bits.Len(uint(furthest)))
	t.slid = next.field(p.Codings[t.BlankHome].Bits())
	t.away = next.field(1)
	for slot := 0; all.Chooses() && slot < all.Read; slot++ {
		fields.Chosen = append(fields.Chosen, next.field(bits.Len(uint(len(all.Sums)-1))))
	}
	for _, slot := range t.slots {
		fields.Detours = append(fields.Detours, next.detours(slot, bits.Len(uint(t.Top()))))
	}
	p.partitioned = t
	p.Layout.Tiles = fields
}

// detours lays out a slot's fields with no gaps between them, and in one word if they fit one.
// Their width divides a word's.
func (p *packer) detours(slot []partition, width int) (fields []kernel.Field) {
	count := len(slices.MaxFunc(slot, func(a, b partition) int { return len(a) - len(b) }))
	if p.last.Shift+p.last.Bits+count*width > wordBits {
		p.last = kernel.Field{Shift: wordBits}
	}
	for range count {
		fields = append(fields, p.field(width))
	}
	return fields
}

// addPartitionStages adds a stage that follows the slide, and one for each slot.
func (p *Plan) addPartitionStages() {
	p.Stages = append(p.Stages, p.slideStage())
	for slot := range p.partitioned.slots {
		p.Stages = append(p.Stages, p.slotStage(slot))
	}
}
