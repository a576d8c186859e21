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
	CPU []Variant
}

// Automaton says which moves may follow which. A node's phase is the
// automaton's state after the moves that led to it.
type Automaton struct {
	Phases []Phase
	// First lists the phases that a first move may enter, where its guard holds.
	First []int
}

// Phase is one state of an [Automaton].
type Phase struct {
	// Operator is the move that enters the phase.
	Operator int
	// Next lists the phases that may follow.
	Next []int
}
