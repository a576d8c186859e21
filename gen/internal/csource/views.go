package csource

import (
	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/runtime/kernel"
)

// fileView is what the template of a file sees.
type fileView struct {
	*plan.Plan
	Sources
	Block Entry
}

// moveView is what the template of a move sees.
type moveView struct {
	plan.Move
	Plan            *plan.Plan
	Operator, Phase int
}

func newMoveView(f fileView, operator int) moveView {
	return moveView{Move: f.Moves[operator], Plan: f.Plan, Operator: operator}
}

func newPhaseView(f fileView, phase int) moveView {
	view := newMoveView(f, f.Automaton.Phases[phase].Operator)
	view.Phase = phase
	return view
}

type feed struct {
	kernel.Span
	Operator, Phase int
}

// Feeds lists each phase's sources in order. A phase with none gets an empty
// one, so that its place in a run is still written.
func (f fileView) Feeds() []feed {
	var feeds []feed
	for phase, spans := range f.Automaton.Sources() {
		if len(spans) == 0 {
			spans = []kernel.Span{{}}
		}
		for _, span := range spans {
			feeds = append(feeds, feed{span, f.Automaton.Phases[phase].Operator, phase})
		}
	}
	return feeds
}

// Orders lists the lanes of every mask, lowest first, for want of a compress instruction.
func (e Entry) Orders() [][]int {
	orders := make([][]int, 1<<e.Lanes)
	for mask := range orders {
		for lane := range e.Lanes {
			if mask>>lane&1 == 1 {
				orders[mask] = append(orders[mask], lane)
			}
		}
	}
	orders[0] = []int{0}
	return orders
}
