package detours

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/bpida/bpida/internal/regions"
)

// worker is one thread's room for the row in hand.
type worker struct {
	*search
	cells  []int
	fresh  []uint32
	starts []int32
}

func (s *search) newWorker() *worker {
	return &worker{search: s, fresh: make([]uint32, s.rowChunks), starts: make([]int32, s.rowChunks)}
}

// advance takes some rows to the next depth.
func (w *worker) advance(numbers []int32, depth int) {
	orders := int32(regions.Orders(w.Tiles))
	reached := 0
	var located regions.Set
	for _, number := range numbers {
		r := &w.rows[number]
		count := 0
		if r.awake.Load() && r.known < orders && w.pull(r) {
			count = keepFresh(pairs(w.fresh), pairs(w.seenIn(int(number))))
		}
		w.grew[number] = count > 0
		if count == 0 {
			continue
		}
		if r.known == 0 {
			w.wakeNeighbours(r)
		}
		r.known += int32(count)
		reached += count
		if r.filled != located {
			located = r.filled
			w.cells = slices.AppendSeq(w.cells[:0], located.All())
			w.locate(w.starts, w.cells, depth)
		}
		w.enter(w.entries[int(number)*w.rowWords:][:w.rowWords], w.fresh, w.starts)
	}
	w.reached.Add(int64(reached))
}

// slides calls a function with each row that is one slide away, and the tile's rank there and here.
func (s *search) slides(r *row, each func(neighbour, from, to int)) {
	for cell := range r.filled.All() {
		for free := range (s.Neighbours[cell] & r.region).All() {
			other := r.filled ^ regions.SetOf(cell, free)
			each(s.Row(s.table, other, cell), other.Below(free), r.filled.Below(cell))
		}
	}
}

func (s *search) wakeNeighbours(r *row) {
	s.slides(r, func(neighbour, _, _ int) {
		if awake := &s.rows[neighbour].awake; !awake.Load() {
			awake.Store(true)
		}
	})
}

// pull gathers what has been seen one slide away, where that is news, and reports whether there was any.
func (w *worker) pull(r *row) (pulled bool) {
	clear(w.fresh)
	w.slides(r, func(neighbour, from, to int) {
		if !w.grew[neighbour] {
			return
		}
		pulled = true
		if from == to {
			unite(pairs(w.fresh), pairs(w.seenIn(neighbour)))
		} else {
			w.passages[from][to].carry(w.fresh, w.seenIn(neighbour))
		}
	})
	return pulled
}

// keepFresh drops the orders that have been seen, adds the rest to those, and counts them.
func keepFresh(fresh, seen []uint64) (count int) {
	seen = seen[:len(fresh)]
	for i, orders := range fresh {
		orders &^= seen[i]
		fresh[i] = orders
		seen[i] |= orders
		count += bits.OnesCount64(orders)
	}
	return count
}

func (s *search) seenIn(row int) []uint32 { return s.seen[row*s.rowChunks:][:s.rowChunks] }

// unite adds one row to another. A row is whole groups of chunks, so its length is even.
func unite(to, from []uint64) {
	from = from[:len(to)]
	for i := 1; i < len(to); i += 2 {
		to[i-1] |= from[i-1]
		to[i] |= from[i]
	}
}

// pairs sees a row's chunks two at a time.
func pairs(row []uint32) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(&row[0])), len(row)/2)
}
