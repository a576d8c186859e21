package beam

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	// A child's rank is its score above that of the best parent, plus headroom.
	// All worse than the last rank share that.
	ranks, headroom = 1 << 13, 1 << 12
	// noChild is the rank in a slot that has none.
	noChild = ranks
	// pull is what each step between the blank and a leader scores.
	pull = unit / 4
)

// worker is one thread's share of a level.
type worker struct {
	*room
	guide *guide
	share stretch
	// counts has how many of its children have each rank, and least is the first rank that any has.
	counts [ranks]int32
	least  uint32
	// goal is the place among the slots of a child that is solved, or -1.
	goal int
	// ties is how many children of the last rank it may keep, and made is where it has put those that it kept.
	ties int
	made stretch
	// seen has a part of the keys of states that it has kept, at any depth. A newer one replaces an older.
	seen []uint32
	used bool
}

// score ranks the children of its parents.
func (w *worker) score() {
	clear(w.counts[:])
	w.least = ranks - 1
	w.goal = -1
	for number, parent := range w.parents.each(w.share) {
		h := parent.head()
		cells, places := w.piecesOf(parent)
		moves := w.moves[places[model.Blank]]
		scores := w.scores[number*w.slots:][:len(moves)]
		for slot := range moves {
			if slot == int(h.barred) {
				scores[slot] = noChild
				continue
			}
			m := &moves[slot]
			rank := uint32(max(0, min(ranks-1, headroom+h.score+w.guide.changeBy(m, cells, places))))
			scores[slot] = rank
			w.counts[rank]++
			w.least = min(w.least, rank)
			if int(h.astray) <= len(m.hops)+1 && w.goal < 0 && w.guide.astrayAfter(m, h.astray, cells) == 0 {
				w.goal = number*w.slots + slot
			}
		}
	}
}

// changeBy is what a move adds to the score. It leaves the state as it was, but for the places of identical tiles.
func (g *guide) changeBy(m *move, cells, places []uint8) (change int32) {
	first := m.hops[0]
	if len(m.hops) == 1 && g.even && g.leader == model.Blank {
		return g.change(cells, places, cells[first.from], first)
	}
	if !g.even {
		change = int32(m.price*g.heft[cells[first.from]]) - unit
	}
	change -= g.pullOn(places)
	for _, h := range m.hops {
		change += g.change(cells, places, cells[h.from], h)
		slide(cells, places, h.from, h.to)
	}
	change += g.pullOn(places)
	for _, h := range slices.Backward(m.hops) {
		slide(cells, places, h.to, h.from)
	}
	return change
}

func slide(cells, places []uint8, from, to uint8) {
	tile := cells[from]
	cells[to] = tile
	cells[from] = model.Blank
	places[tile] = to
	places[model.Blank] = from
}

// pullOn draws the blank to a leader that is not home yet.
func (g *guide) pullOn(places []uint8) int32 {
	at := int(places[g.leader])
	if g.astray[int(g.leader)*g.cells+at] == 0 {
		return 0
	}
	return pull * int32(g.distance(at, int(places[model.Blank])))
}

func (g *guide) astrayAfter(m *move, astray uint16, cells []uint8) uint16 {
	for _, h := range m.hops {
		row := g.astray[int(cells[h.from])*g.cells:]
		astray += uint16(row[h.to]) - uint16(row[h.from]) + uint16(g.astray[h.from]) - uint16(g.astray[h.to])
	}
	return astray
}

func (g *guide) keyAfter(m *move, key uint64, cells []uint8) uint64 {
	for _, h := range m.hops {
		row := g.keys[int(cells[h.from])*g.cells:]
		key ^= row[h.to] ^ row[h.from] ^ g.keys[h.to] ^ g.keys[h.from]
	}
	return key
}

// keep makes the children that rank before the last, and some of that rank, unless it has seen their states.
func (w *worker) keep(trail []uint64, least, last uint32) {
	g := w.guide
	for number, parent := range w.parents.each(w.share) {
		cells, places := w.piecesOf(parent)
		moves := w.moves[places[model.Blank]]
		for slot, rank := range w.scores[number*w.slots:][:len(moves)] {
			if rank > last || rank == last && w.ties == 0 {
				continue
			}
			if rank == last {
				w.ties--
			}
			m := &moves[slot]
			key := g.keyAfter(m, parent.head().key, cells)
			seen := &w.seen[key&uint64(len(w.seen)-1)]
			if *seen == uint32(key>>32) {
				continue
			}
			*seen = uint32(key >> 32)
			w.add(parent, m, head{key, int32(rank - least), g.astrayAfter(m, parent.head().astray, cells), m.undo})
			place := number*w.slots + slot
			trail[place/64] |= 1 << (place % 64)
		}
	}
}

func (w *worker) add(parent node, m *move, h head) {
	child := w.children.node(w.made.end)
	w.made.end++
	copy(child[headWords:], parent[headWords:])
	*child.head() = h
	cells, places := w.piecesOf(child)
	for _, each := range m.hops {
		slide(cells, places, each.from, each.to)
	}
}
