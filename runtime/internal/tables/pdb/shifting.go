package pdb

import (
	"context"
	"slices"
	"sync"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// With fewer tiles a vertex has too few orders to pay for its edges. With more, the shuffles could fill the memory.
const fewestShiftedTiles, mostShiftedTiles = 4, 7

// shifts reports whether the method of [shifting] applies.
func (j Job) shifts() bool {
	unit, dearest := j.Puzzle.CostRange()
	if j.Pattern.Additive || len(j.Pattern.Parts) != 1 || unit != dearest || j.Puzzle.Turns() > 1 {
		return false
	}
	part := &j.Pattern.Parts[0]
	tiles := len(part.Pieces) - 1
	endsInBlank := j.Puzzle.Guarded() && !part.ByCell && part.Pieces[tiles] == model.Blank
	return endsInBlank && tiles >= fewestShiftedTiles && tiles <= mostShiftedTiles
}

func (j Job) shiftingScratch() uint64 {
	const edgeBytes, wordBytes, bitSets = 8, 8, 3
	orders := uint64(factorial(len(j.Pattern.Parts[0].Pieces) - 1))
	vertex := edgeBytes*uint64(mostMoves(j.Puzzle)) + bitSets*wordBytes*((orders+63)/64) + 2
	shuffles := 2 * orders * orders
	return j.Pattern.Size + j.Pattern.Size/orders*vertex + shuffles
}

func mostMoves(p *model.Puzzle) int {
	return len(slices.MaxFunc(p.Sites(), func(a, b []int) int { return len(a) - len(b) }))
}

// shifting is the search of [sliding] for a pattern that counts every move, and whose last piece is the blank.
//
// A vertex is the set of cells that the pattern fills, and which of those has the blank. It has a bit for each order
// of the tiles. A move may rearrange any number of them, so an edge names a shuffle of their ranks.
type shifting struct {
	sliding
	// Each vertex has so many slots for edges, in neighbour and shuffle.
	slots int
	// shuffle is the orderIndex of the ranks that a move's tiles had, listed by the ranks that they get.
	shuffle []uint32
	// before gives, for a shuffle, the order that led to each.
	before []func() []uint16
}

func buildShifting(ctx context.Context, j Job, table []byte) error {
	var arena pages.Arena
	defer arena.Free()
	part := &j.Pattern.Parts[0]
	s := &shifting{slots: mostMoves(j.Puzzle), before: newShuffles(len(part.Pieces) - 1)}
	s.Job = j
	s.setGraph = newSets(part)
	s.words = (len(s.before) + 63) / 64
	vertices := s.sets * s.tiles
	s.allocate(&arena, vertices, len(table))
	s.neighbour = pages.Make[uint32](&arena, vertices*s.slots)
	s.shuffle = pages.Make[uint32](&arena, vertices*s.slots)
	if err := s.eachSet(ctx, j, &arena, s.newLinker); err != nil {
		return err
	}
	for solved := range j.Puzzle.WantedStates(j.Pattern.Pieces) {
		s.startAt(solved)
	}
	if err := s.spread(ctx, s.advance); err != nil {
		return err
	}
	return s.reorder(ctx, table)
}

func newShuffles(tiles int) (before []func() []uint16) {
	all := allRanks(tiles)
	for _, earlier := range all {
		before = append(before, sync.OnceValue(func() []uint16 {
			orders := make([]uint16, len(all))
			for order, ranks := range all {
				for i, rank := range ranks[:tiles] {
					ranks[i] = earlier[rank]
				}
				orders[order] = uint16(orderIndex(ranks[:tiles]))
			}
			return orders
		}))
	}
	return before
}

// vertexOf is the vertex of some places, the blank's last. It sorts them.
func (s *shifting) vertexOf(places []int) int {
	blank := places[len(places)-1]
	slices.Sort(places)
	return s.rank(places)*s.tiles + slices.Index(places, blank)
}

// newLinker writes the edges of a set's vertices. A slot that has no move leads back to its own vertex.
func (s *shifting) newLinker() visitor {
	images := s.placeImages()
	places := make([]int, 0, s.tiles)
	earlier := make([]int, s.tiles-1)
	return func(rank int, set []int) {
		for at, blank := range set {
			vertex := rank*s.tiles + at
			for slot, image := range images[blank] {
				places = places[:0]
				for _, place := range set {
					if place != blank {
						places = append(places, image[place])
					}
				}
				sortingOrder(places, earlier)
				s.shuffle[vertex*s.slots+slot] = uint32(orderIndex(earlier))
				s.neighbour[vertex*s.slots+slot] = uint32(s.vertexOf(append(places, image[blank])))
			}
		}
	}
}

// placeImages gives, by the blank's place and by slot, where a move takes each place.
func (s *shifting) placeImages() (images [][][]int) {
	cells := s.Pattern.Parts[0].Cells
	sites := s.Puzzle.Sites()
	for _, blank := range cells {
		var moves [][]int
		for slot := range s.slots {
			var o model.Operator
			if slot < len(sites[blank]) {
				o = s.Puzzle.Operators[sites[blank][slot]]
			}
			image := make([]int, len(cells))
			for place, cell := range cells {
				to, _ := o.Image(cell)
				image[place] = slices.Index(cells, to)
			}
			moves = append(moves, image)
		}
		images = append(images, moves)
	}
	return images
}

// sortingOrder lists the indexes of distinct values, that of the lowest first.
func sortingOrder(values, indexes []int) {
	for i, value := range values {
		rank := 0
		for _, other := range values {
			if other < value {
				rank++
			}
		}
		indexes[rank] = i
	}
}

// startAt gives a state the distance 0.
func (s *shifting) startAt(goal model.State) {
	part := &s.Pattern.Parts[0]
	var places []int
	for _, piece := range part.Pieces {
		places = append(places, slices.IndexFunc(part.Cells, func(cell int) bool { return goal[cell] == piece }))
	}
	order := orderIndex(places[:len(places)-1])
	vertex := s.vertexOf(places)
	s.seen[vertex*s.words+order/64] |= 1 << (order % 64)
	s.frontier[vertex*s.words+order/64] |= 1 << (order % 64)
	s.active[vertex] = 1
	s.found[vertex*len(s.before)+order] = 1
	s.reached.Add(1)
}

// advance finds the next frontier of some sets.
func (s *shifting) advance(firstSet, endSet, distance int) {
	orders := len(s.before)
	reached := 0
	for vertex := firstSet * s.tiles; vertex < endSet*s.tiles; vertex++ {
		s.nextActive[vertex] = 0
		if s.pull(vertex, s.next[vertex*s.words:][:s.words]) {
			reached += s.absorb(vertex, s.found[vertex*orders:][:orders], distance)
		}
	}
	s.reached.Add(int64(reached))
}

// pull gathers the orders that one move takes into the frontier, and reports whether there may be any.
func (s *shifting) pull(vertex int, into []uint64) (pulled bool) {
	unshuffled := len(s.before) - 1
	for edge := vertex * s.slots; edge < (vertex+1)*s.slots; edge++ {
		neighbour := int(s.neighbour[edge])
		if s.active[neighbour] == 0 {
			continue
		}
		if !pulled {
			clear(into)
		}
		pulled = true
		frontier := s.frontier[neighbour*s.words:][:len(into)]
		if shuffle := int(s.shuffle[edge]); shuffle == unshuffled {
			unite(into, frontier)
		} else {
			uniteThrough(into, frontier, s.before[shuffle]())
		}
	}
	return pulled
}
