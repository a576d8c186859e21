package plan

import (
	"cmp"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// parentPruning is the automaton that forbids only the move that undoes the
// last. It has a phase for each operator, so a phase fixes the blank's cell.
func parentPruning(p *model.Puzzle) kernel.Automaton {
	var a kernel.Automaton
	for operator := range p.Operators {
		a.Phases = append(a.Phases, kernel.Phase{Operator: operator})
	}
	// Phases with the blank in one cell feed the same moves, so they lie together.
	slices.SortStableFunc(a.Phases, func(x, y kernel.Phase) int {
		return cmp.Compare(p.Operators[x.Operator].Target(), p.Operators[y.Operator].Target())
	})
	phaseOf := make([]int, len(p.Operators))
	for phase, each := range a.Phases {
		phaseOf[each.Operator] = phase
	}
	a.First = phaseOf
	for operator, last := range p.Operators {
		phase := &a.Phases[phaseOf[operator]]
		for i, next := range p.Operators {
			if next.Guard == last.Target() && next.Target() != last.Guard {
				phase.Next = append(phase.Next, phaseOf[i])
			}
		}
	}
	return a
}

// Entered reports whether any phase leads to this one, as opposed to only a first move.
func (p *Plan) Entered(phase int) bool {
	return slices.ContainsFunc(p.Automaton.Phases, func(from kernel.Phase) bool { return slices.Contains(from.Next, phase) })
}
