package beam

import (
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// guide scores the states of a board for one goal. Its tables by piece and cell are at piece*cells + cell.
type guide struct {
	*board
	// own is a tile's score in a cell, and astray is 1 where it must not end.
	own    []int32
	astray []uint8
	// keys are added up, without carries, to tell states apart.
	keys []uint64
	// partners has, by piece and way, the tiles whose pair with it a slide changes.
	partners [][ways][]partner
	// crowding has the score of two tiles that lie side by side, by their pieces and the way from the first.
	crowding [][ways]int16
	// homes is set for the pieces that have partners.
	homes []point
	// leader, unless it is the blank, is a tile that the blank is drawn to.
	leader uint8
}

// partner is another tile, with the grid's tables for the pair.
type partner struct {
	table, conflict int32
	piece           uint8
}

func (b *board) newGuide() *guide {
	size := b.pieces * b.cells
	g := &guide{board: b, own: make([]int32, size), astray: make([]uint8, size), keys: make([]uint64, size)}
	g.partners = make([][ways][]partner, b.pieces)
	g.homes = make([]point, b.pieces)
	return g
}

// guideTo is the guide for a target, which some state meets.
func (b *board) guideTo(target model.Target, solved model.State) *guide {
	g := b.newGuide()
	g.crowding = make([][ways]int16, b.pieces*b.pieces)
	var paired []uint8
	for _, piece := range b.Pieces() {
		homes := homesOf(piece, target, solved)
		g.tell(piece, homes)
		switch {
		case piece == model.Blank:
		case len(homes) == 1 && b.grid != nil:
			paired = append(paired, piece)
			g.homes[piece] = b.grid.points[homes[0]]
		case slices.ContainsFunc(homes, func(cell int) bool { return target[cell].Pieces != nil }):
			g.scoreLone(piece, homes)
		}
	}
	for _, piece := range paired {
		g.scorePaired(piece, slices.Index(solved, piece))
		g.pair(piece, paired)
	}
	return g
}

// homesOf lists the cells that a piece may end in.
func homesOf(piece uint8, target model.Target, solved model.State) (homes []int) {
	isSpare := false
	for cell, w := range target {
		isSpare = isSpare || w.Pieces == nil && solved[cell] == piece
	}
	for cell, w := range target {
		if solved[cell] == piece || isSpare && w.Pieces == nil {
			homes = append(homes, cell)
		}
	}
	return homes
}

// tell makes a piece's cell a part of what tells states apart, and has it end in one of some cells.
func (g *guide) tell(piece uint8, homes []int) {
	row := int(piece) * g.cells
	for cell := range g.cells {
		g.keys[row+cell] = scatter(uint64(1 + row + cell))
		g.astray[row+cell] = 1
	}
	for _, home := range homes {
		g.astray[row+home] = 0
	}
}

func scatter(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	for range 3 {
		x *= odd
		x ^= x >> 29
	}
	return x
}

func (g *guide) scoreLone(piece uint8, homes []int) {
	for cell := range g.cells {
		nearest := math.MaxInt
		for _, home := range homes {
			nearest = min(nearest, g.distance(cell, home))
		}
		g.own[int(piece)*g.cells+cell] = int32(inUnits(g.heft[piece] * placing{distance: nearest}.lone()))
	}
}

func (g *guide) scorePaired(piece uint8, home int) {
	at := g.grid.points[home]
	var p placing
	if at.x == 0 || at.x == g.grid.width-1 {
		p.edges++
	}
	if at.y == 0 || at.y == g.grid.height-1 {
		p.edges++
	}
	for cell := range g.cells {
		away := g.grid.points[cell].minus(at)
		p.distance = g.distance(cell, home)
		p.straight = math.Hypot(float64(away.x), float64(away.y)) + float64(p.distance-away.length())
		g.own[int(piece)*g.cells+cell] = int32(inUnits(g.heft[piece] * p.paired()))
	}
}

func (g *guide) pair(piece uint8, others []uint8) {
	for _, other := range others {
		apart := g.homes[other].minus(g.homes[piece])
		for w := range ways {
			if other != piece {
				g.crowding[int(piece)*g.pieces+int(other)][w] = int16(crowdScore(apart, w.step()))
			}
			table, changes := g.grid.tables[pairing{w, apart}]
			if !changes {
				continue
			}
			p := partner{table: table, conflict: g.grid.conflictTable(w, apart), piece: other}
			g.partners[piece][w] = append(g.partners[piece][w], p)
		}
	}
}

// change is what a slide adds to the score, of a state with those cells and places.
func (g *guide) change(cells, places []uint8, tile uint8, h hop) int32 {
	row := g.own[int(tile)*g.cells:]
	change := row[h.to] - row[h.from]
	if g.grid == nil {
		return change
	}
	partners := g.partners[tile][h.way]
	if partners == nil {
		return change
	}
	spots, changes := &g.grid.spots, g.grid.changes
	from := spots[h.from]
	for _, p := range partners {
		change += int32(changes[p.table+spots[places[p.piece]]-from])
	}
	// The tile and the blank score nothing beside it, and a cell at the edge stands in for its missing neighbours.
	crowding := g.crowding[int(tile)*g.pieces:]
	after, before := &g.grid.beside[h.to], &g.grid.beside[h.from]
	for w := range ways {
		change += int32(crowding[cells[after[w]]][w] - crowding[cells[before[w]]][w])
	}
	// A slide across may enter or leave the tile's own column, and any other its own row.
	line, home, along := &g.grid.rows, g.homes[tile].y, left
	if h.way.across() {
		line, home, along = &g.grid.columns, g.homes[tile].x, up
	}
	switch uint8(home) {
	case line[h.to]:
		change += g.conflicts(places, tile, h.to, along)
	case line[h.from]:
		change -= g.conflicts(places, tile, h.from, along)
	}
	return change
}

// conflicts scores those that a tile has in a cell of its own row or column, along which some slides go.
func (g *guide) conflicts(places []uint8, tile, cell uint8, along way) (score int32) {
	spots, changes := &g.grid.spots, g.grid.changes
	at := spots[cell]
	for _, p := range g.partners[tile][along] {
		score += int32(changes[p.conflict+spots[places[p.piece]]-at])
	}
	return score
}
