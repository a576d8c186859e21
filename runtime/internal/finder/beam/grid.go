package beam

import (
	"cmp"

	"github.com/bpida/bpida/domains/model"
)

// way is the direction of a slide on a grid.
type way uint8

const (
	left way = iota
	right
	up
	down
	ways
)

func (w way) across() bool { return w == left || w == right }

func (w way) step() point { return [ways]point{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}[w] }

// wayOf gives ways itself for cells that are not side by side.
func wayOf(from, to, width int) way {
	for w := range ways {
		if pointOf(from, width).plus(w.step()) == pointOf(to, width) {
			return w
		}
	}
	return ways
}

// point is a cell, or the difference of two.
type point struct{ x, y int }

func pointOf(cell, width int) point { return point{cell % width, cell / width} }

func (p point) plus(q point) point  { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point { return point{p.x - q.x, p.y - q.y} }
func (p point) signs() point        { return point{cmp.Compare(p.x, 0), cmp.Compare(p.y, 0)} }
func (p point) length() int         { return max(p.x, -p.x) + max(p.y, -p.y) }

// grid knows how a slide changes the score of two tiles that belong in one row or column.
type grid struct {
	width, height int
	// spots number the cells so that the difference of two says how they lie to each other.
	spots         [model.MaxCells]int32
	points        [model.MaxCells]point
	rows, columns [model.MaxCells]uint8
	// beside has the cell each way from each, or the cell itself at an edge.
	beside [model.MaxCells][ways]uint8
	// changes has a table for each way, and each difference of two homes in a line. Its index is the other tile's
	// spot less that of the tile that slides.
	changes []int16
	tables  map[pairing]int32
	// conflicts has more such tables, of the score of a conflict, by the way to the other's home. The last has none.
	conflicts [ways + 1]int32
}

// pairing is a way to slide, and where another tile's home is from that of the tile that slides.
type pairing struct {
	way   way
	apart point
}

func newGrid(b *board) *grid {
	for _, moves := range b.moves {
		for _, m := range moves {
			if m.hops[0].way == ways {
				return nil
			}
		}
	}
	g := &grid{width: b.Width, height: b.Height(), tables: map[pairing]int32{}}
	for cell := range b.cells {
		g.points[cell] = pointOf(cell, g.width)
		g.rows[cell] = uint8(g.points[cell].y)
		g.columns[cell] = uint8(g.points[cell].x)
		g.findNeighbours(cell)
		g.spots[cell] = g.spot(g.points[cell])
	}
	g.conflicts[ways] = g.addTable(func(point) int { return 0 })
	for w := range ways {
		g.conflicts[w] = g.addTable(func(lying point) int { return conflictScore(w.step(), lying) })
		for x := 1; x < g.width; x++ {
			g.tabulate(pairing{w, point{x, 0}})
			g.tabulate(pairing{w, point{-x, 0}})
		}
		for y := 1; y < g.height; y++ {
			g.tabulate(pairing{w, point{0, y}})
			g.tabulate(pairing{w, point{0, -y}})
		}
	}
	return g
}

func (g *grid) findNeighbours(cell int) {
	for w := range ways {
		next := g.points[cell].plus(w.step())
		g.beside[cell][w] = uint8(cell)
		if next.x >= 0 && next.x < g.width && next.y >= 0 && next.y < g.height {
			g.beside[cell][w] = uint8(next.y*g.width + next.x)
		}
	}
}

func (g *grid) spot(p point) int32 { return int32(p.y*(2*g.width-1) + p.x) }

// tabulate adds a pairing's table, unless the slide never changes that pair's score.
func (g *grid) tabulate(p pairing) {
	if inLine := p.way.across() == (p.apart.y == 0); !inLine && p.apart.length() > 1 {
		return
	}
	g.tables[p] = g.addTable(func(before point) int {
		return pairScore(p.apart, before.minus(p.way.step())) - pairScore(p.apart, before)
	})
}

// addTable gives the index in changes for two tiles in the same cell.
func (g *grid) addTable(entry func(lying point) int) int32 {
	middle := int32(len(g.changes)) + g.spot(point{g.width - 1, g.height - 1})
	for y := 1 - g.height; y < g.height; y++ {
		for x := 1 - g.width; x < g.width; x++ {
			g.changes = append(g.changes, int16(entry(point{x, y})))
		}
	}
	return middle
}

// conflictTable is for a pair whose homes are so far apart, in the line along which some slides go.
func (g *grid) conflictTable(along way, apart point) int32 {
	for w := range ways {
		if w.across() == along.across() && w.step() == apart.signs() {
			return g.conflicts[w]
		}
	}
	return g.conflicts[ways]
}
