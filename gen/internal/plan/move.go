package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// The variables that emitters act on.
const (
	// SlackName is a child's slack. As a signed number it is negative when the
	// child is over the bound.
	SlackName = "slack"
	// HistoryName is a child's history, which is 0 after a redundant move.
	HistoryName = "history"
	// GoalName is zero exactly in a child that is the goal.
	GoalName = "off_goal"
	// SkippedName is not zero in a child that the parent's own entries put over the bound. It counts as generated.
	SkippedName = "skipped"
	// TileName is the code of the tile that slid.
	TileName = "tile"
)

// Move is an operator as straight-line arithmetic from a parent's words to a child's.
type Move struct {
	// Summary says what the move does, with nothing from the description's names.
	Summary string
	// Filter gives the slack, and Build the rest.
	Filter, Build Block
	// Ahead follows those in a block that looks ahead. Onward is how many children the child has.
	Ahead  Block
	Onward int
	Changes
	// Follows is set if Build gives a history, TestsGoal if it gives a goal test, and Skips if it gives skipped.
	Follows, TestsGoal, Skips bool
}

// Changes are the words that a block gives new values, each under its [ChangeName].
type Changes []int

// ChangeName is the variable that holds the new value of a word.
func ChangeName(word int) string { return fmt.Sprint("c", word) }

// Changed reports whether a word is among the changes.
func (c Changes) Changed(word int) bool { return slices.Contains(c, word) }

// edits are the new values of some words.
type edits map[int]*Expr

func (e edits) get(number int) *Expr { return cmp.Or(e[number], word(number)) }

func (e edits) apply(f kernel.Field, op Op, by *Expr) {
	e[f.Word] = e.get(f.Word).with(op, by.by(Shl, f.Shift))
}

// commit names the new values, and gives the changes and those names.
func (e edits) commit(w *writer) (changes Changes, names []string) {
	changes = slices.Sorted(maps.Keys(e))
	for _, number := range changes {
		name := ChangeName(number)
		e[number] = w.let(name, e[number])
		names = append(names, name)
	}
	return changes, names
}

func (p *Plan) readSlack() *Expr {
	own := p.Layout.Slack
	if p.Layout.Evaluated {
		return word(own.Word).by(SignedShr, own.Shift)
	}
	return word(own.Word).by(Shr, own.Shift)
}

func (p *Plan) move(operator int, s *step) Move {
	o := &p.Puzzle.Operators[operator]
	m := Move{
		Follows: p.Layout.History > 0,
		// A GPU tests a node when it pops it.
		TestsGoal: !p.forGPU && (o.Guard == model.NoGuard || p.blankMayEndIn(o.Target())),
	}
	child := edits{}
	step := s.share("step", s.value)
	if p.sliding {
		m.Summary = fmt.Sprintf("The blank goes from cell %d to %d.", o.Guard, o.Target())
		p.slide(&s.writer, o, step, child)
	} else {
		m.Summary = fmt.Sprintf("Operator %d: cycles %v.", operator, o.Cycles)
		p.permute(o, child)
		p.twist(&s.writer, o, child)
	}
	if p.Layout.Slack.Bits > 0 {
		s.let(SlackName, p.readSlack().with(Sub, step))
		child.apply(p.Layout.Slack, Sub, step)
	}
	if m.Follows {
		slot := p.Automaton.Phases[p.Automaton.First[operator]].Slot
		entry := word(p.Layout.History).by(Add, slot)
		child[p.Layout.History] = s.let(HistoryName, &Expr{Op: Follow, A: entry})
	}
	var wanted []string
	m.Changes, wanted = child.commit(&s.writer)
	if m.TestsGoal {
		s.let(GoalName, p.offGoal(o, child))
		wanted = append(wanted, GoalName)
	}
	if skipped := p.skipped(operator); skipped != nil {
		m.Skips = true
		s.let(SkippedName, skipped)
		wanted = append(wanted, SkippedName)
	}
	// Where the heuristic is evaluated later, only the goal test needs the slack now.
	if !p.Layout.Evaluated || m.TestsGoal {
		m.Filter = s.block(Block{}, SlackName)
	}
	m.Build = s.block(m.Filter, wanted...)
	if p.LooksAhead() {
		p.lookAhead(&m, operator, &s.writer)
	}
	return m
}

// slide swaps the tile with the blank.
func (p *Plan) slide(w *writer, o *model.Operator, step *Expr, child edits) {
	hole := p.Layout.Cells[o.Guard]
	source := p.Layout.Cells[o.Target()]
	tile := variable(TileName)
	if p.Layout.Slack.Bits > 0 {
		child.apply(hole, Or, tile)
		child.apply(source, Xor, tile)
		return
	}
	// The blank's cell holds the slack, which moves with it.
	before := w.let("before", read(hole))
	after := w.let(SlackName, before.with(Sub, step))
	child.apply(hole, Add, tile.with(Sub, before))
	child.apply(source, Add, after.with(Sub, tile))
}

// route is the way from one word to another that some fields take.
type route struct{ to, from, shift int }

func (a route) compare(b route) int { return cmp.Or(a.to-b.to, a.from-b.from, a.shift-b.shift) }

// routes gives, for each way that an operator's fields take, the bits that they end in.
func (p *Plan) routes(o *model.Operator) map[route]uint32 {
	masks := map[route]uint32{}
	for _, cell := range slices.Concat(o.Cycles...) {
		image, _ := o.Image(cell)
		from, to := p.Layout.Cells[cell], p.Layout.Cells[image]
		masks[route{to.Word, from.Word, to.Shift - from.Shift}] |= to.Mask()
	}
	return masks
}

// permute moves together all the fields that go from one word to another by the same shift.
func (p *Plan) permute(o *model.Operator, child edits) {
	masks := p.routes(o)
	replaced := map[int]uint32{}
	for r, mask := range masks {
		replaced[r.to] |= mask
	}
	for number, mask := range replaced {
		child[number] = word(number).with(And, constant(p.usedBits(number)&^mask))
	}
	for _, r := range slices.SortedFunc(maps.Keys(masks), route.compare) {
		moved := word(r.from).by(Shl, max(r.shift, 0)).by(Shr, max(-r.shift, 0))
		child[r.to] = child[r.to].with(Or, moved.with(And, constant(masks[r])))
	}
}

func (p *Plan) usedBits(number int) (mask uint32) {
	for _, f := range append(slices.Clone(p.Layout.Cells), p.Layout.Slack) {
		if f.Word == number {
			mask |= f.Mask()
		}
	}
	return mask
}

// twistGroup is the twists in one word that have one modulus, and so one width.
type twistGroup struct{ word, modulus, bits int }

func (a twistGroup) compare(b twistGroup) int { return cmp.Or(a.word-b.word, a.modulus-b.modulus) }

// twist adds to all the twists of a group at once. Each sum carries into its own
// piece's lowest bit, which is masked away meanwhile.
func (p *Plan) twist(w *writer, o *model.Operator, child edits) {
	lowestBits := map[twistGroup]uint32{}
	amounts := map[twistGroup]uint32{}
	for cell, twist := range o.Twists {
		if twist.By == 0 {
			continue
		}
		to, _ := o.Image(cell)
		f := p.Layout.Cells[to]
		g := twistGroup{f.Word, twist.Of, p.Codings[to].TwistBits}
		lowestBits[g] |= 1 << f.Shift
		amounts[g] |= uint32(twist.By) << f.Shift
	}
	for _, g := range slices.SortedFunc(maps.Keys(amounts), twistGroup.compare) {
		amount := constant(amounts[g])
		if g.modulus == 2 {
			child[g.word] = child.get(g.word).with(Xor, amount)
			continue
		}
		name := fmt.Sprintf("%d_mod%d", g.word, g.modulus)
		ones := lowestBits[g]
		mask := ones * (1<<g.bits - 1)
		moved := w.share("moved"+name, child.get(g.word))
		sums := w.let("sums"+name, moved.with(And, constant(mask)).with(Add, amount))
		// With this bias, a sum carries out of its field exactly if it has reached the modulus.
		bias := constant(ones * uint32(1<<g.bits-g.modulus))
		wrapped := sums.with(Add, bias).by(Shr, g.bits).with(And, constant(ones))
		twists := sums.with(Sub, wrapped.by(Mul, g.modulus))
		child[g.word] = moved.with(And, constant(^mask)).with(Or, twists)
	}
}
