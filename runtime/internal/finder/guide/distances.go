package guide

import (
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// Distances guides by how many moves each piece would need if it were alone.
type Distances struct {
	// Moves has that number by cell and content.
	Moves [][]uint8

	alphabet *words.Alphabet
	// moved has, by operator, the cells that it changes.
	moved [][]int
}

// NewDistances holds about as many bytes as the alphabet.
func NewDistances(pc *pace.Pace, a *words.Alphabet) *Distances {
	d := &Distances{alphabet: a}
	p := a.Puzzle
	turns := p.Turns()
	homes := make([][]uint16, model.MaxCells)
	for cell, contents := range p.WantedContents() {
		d.Moves = append(d.Moves, make([]uint8, a.Contents()))
		for _, content := range contents {
			homes[content/turns] = append(homes[content/turns], a.First[cell]+uint16(content%turns))
		}
	}
	for i := range p.Operators {
		d.moved = append(d.moved, p.Operators[i].Moved())
	}
	for piece, points := range homes {
		if piece != model.Blank || !p.Guarded() {
			d.spread(pc, piece*turns, points)
		}
	}
	return d
}

// spread searches back from the points where a piece is at home. The content is that of the piece without a twist.
func (d *Distances) spread(pc *pace.Pace, content int, queue []uint16) {
	const farthest = 255
	a := d.alphabet
	entry := func(point uint16) *uint8 {
		cell := a.Cell[point]
		return &d.Moves[cell][content+int(point-a.First[cell])]
	}
	seen := make([]bool, a.Points)
	for _, point := range queue {
		seen[point] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for i := range d.moved {
			if from := a.Letters[i].Perm[queue[0]]; !seen[from] {
				seen[from] = true
				*entry(from) = min(*entry(queue[0]), farthest-1) + 1
				queue = append(queue, from)
			}
		}
		pc.Spend(2 * len(d.moved))
	}
}

// Estimate sums squares, so that far pieces come first and none is left behind.
func (d *Distances) Estimate(s words.State) (sum int64) {
	for cell, first := range d.alphabet.First {
		moves := int64(d.Moves[cell][s[first]])
		sum += moves * moves
	}
	return sum
}

// Change is what an operator adds to the estimate.
func (d *Distances) Change(operator int, s words.State) (change int64, effort int) {
	q := d.alphabet.Letters[operator].Perm
	for _, cell := range d.moved[operator] {
		first := d.alphabet.First[cell]
		before := int64(d.Moves[cell][s[first]])
		after := int64(d.Moves[cell][s[q[first]]])
		change += after*after - before*before
	}
	return change, 3 * len(d.moved[operator])
}
