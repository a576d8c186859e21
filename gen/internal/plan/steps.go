package plan

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Steps says by how much each slide lowers the slack, given the tile's code.
type Steps struct {
	// Unit divides every step, and the tables count in it.
	Unit int
	// Tables are the distinct tables. The blank's entry is 0.
	Tables []Table
	// TableOf is the table of each operator.
	TableOf []int
}

func (s *Steps) of(operator int) Table { return s.Tables[s.TableOf[operator]] }

// step is by how many units one operator lowers the slack.
type step struct {
	writer
	value *Expr
	// least and most bound the value.
	least, most int
}

// planSteps gives the step of each operator: its cost and, unless the heuristic is evaluated, the change in that.
func (p *Plan) planSteps() []*step {
	p.Layout.Unit = 1
	if p.sliding {
		return p.slideSteps()
	}
	var sum model.Sum
	if !p.Layout.Evaluated {
		sum = p.Heuristic.Sums[0]
	}
	var lost, gained [][]int
	if sum.Adjacent != nil {
		lost, gained = sum.Adjacent.Changes(&p.Puzzle)
	}
	var steps []*step
	for i := range p.Puzzle.Operators {
		o := &p.Puzzle.Operators[i]
		s := &step{value: constant(o.Cost), least: o.Cost, most: o.Cost}
		if sum.PieceCell != nil {
			for _, cell := range o.Moved() {
				s.add(p, Add, p.lookup(p.pieceChange(sum.PieceCell, o, cell), s.code(p, cell)))
			}
		}
		if sum.Adjacent != nil {
			s.addAdjacent(p, o, gained[i], lost[i])
		}
		steps = append(steps, s)
	}
	return steps
}

// code is the code in a cell before the move.
func (s *step) code(p *Plan, cell int) *Expr {
	return s.let(fmt.Sprint("cell", cell), read(p.Layout.Cells[cell]))
}

// addAdjacent takes in the terms of the adjacent table that an operator changes.
func (s *step) addAdjacent(p *Plan, o *model.Operator, gained, lost []int) {
	back := o.Inverse()
	before := func(cell int) *Expr { return s.code(p, cell) }
	after := func(cell int) *Expr {
		source, _ := back.Image(cell)
		_, by := o.Image(source)
		return s.share(fmt.Sprint("turned", source), p.turned(source, by, before(source)))
	}
	for _, term := range gained {
		s.add(p, Add, p.term(0, term, after))
	}
	for _, term := range lost {
		s.add(p, Sub, p.term(0, term, before))
	}
}

// add takes in a term, which is a constant or a lookup.
func (s *step) add(p *Plan, op Op, term *Expr) {
	least, most := int(int32(term.Value)), int(int32(term.Value))
	if term.Op == Lookup {
		least, most = slices.Min(p.Lookups[term.Value]), slices.Max(p.Lookups[term.Value])
	}
	if op == Sub {
		least, most = -most, -least
	}
	s.value = s.value.with(op, term)
	s.least += least
	s.most += most
}

// pieceChange is how an operator changes the entry of the piece in a cell.
func (p *Plan) pieceChange(table [][]int, o *model.Operator, cell int) Table {
	to, by := o.Image(cell)
	turns := p.Heuristic.Turns
	return p.byContent(cell, func(piece uint8, twist int) int {
		return table[piece][to*turns+(twist+by)%p.Puzzle.Orientations(cell)] - table[piece][cell*turns+twist]
	})
}

// turned is the code of a cell's content once it is twisted.
func (p *Plan) turned(cell, by int, code *Expr) *Expr {
	orientations := p.Puzzle.Orientations(cell)
	if by == 0 || orientations == 2 {
		return code.by(Xor, by)
	}
	table := p.byContent(cell, func(piece uint8, twist int) int {
		return int(p.Codings[cell].Code(piece, (twist+by)%orientations))
	})
	return p.lookup(table, code)
}

// slideSteps folds a slide's cost and the change of the heuristic into one table.
func (p *Plan) slideSteps() []*step {
	p.Steps = p.tabulateSlides()
	p.Layout.Unit = p.Steps.Unit
	var steps []*step
	for i, o := range p.Puzzle.Operators {
		s := &step{value: constant(0)}
		tile := s.let(TileName, read(p.Layout.Cells[o.Target()]))
		if p.Layout.Evaluated && p.Puzzle.Weights == nil {
			s.add(p, Add, constant(o.Cost))
		} else {
			table := p.Steps.of(i)
			s.value = p.slideStepOf(s, i, tile)
			s.least, s.most = slices.Min(table), slices.Max(table)
		}
		if !p.Layout.Evaluated && p.hasLines() {
			s.addConflicts(p, &o, p.Steps.of(i))
		}
		steps = append(steps, s)
	}
	return steps
}

// slideStepOf is the step of the tile that an operator slides.
func (p *Plan) slideStepOf(s *step, operator int, tile *Expr) *Expr {
	const mostInOneShift = 32
	table := p.Steps.of(operator)
	if len(table) <= mostInOneShift || !table.FitsBits() {
		return p.lookup(table, tile)
	}
	source := p.Layout.Cells[p.Puzzle.Operators[operator].Target()]
	return p.signOfStep(&s.writer, operator, source, TileName).by(Shr, wordBits-1)
}

// tabulateSlides makes each slide's table of steps, in the largest unit that divides them all.
func (p *Plan) tabulateSlides() *Steps {
	steps := &Steps{}
	for i := range p.Puzzle.Operators {
		o := &p.Puzzle.Operators[i]
		t := p.byContent(o.Guard, func(tile uint8, _ int) int { return p.slideStep(o, tile) })
		for _, step := range t {
			steps.Unit = gcd(steps.Unit, step)
		}
		steps.TableOf = append(steps.TableOf, intern(&steps.Tables, t))
	}
	for _, line := range p.Heuristic.Sums[0].Lines {
		steps.Unit = gcd(steps.Unit, line.Detour)
	}
	if p.Layout.Evaluated || steps.Unit == 0 {
		steps.Unit = 1
	}
	for _, t := range steps.Tables {
		for code := range t {
			t[code] /= steps.Unit
		}
	}
	return steps
}

// slideStep is by how much sliding a tile lowers the slack.
func (p *Plan) slideStep(o *model.Operator, tile uint8) int {
	if tile == model.Blank {
		return 0
	}
	step := o.Cost
	if p.Puzzle.Weights != nil {
		step *= p.Puzzle.Weights[tile]
	}
	if table := p.Heuristic.Sums[0].PieceCell; table != nil && !p.Layout.Evaluated {
		step += table[tile][o.Guard] - table[tile][o.Target()]
		step += table[model.Blank][o.Target()] - table[model.Blank][o.Guard]
	}
	return step
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
