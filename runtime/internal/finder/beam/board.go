package beam

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// unit is the score of one slide of average cost.
const unit = 64

// board is what a beam needs to know of a puzzle's cells and moves, whatever the goal.
type board struct {
	*model.Puzzle
	cells, pieces int
	// moves has those that apply with the blank in each cell, and slots is the most that any cell has.
	moves [][]move
	slots int
	// steps has the fewest slides that take a tile from one cell to another, at from*cells + to.
	steps    []uint8
	diameter int
	// heft is a tile's weight over the mean, by piece.
	heft []float64
	// even is set if all moves cost the same.
	even bool
	// grid is nil unless every slide joins two cells that are side by side.
	grid *grid
}

// move is an operator, as the tiles that it slides one after another.
type move struct {
	operator int
	hops     []hop
	// price is its cost in the units of a score, before any weight.
	price float64
	// undo is the slot of the move that undoes it, or noSlot.
	undo uint8
}

// hop is one tile's way into the blank's cell.
type hop struct {
	from, to uint8
	way      way
}

const noSlot = 0xff

func newBoard(p *model.Puzzle) *board {
	cheapest, dearest := p.CostRange()
	b := &board{Puzzle: p, cells: p.Cells(), pieces: int(slices.Max(p.Goal)) + 1, even: cheapest == dearest}
	meanCost := 0.0
	for _, o := range p.Operators {
		meanCost += float64(o.Cost) / float64(len(p.Operators))
	}
	sites := p.Sites()
	b.moves = make([][]move, b.cells)
	for site, operators := range sites {
		for _, operator := range operators {
			o := &p.Operators[operator]
			undoes := func(other int) bool { return p.Operators[other].Undoes(o) }
			m := move{operator: operator, hops: hopsOf(o, p.Width), price: unit * float64(o.Cost) / meanCost}
			m.undo = uint8(slices.IndexFunc(sites[o.Target()], undoes))
			b.moves[site] = append(b.moves[site], m)
		}
		b.slots = max(b.slots, len(operators))
	}
	b.measureSteps()
	b.diameter = int(slices.Max(b.steps))
	b.weigh()
	b.grid = newGrid(b)
	return b
}

func hopsOf(o *model.Operator, width int) (hops []hop) {
	back := o.Inverse()
	for to := o.Guard; to != o.Target(); {
		from, _ := back.Image(to)
		hops = append(hops, hop{uint8(from), uint8(to), wayOf(from, to, width)})
		to = from
	}
	return hops
}

// measureSteps searches backward from each cell. A cell with no way there is left at 0.
func (b *board) measureSteps() {
	b.steps = make([]uint8, b.cells*b.cells)
	for home := range b.cells {
		for queue := []int{home}; len(queue) > 0; queue = queue[1:] {
			for _, m := range b.moves[queue[0]] {
				from := int(m.hops[0].from)
				if own := &b.steps[from*b.cells+home]; *own == 0 && from != home {
					*own = b.steps[queue[0]*b.cells+home] + 1
					queue = append(queue, from)
				}
			}
		}
	}
}

func (b *board) distance(from, to int) int { return int(b.steps[from*b.cells+to]) }

// weigh keeps the lightest tiles from counting for nothing, as they still have to get home.
func (b *board) weigh() {
	const least = 0.25
	b.heft = slices.Repeat([]float64{1}, b.pieces)
	if b.Weights == nil {
		return
	}
	mean := 0.0
	for _, piece := range b.Goal {
		mean += float64(b.Weights[piece]) / float64(b.cells)
	}
	for piece := range b.heft {
		b.heft[piece] = max(least, float64(b.Weights[piece])/mean)
	}
}
