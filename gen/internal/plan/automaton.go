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
	for _, operators := range p.Sites() {
		a.Slots = max(a.Slots, len(operators))
		for slot, operator := range operators {
			a.Phases = append(a.Phases, kernel.Phase{Operator: operator, Slot: slot})
		}
	}
	// Phases with the blank in one cell feed the same moves, so they lie together.
	blankCell := func(phase kernel.Phase) int { return p.Operators[phase.Operator].Target() }
	slices.SortFunc(a.Phases, func(x, y kernel.Phase) int {
		return cmp.Or(blankCell(x)-blankCell(y), x.Operator-y.Operator)
	})
	a.First = make([]int, len(p.Operators))
	for phase, each := range a.Phases {
		a.First[each.Operator] = phase
	}
	for operator, successors := range p.Successors() {
		phase := &a.Phases[a.First[operator]]
		for _, next := range successors {
			phase.Next = append(phase.Next, a.First[next])
		}
	}
	return a
}

// How many sequences the pruning automaton is derived from. It takes about a
// microsecond each, and is worth more the longer a search is.
const (
	fewSequences  = 30_000
	manySequences = 500_000
	// largeTables is the size of pattern databases that only a long search would build.
	largeTables = 1 << 26
)

// sequences decides on the automaton that looks further back than the last move.
// It costs a lookup a node, which the cheapest heuristics do not earn back.
func (p *Plan) sequences(asked int) int {
	switch {
	case asked == 1 || p.Puzzle.Weights != nil:
		// With weights, what a sequence costs depends on the state.
		return 0
	case asked > 1:
		return asked
	case p.Heuristic.Entries() >= largeTables:
		return manySequences
	case p.Layout.Evaluated || p.hasLines() || !p.sliding && p.shortDuplicates():
		return fewSequences
	}
	return 0
}

// shortDuplicates reports whether many pairs of moves do what another pair or a
// single move does, as when they commute or are powers of one another.
func (p *Plan) shortDuplicates() bool {
	puzzle := &p.Puzzle
	labelled := make(model.State, len(puzzle.Goal))
	for cell := range puzzle.Cells() {
		labelled[cell] = uint8(cell)
	}
	seen := map[string]bool{}
	first := puzzle.Sites()[puzzle.Site(puzzle.Goal)]
	for _, a := range first {
		seen[string(puzzle.Operators[a].Apply(labelled))] = true
	}

	var pairs, repeats int
	successors := puzzle.Successors()
	for _, a := range first {
		once := puzzle.Operators[a].Apply(labelled)
		for _, b := range successors[a] {
			twice := string(puzzle.Operators[b].Apply(once))
			pairs++
			if seen[twice] {
				repeats++
			}
			seen[twice] = true
		}
	}
	// Many is more than one in twenty.
	return 20*repeats > pairs
}

// Site is the moves that apply with the blank in one cell, for a sequential kernel.
type Site struct {
	Number  int
	Choices []Choice
}

// Choice is a move, and the phases that it may not follow.
type Choice struct {
	Operator, Phase int
	Unless          []int
}

// Sites lists the sites that some phase is at.
func (p *Plan) Sites() (sites []Site) {
	for number, operators := range p.Puzzle.Sites() {
		site := Site{Number: number}
		for _, operator := range operators {
			choice := Choice{Operator: operator, Phase: p.Automaton.First[operator]}
			for phase, each := range p.Automaton.Phases {
				if p.SiteOf(phase) == number && !slices.Contains(each.Next, choice.Phase) {
					choice.Unless = append(choice.Unless, phase)
				}
			}
			site.Choices = append(site.Choices, choice)
		}
		if len(operators) > 0 {
			sites = append(sites, site)
		}
	}
	return sites
}

// SiteOf is the site of the nodes in a phase.
func (p *Plan) SiteOf(phase int) int {
	_, site := p.Puzzle.Operators[p.Automaton.Phases[phase].Operator].Sites()
	return site
}
