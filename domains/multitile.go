package domains

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// singleSlides are the operators that move one tile.
func singleSlides(p *model.Puzzle) []model.Operator {
	return slices.DeleteFunc(slices.Clone(p.Operators), func(o model.Operator) bool { return !o.Slides() })
}

// slidesSeveral reports whether a puzzle slides tiles, and more than one in some move.
func slidesSeveral(p *model.Puzzle) bool { return p.Shifting() && !p.Sliding() }

// multiTile adds a move for each run of slides of one name: R2 takes the blank as far as R R does.
func multiTile(p model.Puzzle) (model.Puzzle, error) {
	if p.Weights != nil {
		return p, fmt.Errorf("the metric multi-tile cannot price the tiles of %s, which have weights", p.Name)
	}
	slides := singleSlides(&p)
	if err := checkLinesHaveNames(slides, p.Width); err != nil {
		return p, err
	}
	operators := slices.Clone(slides)
	for _, first := range slides {
		operators = append(operators, runsFrom(first, slides)...)
	}
	return withOperators(p, operators)
}

// checkLinesHaveNames refuses slides whose names would hide that tiles lie in a row or column.
func checkLinesHaveNames(slides []model.Operator, width int) error {
	for _, o := range slides {
		step := o.Target() - o.Guard
		beyond := o.Target() + step
		inRow := max(step, -step) == 1 && beyond/width == o.Guard/width
		at := slices.IndexFunc(slides, func(next model.Operator) bool {
			return next.Guard == o.Target() && next.Target() == beyond
		})
		if at >= 0 && (inRow || max(step, -step) == width) && nextInRun(o, slides) == nil {
			const unnamed = "the metric multi-tile joins slides of one name, but %s from cell %d goes straight on as %s"
			return fmt.Errorf(unnamed, o.Name, o.Guard, slides[at].Name)
		}
	}
	return nil
}

// nextInRun is the slide of the same name that can follow one, or nil.
func nextInRun(last model.Operator, slides []model.Operator) *model.Operator {
	for i := range slides {
		if slides[i].Guard == last.Target() && slides[i].Name == last.Name {
			return &slides[i]
		}
	}
	return nil
}

// runsFrom lists the moves of two tiles or more that start with a slide. Each costs as much as its dearest slide.
func runsFrom(first model.Operator, slides []model.Operator) (runs []model.Operator) {
	cycle := []int{first.Guard, first.Target()}
	cost := first.Cost
	for next := nextInRun(first, slides); next != nil; next = nextInRun(*next, slides) {
		if slices.Contains(cycle, next.Target()) {
			break // The run has come round a ring.
		}
		cycle = slices.Insert(slices.Clone(cycle), 1, next.Target())
		cost = max(cost, next.Cost)
		name := fmt.Sprint(first.Name, len(cycle)-1)
		runs = append(runs, model.Operator{Name: name, Cost: cost, Guard: first.Guard, Cycles: [][]int{cycle}})
	}
	return runs
}

// shareBits is the binary places to which a move's cost is shared among its tiles.
const shareBits = 6

// sharedSlides is a puzzle of single slides in which no move of p, done tile by tile, costs more than it does in p.
// Its costs have shareBits binary places. So a heuristic for it is one for p.
func sharedSlides(p *model.Puzzle) *model.Puzzle {
	shares := map[[2]int]int{}
	for _, o := range p.Operators {
		share := o.Cost << shareBits / (len(o.Cycles[0]) - 1)
		for _, cell := range o.Cycles[0] {
			to, _ := o.Image(cell)
			slide := [2]int{to, cell}
			if known, seen := shares[slide]; cell != o.Guard && (!seen || share < known) {
				shares[slide] = share
			}
		}
	}
	shared := *p
	shared.Operators = singleSlides(p)
	for i := range shared.Operators {
		o := &shared.Operators[i]
		o.Cost = shares[[2]int{o.Guard, o.Target()}]
	}
	return &shared
}
