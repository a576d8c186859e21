package kernels

import (
	"slices"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/batch"
)

// Stranded is for a start that a puzzle's kernels cannot hold, though it may meet a partial goal: its pieces are
// in other orbits than those of the puzzle's own goal. Kernels that have the start as that goal can hold it, and any
// other start that gets the same key. For the usual start the key is empty.
func Stranded(p *batch.Puzzle, start model.State) (key string) {
	refuses := func(aim batch.Aim) bool {
		_, _, err := aim.Pose(start)
		return err != nil
	}
	canMove := func(o model.Operator) bool { return o.Applies(start) }
	if !slices.ContainsFunc(p.Aims, refuses) || !slices.ContainsFunc(p.Model.Operators, canMove) {
		return ""
	}
	var contents []uint8
	for _, orbit := range p.Model.Orbits() {
		first := len(contents)
		for _, cell := range orbit {
			contents = append(contents, start[cell])
		}
		slices.Sort(contents[first:])
	}
	return string(contents)
}

// Rehomed is a description with the same targets, whose kernels can hold a stranded start.
func Rehomed(d *domains.Description, start model.State) (*domains.Description, error) {
	rehomed, err := d.WithGoal(start)
	if err != nil {
		return nil, err
	}
	return rehomed.WithTargets(d.Puzzle.Targets)
}
