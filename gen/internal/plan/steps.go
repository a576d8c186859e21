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

// step is by how many units one operator lowers the slack.
type step struct {
	writer
	value *Expr
	// least and most bound the value.
	least, most int
}

func (p *Plan) planSteps() []*step {
	p.Layout.Unit = 1
	if p.sliding {
		return p.slideSteps()
	}
	var lost, gained [][]int
	sum := p.Heuristic.Sums[0]
	if p.Layout.Evaluated {
		sum = model.Sum{}
	} else if sum.Adjacent != nil {
		lost, gained = sum.Adjacent.Changes(&p.Puzzle)
	}
	var steps []*step
	for i := range p.Puzzle.Operators {
		o := &p.Puzzle.Operators[i]
		s := &step{value: constant(o.Cost), least: o.Cost, most: o.Cost}
		before := func(cell int) *Expr { return s.let(fmt.Sprint("cell", cell), read(p.Layout.Cells[cell])) }
		for _, cell := range o.Moved() {
			if sum.PieceCell != nil {
				s.add(p, Add, p.lookup(p.pieceChange(sum.PieceCell, o, cell), before(cell)))
			}
		}
		if sum.Adjacent != nil {
			back := o.Inverse()
			after := func(cell int) *Expr {
				source, _ := back.Image(cell)
				_, by := o.Image(source)
				return s.share(fmt.Sprint("turned", source), p.turned(source, by, before(source)))
			}
			for _, term := range gained[i] {
				s.add(p, Add, p.term(0, term, after))
			}
			for _, term := range lost[i] {
				s.add(p, Sub, p.term(0, term, before))
			}
		}
		steps = append(steps, s)
	}
	return steps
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
	s.value, s.least, s.most = s.value.with(op, term), s.least+least, s.most+most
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
	of := p.Puzzle.Orientations(cell)
	if by == 0 || of == 2 {
		return code.by(Xor, by)
	}
	return p.lookup(p.byContent(cell, func(piece uint8, twist int) int { return int(p.Codings[cell].Code(piece, (twist+by)%of)) }), code)
}

// slideSteps folds a slide's cost and the change of the heuristic into one table.
func (p *Plan) slideSteps() []*step {
	p.Steps = &Steps{}
	table := p.Heuristic.Sums[0].PieceCell
	for _, o := range p.Puzzle.Operators {
		t := p.byContent(o.Guard, func(tile uint8, _ int) int {
			cost := o.Cost
			if tile == model.Blank {
				return 0
			} else if p.Puzzle.Weights != nil {
				cost *= p.Puzzle.Weights[tile]
			}
			if table != nil && !p.Layout.Evaluated {
				cost += table[tile][o.Guard] - table[tile][o.Target()] + table[model.Blank][o.Target()] - table[model.Blank][o.Guard]
			}
			p.Steps.Unit = gcd(p.Steps.Unit, cost)
			return cost
		})
		known := slices.IndexFunc(p.Steps.Tables, func(other Table) bool { return slices.Equal(other, t) })
		if known < 0 {
			known, p.Steps.Tables = len(p.Steps.Tables), append(p.Steps.Tables, t)
		}
		p.Steps.TableOf = append(p.Steps.TableOf, known)
	}
	if p.Layout.Evaluated || p.Steps.Unit == 0 {
		p.Steps.Unit = 1
	}
	p.Layout.Unit = p.Steps.Unit
	for _, t := range p.Steps.Tables {
		for code := range t {
			t[code] /= p.Steps.Unit
		}
	}
	var steps []*step
	for i, o := range p.Puzzle.Operators {
		s := &step{value: constant(0)}
		tile := s.let(TileName, read(p.Layout.Cells[o.Target()]))
		if p.Layout.Evaluated && p.Puzzle.Weights == nil {
			s.add(p, Add, constant(o.Cost))
		} else {
			s.add(p, Add, p.lookup(p.Steps.Tables[p.Steps.TableOf[i]], tile))
		}
		steps = append(steps, s)
	}
	return steps
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
