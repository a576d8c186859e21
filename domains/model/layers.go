package model

import (
	"container/heap"
	"iter"
	"math"
	"slices"
)

// Layers yields, nearest first, each cost at which states reach the goal and
// those states. It searches backward from [Puzzle.SolvedStates] and remembers only the states that it yields.
func (p *Puzzle) Layers() iter.Seq2[int, []State] {
	return func(yield func(int, []State) bool) {
		l := newListing(p, math.MaxInt)
		cost, layer := 0, l.solved
		for len(layer) > 0 && yield(cost, layer) {
			cost, layer = l.next()
		}
	}
}

// Distances gives the cost of solving each solvable state, keyed by its bytes,
// or nil if there are more than limit of them.
func (p *Puzzle) Distances(limit int) map[string]int {
	l := newListing(p, limit)
	for len(l.due) > 0 && !l.full() {
		l.next()
	}
	if l.full() {
		return nil
	}
	return l.distances
}

// listing is Dijkstra's search without a frontier. A move is undone only when the search has come to
// the distance that it leads to, so every state that is made is either known or belongs to the layer.
type listing struct {
	puzzle *Puzzle
	limit  int
	// arrivals has the moves that end at each site, cheapest first.
	arrivals  [][]arrival
	distances map[string]int
	// solved is the first layer.
	solved []State
	// waiting holds each state that has moves left, under the distance that the cheapest of them leads to.
	waiting map[int][]settled
	due     distanceHeap
	before  State
}

type settled struct {
	state    State
	distance int
}

// arrival undoes a move.
type arrival struct {
	Operator
	// weighed is where the move left the tile whose weight counts.
	weighed int
}

func newListing(p *Puzzle, limit int) *listing {
	l := &listing{
		puzzle:    p,
		limit:     limit,
		arrivals:  make([][]arrival, p.Cells()),
		distances: map[string]int{},
		waiting:   map[int][]settled{},
		before:    slices.Clone(p.Goal),
	}
	for _, o := range p.Operators {
		_, site := o.Sites()
		weighed, _ := o.Image(site)
		l.arrivals[site] = append(l.arrivals[site], arrival{o.Inverse(), weighed})
	}
	for _, arrivals := range l.arrivals {
		slices.SortStableFunc(arrivals, func(a, b arrival) int { return a.Cost - b.Cost })
	}
	for s := range p.SolvedStates() {
		if _, seen := l.distances[string(s)]; !seen {
			own := slices.Clone(s)
			l.solved = append(l.solved, own)
			l.settle(settled{own, 0})
		}
		if l.full() {
			break
		}
	}
	return l
}

func (l *listing) full() bool { return len(l.distances) > l.limit }

// next is the next layer. It is empty after the last, and cut short if the listing is full.
func (l *listing) next() (distance int, layer []State) {
	for len(layer) == 0 && len(l.due) > 0 {
		distance = heap.Pop(&l.due).(int)
		sources := l.waiting[distance]
		delete(l.waiting, distance)
		for _, source := range sources {
			layer = l.expand(source, distance, layer)
			if l.full() {
				break
			}
		}
	}
	return distance, layer
}

// expand adds to a layer the new states that one move takes to source.
func (l *listing) expand(source settled, distance int, layer []State) []State {
	step := distance - source.distance
	weights := l.puzzle.Weights
	arrivals := l.arrivals[l.puzzle.Site(source.state)]
	if weights == nil {
		cheaper, _ := slices.BinarySearchFunc(arrivals, step, func(a arrival, step int) int { return a.Cost - step })
		arrivals = arrivals[cheaper:]
	}
	nextStep := math.MaxInt
	for i := 0; i < len(arrivals) && arrivals[i].Cost < nextStep; i++ {
		cost := arrivals[i].Cost
		if weights != nil {
			cost *= weights[source.state[arrivals[i].weighed]]
		}
		if cost > step {
			nextStep = min(nextStep, cost)
		}
		if cost != step {
			continue
		}
		arrivals[i].ApplyInto(l.before, source.state)
		if _, seen := l.distances[string(l.before)]; !seen {
			found := settled{slices.Clone(l.before), distance}
			l.settle(found)
			layer = append(layer, found.state)
		}
	}
	if nextStep != math.MaxInt {
		l.wait(source, nextStep)
	}
	return layer
}

func (l *listing) settle(s settled) {
	l.distances[string(s.state)] = s.distance
	if arrivals := l.arrivals[l.puzzle.Site(s.state)]; len(arrivals) > 0 {
		l.wait(s, arrivals[0].Cost)
	}
}

func (l *listing) wait(s settled, step int) {
	distance := s.distance + step
	if l.waiting[distance] == nil {
		heap.Push(&l.due, distance)
	}
	l.waiting[distance] = append(l.waiting[distance], s)
}

type distanceHeap []int

func (h distanceHeap) Len() int           { return len(h) }
func (h distanceHeap) Less(i, j int) bool { return h[i] < h[j] }
func (h distanceHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *distanceHeap) Push(x any)        { *h = append(*h, x.(int)) }

func (h *distanceHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
