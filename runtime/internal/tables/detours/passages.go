package detours

import "github.com/bpida/bpida/internal/regions"

const (
	// A chunk is the orders of a row that differ only among the first four tiles, a bit each in a 32-bit word.
	chunkTiles, chunkOrders = 4, 24
	// So many chunks fill three words.
	groupChunks = 4
)

// ranksOf undoes [regions.Order]: it gives each tile's place among the filled cells.
func ranksOf(order, tiles int) []int {
	ranks := make([]int, tiles)
	for i := range ranks {
		ranks[i] = order % (i + 1)
		order /= i + 1
		for earlier := range i {
			if ranks[earlier] >= ranks[i] {
				ranks[earlier]++
			}
		}
	}
	return ranks
}

// passed gives the ranks once the tile of one rank has taken another.
func passed(ranks []int, from, to int) []int {
	after := make([]int, len(ranks))
	for i, rank := range ranks {
		switch {
		case rank == from:
			rank = to
		case rank > from && rank <= to:
			rank--
		case rank < from && rank >= to:
			rank++
		}
		after[i] = rank
	}
	return after
}

// shuffle permutes the bits of a chunk, by a lookup for each of its bytes.
type shuffle [chunkOrders / 8][256]uint32

func newShuffle(tiles, from, to int) *shuffle {
	s := new(shuffle)
	for order := range regions.Orders(tiles) {
		image := regions.Order(passed(ranksOf(order, tiles), from, to))
		for value := range 256 {
			s[order/8][value] |= uint32(value>>(order%8)&1) << image
		}
	}
	return s
}

// hop takes one chunk of a row to a chunk of another.
type hop struct{ from, to uint16 }

type shuffledHop struct {
	hop
	shuffle *shuffle
}

// passage is what becomes of a row's chunks when one tile passes others. Most keep their bits as they are.
type passage struct {
	plain    []hop
	shuffled []shuffledHop
}

// passages has a passage for each rank that a tile leaves and each that it takes.
type passages [regions.MaxTiles][regions.MaxTiles]passage

func newPassages(tiles int) *passages {
	all := new(passages)
	inner := min(tiles, chunkTiles)
	var shuffles [chunkTiles * chunkTiles]*shuffle
	for chunk := range chunks(tiles) {
		ranks := ranksOf(chunk*chunkOrders, tiles)
		for move := range tiles * tiles {
			from, to := move/tiles, move%tiles
			after := passed(ranks, from, to)
			h := hop{uint16(chunk), uint16(regions.Order(after) / chunkOrders)}
			before, now := regions.SetOf(ranks[:inner]...), regions.SetOf(after[:inner]...)
			p := &all[from][to]
			if !before.Has(from) || before.Below(from) == now.Below(to) {
				p.plain = append(p.plain, h)
				continue
			}
			kind := before.Below(from)*chunkTiles + now.Below(to)
			if shuffles[kind] == nil {
				shuffles[kind] = newShuffle(inner, before.Below(from), now.Below(to))
			}
			p.shuffled = append(p.shuffled, shuffledHop{h, shuffles[kind]})
		}
	}
	return all
}

func chunks(tiles int) int { return (regions.Orders(tiles) + chunkOrders - 1) / chunkOrders }

// carry adds the orders of one row, as the passage changes them, to another.
// Inlined, its loops would lose their registers.
//
//go:noinline
func (p *passage) carry(to, from []uint32) {
	for _, h := range p.plain {
		to[h.to] |= from[h.from]
	}
	for _, h := range p.shuffled {
		chunk, s := from[h.from], h.shuffle
		to[h.to] |= s[0][uint8(chunk)] | s[1][uint8(chunk>>8)] | s[2][uint8(chunk>>16)]
	}
}
