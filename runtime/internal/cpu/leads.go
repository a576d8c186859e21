package cpu

import (
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// approach is what the first word of a node holds, under a mask, if one move takes that node to the goal.
type approach struct {
	word, mask uint32
	phase      int
}

func newApproaches(c backend.Codec) []approach {
	codings := c.Codings()
	wanted := c.Puzzle.Wanted()
	all := make([]approach, len(c.Puzzle.Operators))
	for operator := range all {
		a := &all[operator]
		a.phase = c.Automaton.First[operator]
		for cell, f := range c.Layout.Cells {
			if f.Word > 0 {
				break
			}
			to, by := c.Puzzle.Operators[operator].Image(cell)
			before := wanted[to]
			before.Twist = (before.Twist + before.Modulus - by%before.Modulus) % before.Modulus
			code, mask := codings[cell].Pattern(before, c.Puzzle.Orientations(cell))
			a.word |= code << f.Shift
			a.mask |= mask << f.Shift
		}
	}
	return all
}

// leads gives the phases from the root to each goal that the last round met, up to so many goals.
// It gives none if no trail is kept.
func (t *trail) leads(bound int, most uint64) (paths [][]int) {
	if !t.kept() {
		return nil
	}
	for _, s := range t.last {
		if s.run == nil {
			continue
		}
		words := t.plane(s.run, 0)[s.from:s.to]
		for _, a := range t.approaches() {
			for i, word := range words {
				if word&a.mask != a.word || !t.reachesGoal(s.run, s.from+i, a.phase, bound) {
					continue
				}
				paths = append(paths, t.path(t.plane(s.run, t.Layout.Trail)[s.from+i], a.phase))
				if uint64(len(paths)) == most {
					return paths
				}
			}
		}
	}
	return paths
}

// reachesGoal reports whether pruning lets a node of a run enter a phase, and that is the goal within the bound.
func (t *trail) reachesGoal(run []uint32, node, phase, bound int) bool {
	own := t.steps[t.plane(run, t.Layout.Trail)[node]].phase
	n := t.Unpack(int(own), bound, t.plane(run, 0)[node:], t.Layout.Stride)
	if !slices.Contains(n.Next(t.Kernel), phase) {
		return false
	}
	o := &t.Puzzle.Operators[t.Automaton.Phases[phase].Operator]
	return n.G+t.Puzzle.Cost(o, n.Cells) <= bound && t.Puzzle.Solved(o.Apply(n.Cells))
}

// path gives the phases from the root through a step, and then one more.
func (t *trail) path(mark uint32, last int) []int {
	path := []int{last}
	s := t.steps[mark]
	for ; s.parent != 0; s = t.steps[s.parent] {
		path = append(path, int(s.phase))
	}
	if t.belowStart {
		path = append(path, int(s.phase))
	}
	slices.Reverse(path)
	return path
}
