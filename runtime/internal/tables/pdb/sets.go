package pdb

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// setGraph has a vertex for each set of filled cells and each region of the free
// ones, and an edge for each slide of a tile in the set. Cells are numbered within their orbit.
type setGraph struct {
	cells, tiles, sets int
	adjacent           [][]int
	choose             [][]int
	// region has, by set and cell, 1 + the cell's region, or 0 if it is filled.
	region                 []uint8
	firstVertex, firstEdge []uint32
	neighbour              []uint32
	// passage has the moving tile's rank in the neighbour's set and then in this one, four bits each.
	passage []uint8
}

// newSets numbers the sets, and has no vertices yet.
func newSets(part *model.Part) *setGraph {
	g := &setGraph{cells: len(part.Cells), tiles: len(part.Pieces)}
	g.choose = binomials(g.cells, g.tiles)
	g.sets = g.choose[g.cells][g.tiles]
	return g
}

func newSetGraph(ctx context.Context, j Job, arena *pages.Arena) (*setGraph, error) {
	part := &j.Pattern.Parts[0]
	g := newSets(part)
	g.adjacent = make([][]int, g.cells)
	for _, o := range j.Puzzle.Operators {
		if from := slices.Index(part.Cells, o.Guard); from >= 0 {
			g.adjacent[from] = append(g.adjacent[from], slices.Index(part.Cells, o.Target()))
		}
	}

	g.region = pages.Make[uint8](arena, g.sets*g.cells)
	g.firstVertex = pages.Make[uint32](arena, g.sets+1)
	if err := g.eachSet(ctx, j, arena, g.newVertexCounter); err != nil {
		return nil, err
	}
	vertices, err := accumulate(g.firstVertex)
	if err != nil {
		return nil, err
	}
	g.firstEdge = pages.Make[uint32](arena, vertices+1)
	if err := g.eachSet(ctx, j, arena, g.newEdgeCounter); err != nil {
		return nil, err
	}
	edges, err := accumulate(g.firstEdge)
	if err != nil {
		return nil, err
	}
	g.neighbour = pages.Make[uint32](arena, edges)
	g.passage = pages.Make[uint8](arena, edges)
	return g, g.eachSet(ctx, j, arena, g.newEdgeWriter)
}

// binomials has the ways to choose k of n at [n][k].
func binomials(mostN, mostK int) (choose [][]int) {
	for n := range mostN + 1 {
		row := make([]int, mostK+1)
		row[0] = 1
		for k := 1; k <= mostK && n > 0; k++ {
			row[k] = choose[n-1][k-1] + choose[n-1][k]
		}
		choose = append(choose, row)
	}
	return choose
}

// visitor is given a set of cells, and its rank. Each thread has its own.
type visitor func(rank int, set []int)

// eachSet visits every set, unless the arena has failed to give the memory for that.
func (g *setGraph) eachSet(ctx context.Context, j Job, arena *pages.Arena, newVisitor func() visitor) error {
	if arena.Err != nil {
		return arena.Err
	}
	return j.inParallel(ctx, g.sets, 1024, func() func(first, end int) {
		set := make([]int, g.tiles)
		visit := newVisitor()
		return func(first, end int) {
			for rank := first; rank < end; rank++ {
				g.unrank(rank, set)
				visit(rank, set)
			}
		}
	})
}

func (g *setGraph) newVertexCounter() visitor {
	stack := make([]int, 0, g.cells)
	return func(rank int, set []int) { g.firstVertex[rank+1] = g.flood(rank, set, stack) }
}

func (g *setGraph) newEdgeCounter() visitor {
	return func(rank int, set []int) {
		g.slides(rank, set, func(vertex, _, _ int) { g.firstEdge[vertex+1]++ })
	}
}

func (g *setGraph) newEdgeWriter() visitor {
	after := make([]int, 0, g.tiles)
	written := make([]uint32, g.cells)
	return func(rank int, set []int) {
		clear(written)
		g.slides(rank, set, func(vertex, tile, to int) {
			after = slices.Delete(append(after[:0], set...), tile, tile+1)
			at, _ := slices.BinarySearch(after, to)
			after = slices.Insert(after, at, to)
			region := vertex - int(g.firstVertex[rank])
			edge := g.firstEdge[vertex] + written[region]
			g.neighbour[edge] = uint32(g.vertex(g.rank(after), set[tile]))
			g.passage[edge] = uint8(at<<4 | tile)
			written[region]++
		})
	}
}

// accumulate turns counts into where each run starts, and gives the total.
func accumulate(counts []uint32) (total int, err error) {
	for i, count := range counts {
		total += int(count)
		if uint64(total) > math.MaxUint32 {
			return 0, errors.New("the pattern has too many placements")
		}
		counts[i] = uint32(total)
	}
	return total, nil
}

// rank numbers a rising set of cells.
func (g *setGraph) rank(set []int) (rank int) {
	for i, cell := range set {
		rank += g.choose[cell][i+1]
	}
	return rank
}

func (g *setGraph) unrank(rank int, set []int) {
	cell := g.cells
	for i := len(set); i > 0; i-- {
		cell--
		for g.choose[cell][i] > rank {
			cell--
		}
		set[i-1] = cell
		rank -= g.choose[cell][i]
	}
}

func (g *setGraph) vertex(set, blank int) int {
	return int(g.firstVertex[set]) + int(g.region[set*g.cells+blank]) - 1
}

// flood numbers the regions of a set's free cells, and counts them.
func (g *setGraph) flood(rank int, set, stack []int) (regions uint32) {
	const filled = math.MaxUint8
	region := g.region[rank*g.cells:][:g.cells]
	for _, cell := range set {
		region[cell] = filled
	}
	for first := range region {
		if region[first] != 0 {
			continue
		}
		regions++
		region[first] = uint8(regions)
		stack = append(stack, first)
		for len(stack) > 0 {
			cell := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, next := range g.adjacent[cell] {
				if region[next] == 0 {
					region[next] = uint8(regions)
					stack = append(stack, next)
				}
			}
		}
	}
	for _, cell := range set {
		region[cell] = 0
	}
	return regions
}

// slides lists each tile's moves into a free cell, with the vertex whose blank allows it.
func (g *setGraph) slides(rank int, set []int, each func(vertex, tile, to int)) {
	for tile, cell := range set {
		for _, to := range g.adjacent[cell] {
			if g.region[rank*g.cells+to] != 0 {
				each(g.vertex(rank, to), tile, to)
			}
		}
	}
}
