package plan

import (
	"math/bits"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// noCell is a cell that no puzzle has.
const noCell = -1

// GoalWord is what one word of a solved node has under a mask.
type GoalWord struct {
	Word        int
	Value, Mask uint32
	// Whole is set if the word has no other bits.
	Whole bool
}

// GoalTwist is a twist that is wanted modulo a number for which no mask serves.
type GoalTwist struct {
	kernel.Field
	Remainder, Modulus int
}

func (p *Plan) blankMayEndIn(cell int) bool {
	w := p.wanted[cell]
	return w.Accepts(model.Blank, w.Twist) && (w.Pieces != nil || p.wanted[p.Puzzle.Goal.BlankCell()].Pieces == nil)
}

// goalCode is what a cell's field holds in the goal.
func (p *Plan) goalCode(cell int) uint32 {
	goal := p.Puzzle.Goal
	return p.Codings[cell].Code(goal[cell], goal.Twist(cell, len(p.Codings)))
}

// goalWords has one for each word that holds cells. It leaves out one cell.
func (p *Plan) goalWords(except int) []GoalWord {
	cells := p.Layout.Cells
	words := make([]GoalWord, cells[len(cells)-1].Word+1)
	for cell, f := range cells {
		if cell != except {
			code, mask := p.Codings[cell].Pattern(p.wanted[cell], p.Puzzle.Orientations(cell))
			words[f.Word].Value |= code << f.Shift
			words[f.Word].Mask |= mask << f.Shift
		}
	}
	for number := range words {
		words[number].Word = number
		words[number].Whole = words[number].Mask == p.usedBits(number)
	}
	return words
}

// GoalWords lists the words that hold cells. On a GPU they hold nothing else.
func (g *GPU) GoalWords() []GoalWord { return g.goalWords(noCell) }

// GoalTwists lists what the masks leave undecided.
func (p *Plan) GoalTwists() (twists []GoalTwist) {
	for cell, f := range p.Layout.Cells {
		w := p.wanted[cell]
		if w.Modulus < p.Puzzle.Orientations(cell) && bits.OnesCount(uint(w.Modulus)) > 1 {
			f.Bits = p.Codings[cell].TwistBits
			twists = append(twists, GoalTwist{f, w.Twist, w.Modulus})
		}
	}
	return twists
}

// offGoal is zero exactly if the child is solved.
func (p *Plan) offGoal(o *model.Operator, child edits) *Expr {
	except := noCell
	if p.sliding {
		// A slide may leave the slack in the blank's cell.
		except = o.Target()
	}
	difference := constant(0)
	for _, goal := range p.goalWords(except) {
		differs := child.get(goal.Word).with(Xor, constant(goal.Value))
		if !goal.Whole {
			differs = differs.with(And, constant(goal.Mask))
		}
		difference = difference.with(Or, differs)
	}
	for _, goal := range p.GoalTwists() {
		// For numbers of up to six bits, this quotient is exact.
		const fractionBits = 16
		twist := child.get(goal.Word).field(goal.Shift, goal.Bits)
		quotient := twist.by(Mul, 1<<fractionBits/goal.Modulus+1).by(Shr, fractionBits)
		remainder := twist.with(Sub, quotient.by(Mul, goal.Modulus))
		difference = difference.with(Or, remainder.by(Xor, goal.Remainder))
	}
	return difference
}
