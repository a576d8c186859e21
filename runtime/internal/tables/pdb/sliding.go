package pdb

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

const mostOrderedTiles = 9

// bitParallel reports whether the faster method for sliding tiles applies.
func (j Job) bitParallel() bool {
	if !j.Pattern.Additive || len(j.Pattern.Parts) != 1 || j.Pattern.Parts[0].ByCell || !j.Puzzle.EvenSlides() {
		return false
	}
	part := &j.Pattern.Parts[0]
	if slices.Contains(part.Pieces, model.Blank) {
		return false
	}
	return len(part.Pieces) <= mostOrderedTiles && slices.Contains(part.Cells, j.Puzzle.Goal.BlankCell())
}

func (j Job) slidingScratch() uint64 {
	part := &j.Pattern.Parts[0]
	tiles := len(part.Pieces)
	orders := uint64(factorial(tiles))
	// A byte for each entry, and three bits for each of its blank's regions.
	entries := 9 * j.Pattern.Size / 4
	edges := j.Pattern.Size / orders * uint64(len(part.Cells)+32*tiles+48)
	// There is a table of orders for each rank of a tile and each number of others that it may pass, either way.
	passed := 0
	for _, o := range j.Puzzle.Operators {
		passed = max(passed, min(o.Target()-o.Guard, tiles)-1)
	}
	passages := uint64(passed * (2*tiles - passed - 1))
	return entries + edges + orders*(mostOrderedTiles+4*passages)
}

// sliding is a breadth-first search that takes the blank into account.
//
// A state is the set of cells that the pattern fills, the region of free cells
// that the blank roams at no cost, and the order of the tiles within the set. The
// first two decide the moves, and make a small graph. Each of its vertices has a
// bit for each order, and a move either copies those bits or permutes them.
type sliding struct {
	Job
	*setGraph
	orders *orders
	// words is the length of a vertex's bit set.
	words                int
	seen, frontier, next []uint64
	// A vertex is active while its frontier has a bit set.
	active, nextActive []uint8
	// found has 1 + the distance of each set and order, or 0.
	found   []uint8
	reached atomic.Int64
}

func buildSliding(ctx context.Context, j Job, table []byte) error {
	var arena pages.Arena
	defer arena.Free()
	part := &j.Pattern.Parts[0]
	graph, err := newSetGraph(ctx, j, &arena)
	if err != nil {
		return err
	}
	s := &sliding{Job: j, setGraph: graph, orders: newOrders(len(part.Pieces))}
	s.words = (s.orders.count + 63) / 64
	s.allocate(&arena, int(graph.firstVertex[graph.sets]), len(table))
	if arena.Err != nil {
		return arena.Err
	}
	for solved := range j.Puzzle.WantedStates(part.Pieces) {
		s.start(part, solved)
	}
	if err := s.spread(ctx, s.advance); err != nil {
		return err
	}
	return s.reorder(ctx, table)
}

func (s *sliding) allocate(arena *pages.Arena, vertices, entries int) {
	s.seen = pages.Make[uint64](arena, vertices*s.words)
	s.frontier = pages.Make[uint64](arena, vertices*s.words)
	s.next = pages.Make[uint64](arena, vertices*s.words)
	s.active = pages.Make[uint8](arena, vertices)
	s.nextActive = pages.Make[uint8](arena, vertices)
	s.found = pages.Make[uint8](arena, entries)
}

// spread advances all the sets, a distance at a time, until nothing is left to find.
func (s *sliding) spread(ctx context.Context, advance func(firstSet, endSet, distance int)) error {
	for distance := 1; distance < model.MaxEntry && !s.finished(); distance++ {
		err := s.inParallel(ctx, s.sets, 1+4096/s.words, func() func(first, end int) {
			return func(first, end int) { advance(first, end, distance) }
		})
		if err != nil {
			return err
		}
		s.frontier, s.next = s.next, s.frontier
		s.active, s.nextActive = s.nextActive, s.active
		s.Progress(0.9 * float64(s.reached.Load()) / float64(len(s.found)))
	}
	return nil
}

func (s *sliding) finished() bool {
	return s.reached.Load() == int64(len(s.found)) || !slices.Contains(s.active, 1)
}

func (s *sliding) start(part *model.Part, solved model.State) {
	placeOf := func(piece uint8) int {
		return slices.IndexFunc(part.Cells, func(cell int) bool { return solved[cell] == piece })
	}
	var places []int
	for _, piece := range part.Pieces {
		places = append(places, placeOf(piece))
	}
	set := s.rank(slices.Sorted(slices.Values(places)))
	order := orderIndex(places)
	vertex := s.vertex(set, placeOf(model.Blank))
	s.seen[vertex*s.words+order/64] |= 1 << (order % 64)
	s.frontier[vertex*s.words+order/64] |= 1 << (order % 64)
	s.active[vertex] = 1
	if found := &s.found[set*s.orders.count+order]; *found == 0 {
		*found = 1
		s.reached.Add(1)
	}
}

// advance finds the next frontier of some sets. Each pulls from its neighbours, so no two threads write one word.
func (s *sliding) advance(firstSet, endSet, distance int) {
	reached := 0
	for set := firstSet; set < endSet; set++ {
		found := s.found[set*s.orders.count:][:s.orders.count]
		for vertex := int(s.firstVertex[set]); vertex < int(s.firstVertex[set+1]); vertex++ {
			s.nextActive[vertex] = 0
			if s.pull(vertex, s.next[vertex*s.words:][:s.words]) {
				reached += s.absorb(vertex, found, distance)
			}
		}
	}
	s.reached.Add(int64(reached))
}

// absorb keeps what is new of the orders that a vertex has pulled. It counts the entries that get their distance.
func (s *sliding) absorb(vertex int, found []uint8, distance int) (reached int) {
	next := s.next[vertex*s.words:][:s.words]
	seen := s.seen[vertex*s.words:][:s.words]
	for i, fresh := range next {
		fresh &^= seen[i]
		next[i] = fresh
		seen[i] |= fresh
		if fresh != 0 {
			s.nextActive[vertex] = 1
		}
		for ; fresh != 0; fresh &= fresh - 1 {
			if entry := &found[i*64+bits.TrailingZeros64(fresh)]; *entry == 0 {
				*entry = uint8(distance + 1)
				reached++
			}
		}
	}
	return reached
}

// pull gathers the orders that a vertex's neighbours lead to, and reports whether there were any.
func (s *sliding) pull(vertex int, into []uint64) (pulled bool) {
	for edge := s.firstEdge[vertex]; edge < s.firstEdge[vertex+1]; edge++ {
		neighbour := int(s.neighbour[edge])
		if s.active[neighbour] == 0 {
			continue
		}
		if !pulled {
			clear(into)
		}
		pulled = true
		frontier := s.frontier[neighbour*s.words:][:len(into)]
		from := int(s.passage[edge] >> 4)
		to := int(s.passage[edge] & 15)
		if from == to {
			unite(into, frontier)
		} else {
			uniteThrough(into, frontier, s.orders.after(from, to))
		}
	}
	return pulled
}

func unite(into, set []uint64) {
	for i, word := range set {
		into[i] |= word
	}
}

// uniteThrough adds the image of each member of a bit set to another.
func uniteThrough[N uint16 | uint32](into, set []uint64, images []N) {
	for i, word := range set {
		for ; word != 0; word &= word - 1 {
			image := images[i*64+bits.TrailingZeros64(word)]
			into[image/64] |= 1 << (image % 64)
		}
	}
}

// reorder moves the distances to where kernels look them up. For one set of all
// the tiles but the last, it reads a few runs in step and writes a short row at a time.
func (s *sliding) reorder(ctx context.Context, table []byte) error {
	leading := s.tiles - 1
	row := s.cells - leading
	ranks := allRanks(leading)
	weights := make([]int, leading)
	weight := row
	for i := leading - 1; i >= 0; i-- {
		weights[i] = weight
		weight *= s.cells - i
	}
	// A tile's digit is its cell, less the earlier tiles below it, which the order alone decides.
	discounts := make([]int, len(ranks))
	for order := range discounts {
		for i, weight := range weights {
			discounts[order] += order / factorial(i) % (i + 1) * weight
		}
	}
	return s.inParallel(ctx, s.choose[s.cells][leading], 1+8192/len(ranks), func() func(first, end int) {
		set := make([]int, leading)
		whole := make([]int, 0, s.tiles)
		runs := make([]int, 0, row)
		return func(first, end int) {
			for rank := first; rank < end; rank++ {
				s.unrank(rank, set)
				runs = runs[:0]
				for cell := range s.cells {
					if at, taken := slices.BinarySearch(set, cell); !taken {
						whole = slices.Insert(append(whole[:0], set...), at, cell)
						runs = append(runs, (s.rank(whole)*s.tiles+at)*len(ranks))
					}
				}
				for order := range ranks {
					index := -discounts[order]
					for i, weight := range weights {
						index += set[ranks[order][i]] * weight
					}
					out := table[index:][:len(runs)]
					for digit, run := range runs {
						out[digit] = s.found[run+order] - 1
					}
				}
			}
		}
	})
}
