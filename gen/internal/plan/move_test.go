package plan

import (
	"slices"
	"testing"
)

// stepOf is by how many units the model says that a move lowers the slack.
func stepOf(t *testing.T, p *Plan, tr transition) int {
	step := tr.cost
	if !p.Layout.Evaluated {
		step += p.Heuristic.Estimate(tr.child) - p.Heuristic.Estimate(tr.parent)
	}
	if step%p.Layout.Unit != 0 {
		t.Fatalf("the unit %d does not divide the step %d", p.Layout.Unit, step)
	}
	return step / p.Layout.Unit
}

func TestMovesAgreeWithTheModel(t *testing.T) {
	forEachPlan(t, func(t *testing.T, p *Plan) {
		for _, tr := range transitions(&p.Puzzle) {
			step := stepOf(t, p, tr)
			if p.Layout.UnitSteps && step > 1 || !p.Layout.SlackGrows && step < 0 {
				t.Fatalf("the layout does not allow for a step of %d", step)
			}
			if p.forGPU && p.sliding {
				continue // A table takes the place of the arithmetic.
			}
			for _, slack := range []int{0, p.Layout.MaxSlack / 2} {
				checkMove(t, p, tr, slack, slack-step)
			}
		}
	})
}

func checkMove(t *testing.T, p *Plan, tr transition, slack, childSlack int) {
	const history, trail = 40, 77
	l := &p.Layout
	parent := pack(p, tr.parent, slack)
	want := pack(p, tr.child, childSlack)
	if l.History > 0 {
		slot := slices.Index(p.Puzzle.Sites()[p.Puzzle.Site(tr.parent)], tr.operator)
		parent[l.History] = history
		want[l.History] = follow(uint32(history + slot))
	}
	if l.Trail > 0 {
		parent[l.Trail], want[l.Trail] = trail, trail
	}

	move := p.Moves[tr.operator]
	m := newMachine(t, p, parent)
	m.run(move.Filter)
	if !l.Evaluated || move.TestsGoal {
		if got := int(int32(m.variable(SlackName))); got != childSlack {
			t.Fatalf("%+v: the slack goes from %d to %d, want %d", tr, slack, got, childSlack)
		}
	}
	if childSlack < 0 && !l.Evaluated {
		return // The child is cut off before it is built.
	}
	m.run(move.Build)
	if got := m.changed(move.Changes); !slices.Equal(got, want) {
		t.Fatalf("%+v: got %x, want %x", tr, got, want)
	}
	seenAsGoal := move.TestsGoal && m.variable(GoalName) == 0
	if !p.forGPU && seenAsGoal != slices.Equal(tr.child, p.Puzzle.Goal) {
		t.Fatalf("%+v: the goal test says %t", tr, seenAsGoal)
	}
	if p.LooksAhead() {
		m.run(move.Ahead)
		checkAhead(t, p, tr, childSlack-int(int32(m.variable(AheadName))))
	}
}

// checkAhead compares what a move takes for the least step of its child's children.
func checkAhead(t *testing.T, p *Plan, tr transition, least int) {
	want, onward := 1, 0
	for _, next := range transitionsFrom(&p.Puzzle, tr.child) {
		if !p.Puzzle.Operators[next.operator].Undoes(&p.Puzzle.Operators[tr.operator]) {
			want = min(want, stepOf(t, p, next))
			onward++
		}
	}
	if got := p.Moves[tr.operator].Onward; least != want || got != onward {
		t.Fatalf("%+v: the least of %d steps is %d, want %d of %d", tr, got, least, want, onward)
	}
}
