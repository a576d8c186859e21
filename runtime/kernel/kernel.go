// Package kernel is the contract between generated code and the runtime. A
// generated package fills in a [Kernel]; programs only pass it on.
package kernel

import "github.com/bpida/bpida/domains/model"

// Contract1 exists for as long as this runtime can drive code that was generated
// for the first contract. Generated code names it, so that stale code does not compile.
const Contract1 = true

// Kernel is all that the generator made for one puzzle and heuristic.
type Kernel struct {
	// Fingerprint is a hash of the description and the heuristic's name.
	Fingerprint string
	Puzzle      model.Puzzle
	Heuristic   model.Heuristic
	Automaton   Automaton
	Layout      Layout
	// CPU lists the variants that are linked or loaded, whether or not this
	// processor can run them.
	CPU  []Variant
	CUDA CUDA

	// Sequences is how many move sequences the pruning automaton is derived from, or
	// 0 if nodes carry no history.
	Sequences int
	// History is that automaton, once the runtime has loaded it. A node's history is
	// the index of a row; the entry at a move's slot is the child's history, or 0 if
	// the move is redundant. Row 1+site is for the start.
	History []uint32
	// Keeps is the tables.Pruning that History was built for.
	Keeps int
}

// Automaton says which moves may follow which. A node's phase is the
// automaton's state after the moves that led to it.
type Automaton struct {
	Phases []Phase
	// First lists the phases that a first move may enter, where its guard holds.
	First []int
	// Slots is the most operators that apply in one state: the length of a row of History.
	Slots int
}

// Phase is one state of an [Automaton].
type Phase struct {
	// Operator is the move that enters the phase.
	Operator int
	// Slot is the operator's place among those that apply where it does.
	Slot int
	// Next lists the phases that may follow.
	Next []int
}

// Span is the phases from First up to, and without, End.
type Span struct {
	First, End int
}

// Sources lists, for each phase, the phases that lead to it. Neighbours make
// one span, as their nodes lie together in a run.
func (a Automaton) Sources() [][]Span {
	sources := make([][]Span, len(a.Phases))
	for from, phase := range a.Phases {
		for _, to := range phase.Next {
			if spans := sources[to]; len(spans) > 0 && spans[len(spans)-1].End == from {
				spans[len(spans)-1].End++
			} else {
				sources[to] = append(spans, Span{from, from + 1})
			}
		}
	}
	return sources
}

// Branching is the most children that a node in any phase has.
func (a Automaton) Branching() int {
	most := 0
	for _, phase := range a.Phases {
		most = max(most, len(phase.Next))
	}
	return most
}
