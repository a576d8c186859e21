package detours

import (
	"slices"

	"github.com/bpida/bpida/internal/regions"
)

// values says what to enter for the orders of a chunk that the search reaches at some depth: half of what the depth
// exceeds the tiles' distances by. The last tiles are in the same cells throughout a chunk. For the first four,
// the entries are tabulated by their set of cells and by the depth that is left for them.
type values struct {
	*regions.Table
	// inner is how many tiles change places within a chunk.
	inner int
	// least has, by the rank of a set of so many cells, the least distance that those tiles can have in it.
	least []int32
	// planes has, by that rank, by half the depth above the least, and by bit of an entry, that bit of each order.
	planes []uint32
	depths int
	choose [chunkTiles][regions.MaxCells]int32

	// subsets lists the ways to give ranks to the inner tiles. Each chunk has one, and ranks for the others.
	subsets [][]int
	chunks  []chunkShape
}

type chunkShape struct {
	subset int32
	outer  [regions.MaxTiles - chunkTiles]uint8
}

func newValues(t *regions.Table) *values {
	v := &values{Table: t, inner: min(t.Tiles, chunkTiles)}
	for i := range v.choose {
		for cell := range v.choose[i] {
			v.choose[i][cell] = int32(regions.Choose(cell, i+1))
		}
	}
	v.shapeChunks()
	v.tabulate()
	return v
}

func (v *values) shapeChunks() {
	for chunk := range chunks(v.Tiles) {
		ranks := ranksOf(chunk*chunkOrders, v.Tiles)
		subset := slices.Sorted(slices.Values(ranks[:v.inner]))
		number := slices.IndexFunc(v.subsets, func(known []int) bool { return slices.Equal(known, subset) })
		if number < 0 {
			number = len(v.subsets)
			v.subsets = append(v.subsets, subset)
		}
		shape := chunkShape{subset: int32(number)}
		for i, rank := range ranks[v.inner:] {
			shape.outer[i] = uint8(rank)
		}
		v.chunks = append(v.chunks, shape)
	}
}

// spread bounds half the difference between the inner tiles' distances in two orders.
func (v *values) spread() (total int) {
	// With two tiles' homes swapped, neither is further from home by more than the way between them.
	for _, home := range v.Homes[:v.inner] {
		furthest := 0
		for _, other := range v.Homes[:v.inner] {
			furthest = max(furthest, int(v.Distance[home][other]))
		}
		total += furthest
	}
	return total / 2
}

func (v *values) tabulate() {
	v.depths = 2
	if v.Bits > 1 {
		v.depths = v.spread() + v.Top() + 1
	}
	sets := regions.Choose(v.Cells, v.inner)
	v.least = make([]int32, sets)
	v.planes = make([]uint32, sets*v.depths*v.Bits)
	var orders [][]int
	for order := range regions.Orders(v.inner) {
		orders = append(orders, ranksOf(order, v.inner))
	}
	distances := make([]int, len(orders))
	var room [regions.MaxTiles]int
	for set := range v.Sets(v.inner) {
		cells := slices.AppendSeq(room[:0], set.All())
		for order, ranks := range orders {
			distances[order] = 0
			for tile, rank := range ranks {
				distances[order] += int(v.Distance[v.Homes[tile]][cells[rank]])
			}
		}
		rank := v.rank(cells, orders[len(orders)-1])
		v.least[rank] = int32(slices.Min(distances))
		v.tabulateSet(v.planes[int(rank)*v.depths*v.Bits:], distances)
	}
}

func (v *values) tabulateSet(planes []uint32, distances []int) {
	least := slices.Min(distances)
	for order, distance := range distances {
		for depth := range v.depths {
			detours := depth - (distance-least)/2
			if v.Bits > 1 {
				detours = min(max(detours, 0), v.Top())
			}
			for bit := range v.Bits {
				planes[depth*v.Bits+bit] |= uint32(detours>>bit&1) << order
			}
		}
	}
}

// rank numbers the set of the cells that have some rising ranks.
func (v *values) rank(cells, ranks []int) (rank int32) {
	for i, at := range ranks {
		rank += v.choose[i][cells[at]]
	}
	return rank
}

// mostSubsets is the ways to choose four of nine.
const mostSubsets = 126

// locate gives, for each chunk of the rows of some filled cells, where its planes are for a depth.
func (v *values) locate(starts []int32, cells []int, depth int) {
	var subsets [mostSubsets]struct{ start, left int32 }
	for i, ranks := range v.subsets {
		rank := v.rank(cells, ranks)
		subsets[i].start = rank * int32(v.depths)
		subsets[i].left = int32(depth) - v.least[rank]
	}
	// Tiles that the pattern lacks are at no distance.
	var outer [regions.MaxTiles - chunkTiles][16]int32
	for i, home := range v.Homes[v.inner:] {
		for rank, cell := range cells {
			outer[i][rank] = int32(v.Distance[home][cell])
		}
	}
	deepest, bits := int32(v.depths-1), int32(v.Bits)
	for chunk := range v.chunks {
		shape := &v.chunks[chunk]
		subset := subsets[shape.subset]
		ranks := &shape.outer
		distance := outer[0][ranks[0]%16] + outer[1][ranks[1]%16] + outer[2][ranks[2]%16]
		distance += outer[3][ranks[3]%16] + outer[4][ranks[4]%16]
		half := (subset.left - distance) >> 1
		if bits == 1 {
			half &= 1
		}
		// These clamp without a branch, which would be mispredicted.
		half &^= half >> 31
		half += (deepest - half) & ((deepest - half) >> 31)
		starts[chunk] = (subset.start + half) * bits
	}
}

// enter writes the entries of a row's fresh orders. There each 32 entries are a word for each bit.
func (v *values) enter(row, fresh []uint32, starts []int32) {
	bits := v.Bits
	for group := range len(fresh) / groupChunks {
		f := (*[groupChunks]uint32)(fresh[group*groupChunks:])
		if f[0]|f[1]|f[2]|f[3] == 0 {
			continue
		}
		at := (*[groupChunks]int32)(starts[group*groupChunks:])
		words := row[3*bits*group:][:3*bits]
		for bit := range bits {
			planes := v.planes[bit:]
			a := f[0] & planes[at[0]]
			b := f[1] & planes[at[1]]
			c := f[2] & planes[at[2]]
			d := f[3] & planes[at[3]]
			words[bit] |= a | b<<24
			words[bits+bit] |= b>>8 | c<<16
			words[2*bits+bit] |= c>>16 | d<<8
		}
	}
}
