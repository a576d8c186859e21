package beam

import (
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

const (
	// leastShare is the fewest parents that are worth another thread. It is a whole number of a trail's words.
	leastShare = 2048
	// So many states are remembered for each node, and at least so many in all. One thread remembers at most so many.
	seenPerNode, leastSeen, mostSeen = 4, 1 << 15, 1 << 21
)

// room is the memory of a beam. It serves any number of searches.
type room struct {
	*board
	arena        pages.Arena
	width, depth int
	parents      level
	children     level
	// scores has a slot for each move of each parent.
	scores []uint32
	// trail has a bit for each of those, level after level, which is set if that child was kept.
	trail   []uint64
	workers []*worker
}

// widest is the greatest width for which a room takes no more than so many bytes.
func (b *board) widest(bytes uint64, depth int) int {
	// A table of seen states is rounded up to a power of two.
	workers := 2*4*seenPerNode + 4*ranks/leastShare
	perNode := 2*8*b.nodeWords() + 4*b.slots + workers + (depth*b.slots+7)/8
	return int(min(bytes/uint64(perNode), 1<<26))
}

// newRoom gives nil if the system has no memory for it.
func (b *board) newRoom(width, depth, threads int) *room {
	r := &room{board: b, width: width, depth: depth}
	r.parents = b.newLevel(&r.arena, width)
	r.children = b.newLevel(&r.arena, width)
	r.scores = pages.Make[uint32](&r.arena, width*b.slots)
	r.trail = pages.Make[uint64](&r.arena, depth*r.trailWords(width))
	threads = max(1, min(threads, width/leastShare))
	wanted := min(mostSeen, max(leastSeen, seenPerNode*width)/threads)
	seen := 1 << bits.Len(uint(wanted-1))
	for range threads {
		r.workers = append(r.workers, &worker{room: r, seen: pages.Make[uint32](&r.arena, seen)})
	}
	if r.arena.Err != nil {
		r.free()
		return nil
	}
	return r
}

func (r *room) free() { r.arena.Free() }

func (r *room) trailWords(parents int) int { return (parents*r.slots + 63) / 64 }

// search looks for the guide's goal, no deeper than the room allows. It asks how wide each level may be, and is told
// the depth and the nodes that have been expanded. It gives the operators of a solution, and false if it found none.
func (r *room) search(
	ctx context.Context, g *guide, start model.State, widthAt func(depth, expanded int) int,
) (operators []int, found bool) {
	if r.begin(g, start) {
		return nil, true
	}
	var trails [][]uint64
	unused := r.trail
	expanded := 0
	for depth := 0; depth < r.depth && r.parents.count > 0 && ctx.Err() == nil; depth++ {
		workers := r.share()
		together(workers, (*worker).score)
		for _, w := range workers {
			if w.goal >= 0 {
				return r.path(start, trails, w.goal), true
			}
		}
		expanded += r.parents.count
		trail := unused[:r.trailWords(r.parents.count)]
		unused = unused[len(trail):]
		trails = append(trails, trail)
		clear(trail)
		r.descend(workers, trail, max(1, min(r.width, widthAt(depth, expanded))))
	}
	return nil, false
}

// begin makes the start the only parent, and reports whether it is solved.
func (r *room) begin(g *guide, start model.State) (solved bool) {
	for _, w := range r.workers {
		w.guide = g
		if w.used {
			clear(w.seen)
		}
		w.used = true
	}
	first := r.parents.node(0)
	h := first.head()
	*h = head{barred: noSlot}
	cells, places := r.piecesOf(first)
	copy(cells, start)
	for cell, piece := range start {
		places[piece] = uint8(cell)
		h.key ^= g.keys[int(piece)*r.cells+cell]
		h.astray += uint16(g.astray[int(piece)*r.cells+cell])
	}
	r.parents.stretches = append(r.parents.stretches[:0], stretch{0, 1})
	r.parents.count = 1
	return h.astray == 0
}

// share divides the parents among as many workers as they keep busy.
func (r *room) share() []*worker {
	blocks := (r.parents.count + leastShare - 1) / leastShare
	workers := r.workers[:min(len(r.workers), blocks)]
	for i, w := range workers {
		w.share.first = blocks * i / len(workers) * leastShare
		w.share.end = min(blocks*(i+1)/len(workers)*leastShare, r.parents.count)
	}
	return workers
}

func together(workers []*worker, work func(*worker)) {
	var group sync.WaitGroup
	for _, w := range workers[1:] {
		group.Go(func() { work(w) })
	}
	work(workers[0])
	group.Wait()
}

// descend makes parents of the best children, up to so many.
func (r *room) descend(workers []*worker, trail []uint64, width int) {
	least, last, ties := cutOff(workers, width)
	filled := 0
	for _, w := range workers {
		w.ties = min(ties, int(w.counts[last]))
		ties -= w.ties
		w.made = stretch{filled, filled}
		filled += w.ties
		for _, count := range w.counts[least:last] {
			filled += int(count)
		}
	}
	together(workers, func(w *worker) { w.keep(trail, uint32(least), uint32(last)) })
	r.children.stretches = r.children.stretches[:0]
	r.children.count = 0
	for _, w := range workers {
		r.children.stretches = append(r.children.stretches, w.made)
		r.children.count += w.made.end - w.made.first
	}
	r.parents, r.children = r.children, r.parents
}

// cutOff gives the least and the last rank among the best children, and how many of the last there is room for.
func cutOff(workers []*worker, width int) (least, last, ties int) {
	least = ranks - 1
	for _, w := range workers {
		least = min(least, int(w.least))
	}
	ties = width
	for rank := least; rank < ranks-1; rank++ {
		count := 0
		for _, w := range workers {
			count += int(w.counts[rank])
		}
		if count >= ties {
			return least, rank, ties
		}
		ties -= count
	}
	return least, ranks - 1, ties
}

// path gives the operators that lead to a child of the last level, which has that place among the slots.
func (r *room) path(start model.State, trails [][]uint64, place int) (operators []int) {
	slots := []int{place % r.slots}
	for _, trail := range slices.Backward(trails) {
		place = placeOf(trail, place/r.slots)
		slots = append(slots, place%r.slots)
	}
	blank := start.BlankCell()
	for _, slot := range slices.Backward(slots) {
		operator := r.moves[blank][slot].operator
		operators = append(operators, operator)
		blank = r.Operators[operator].Target()
	}
	return operators
}

// placeOf finds the bit of the child that has a number. Children are numbered in the order of their bits.
func placeOf(trail []uint64, number int) int {
	at := 0
	for ; bits.OnesCount64(trail[at]) <= number; at++ {
		number -= bits.OnesCount64(trail[at])
	}
	word := trail[at]
	for range number {
		word &= word - 1
	}
	return 64*at + bits.TrailingZeros64(word)
}
