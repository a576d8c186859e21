package plan

import (
	"maps"
	"slices"

	"github.com/bpida/bpida/runtime/kernel"
)

// SlackName is the variable that holds a child's slack. As a signed number it is
// negative when the child is over the bound.
const SlackName = "slack"

// Move is an operator as straight-line arithmetic from a parent's words to a child's.
type Move struct {
	// From and To are the blank's cells.
	From, To int
	// Loads are the parent's words that the arithmetic reads.
	Loads []int
	// Lets are evaluated in order, and one of them is the slack.
	Lets []Let
	// Changes are the words that differ in the child. They follow the lets.
	Changes []Change
	// GoalDiff is zero exactly in a child that is the goal, or nil if none can be.
	GoalDiff *Expr
}

// Let names a value.
type Let struct {
	Name  string
	Value *Expr
}

// Change is a word of the child.
type Change struct {
	Word  int
	Value *Expr
}

// Changed reports whether the move alters a word.
func (m Move) Changed(word int) bool {
	return slices.ContainsFunc(m.Changes, func(c Change) bool { return c.Word == word })
}

// mostUnrolledWords is where spelling out every word starts to cost more in
// compile time than it saves in run time.
const mostUnrolledWords = 9

// Unrolled reports whether code should name each word of a node, and not loop.
func (p *Plan) Unrolled() bool { return p.Layout.Words <= mostUnrolledWords }

// slide swaps two fields and takes the tile's step off the slack.
func (p *Plan) slide(operator int) Move {
	o := &p.Puzzle.Operators[operator]
	m := Move{From: o.Guard, To: o.Target()}
	hole, source := p.Layout.Cells[m.From], p.Layout.Cells[m.To]
	let := func(name string, value *Expr) *Expr {
		m.Lets = append(m.Lets, Let{name, value})
		return variable(name)
	}
	child := map[int]*Expr{}
	change := func(f kernel.Field, op Op, by *Expr) {
		if child[f.Word] == nil {
			child[f.Word] = variable(ParentWord(f.Word))
		}
		child[f.Word] = child[f.Word].with(op, by.shift(Shl, f.Shift))
	}

	tile := let("tile", read(source))
	step := let("step", &Expr{Op: Lookup, Value: uint32(p.Steps.TableOf[operator]), A: tile})
	if own := p.Layout.Slack; own.Bits > 0 {
		let(SlackName, variable(ParentWord(own.Word)).shift(Shr, own.Shift).with(Sub, step))
		change(hole, Or, tile)
		change(source, Xor, tile)
		change(own, Sub, step)
	} else {
		before := let("before", read(hole))
		slack := let(SlackName, before.with(Sub, step))
		change(hole, Xor, before.with(Xor, tile))
		change(source, Xor, tile.with(Xor, slack))
	}
	for _, word := range slices.Sorted(maps.Keys(child)) {
		m.Loads = append(m.Loads, word)
		m.Changes = append(m.Changes, Change{word, child[word]})
	}
	if m.To == p.Puzzle.Goal.BlankCell() {
		p.testGoal(&m)
	}
	return m
}

func (p *Plan) testGoal(m *Move) {
	goal, tiles := make([]uint32, p.Layout.Words), make([]uint32, p.Layout.Words)
	for cell, f := range p.Layout.Cells {
		if cell != m.To {
			goal[f.Word] |= uint32(p.Puzzle.Goal[cell]) << f.Shift
			tiles[f.Word] |= f.Mask()
		}
	}
	for word, mask := range tiles {
		if mask == 0 {
			continue
		}
		name := ChildWord(word)
		if !m.Changed(word) {
			name, m.Loads = ParentWord(word), append(m.Loads, word)
		}
		diff := variable(name).with(Xor, constant(goal[word]))
		if mask != 1<<wordBits-1 {
			diff = diff.with(And, constant(mask))
		}
		if m.GoalDiff != nil {
			diff = m.GoalDiff.with(Or, diff)
		}
		m.GoalDiff = diff
	}
	slices.Sort(m.Loads)
}
