// Package plan decides everything about a puzzle's kernels: the automaton, the
// bit layout, and each move as arithmetic on words. Emitters only lay it out.
package plan

import (
	"crypto/sha256"
	"encoding/hex"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/runtime/kernel"
)

// Plan is the one input of every emitter.
type Plan struct {
	// Kernel is the data that the runtime gets. It has no code yet.
	kernel.Kernel
	Steps Steps
	// Moves has the arithmetic of each operator, for the CPU's layout.
	Moves []Move
}

// New plans the kernels for a description and one of its heuristics.
func New(d *domains.Description, heuristic string) (*Plan, error) {
	h, err := d.Heuristic(heuristic)
	if err != nil {
		return nil, err
	}
	p := &Plan{Kernel: kernel.Kernel{Fingerprint: Fingerprint(d, h.Name), Puzzle: d.Puzzle, Heuristic: h.Heuristic}}
	p.Automaton = parentPruning(&p.Puzzle)
	p.Steps = newSteps(&p.Puzzle, &p.Heuristic)
	p.Layout = newLayout(p.Puzzle.Cells(), &p.Steps)
	if err := sizeRuns(&p.Layout, p.Automaton, d.Kernel.CPU.Pop); err != nil {
		return nil, d.Blame("kernel.cpu.pop", err)
	}
	for operator := range p.Puzzle.Operators {
		p.Moves = append(p.Moves, p.slide(operator))
	}
	return p, nil
}

// Fingerprint identifies what a plan is made from.
func Fingerprint(d *domains.Description, heuristic string) string {
	sum := sha256.Sum256(append(d.TOML(), heuristic...))
	return hex.EncodeToString(sum[:16])
}
