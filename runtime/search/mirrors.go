package search

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/symmetry"
)

// mirrorDepth is how many moves down the host follows symmetric states. Further down hardly any are.
const mirrorDepth = 4

// worthMirroring is so many nodes that finding the puzzle's symmetries, which can take milliseconds, does not show.
var worthMirroring uint64 = 1 << 20

// mirror is a symmetry of the puzzle and its goal.
//
// If it keeps a state too, it takes each solution from there to another of the same cost. So of the moves that it
// makes equal, only the first needs a search. That is in the order of the operators, in which the automaton and
// root merging keep the first optimal solution too.
type mirror struct {
	state    func(model.State) model.State
	operator func(int) int
}

// findMirrors leaves out the identity.
func findMirrors(p *model.Puzzle) (mirrors []mirror) {
	for _, view := range p.Symmetries() {
		mirrors = append(mirrors, mirror{view.State, view.Operator})
	}
	for _, s := range symmetry.Find(p)[1:] {
		mirrors = append(mirrors, mirror{s.State, func(operator int) int { return s.Operators[operator] }})
	}
	return mirrors
}

// keeping lists the mirrors that leave a state as it is, or gives nil.
func keeping(mirrors []mirror, s model.State) (kept []mirror) {
	for _, m := range mirrors {
		if slices.Equal(m.state(s), s) {
			kept = append(kept, m)
		}
	}
	return kept
}

// useMirrors starts the tree afresh if the search has proved long, and its start is symmetric. It looks only once.
func (r *run) useMirrors() {
	if r.mirrors != nil && generatedIn(r.finished) >= worthMirroring {
		r.restartWithMirrors()
	}
}

// restartWithMirrors leaves the tree as it is if the start has none.
func (r *run) restartWithMirrors() {
	mirrors := keeping(r.mirrors(), r.tree.top.Cells)
	r.mirrors = nil
	if mirrors == nil {
		return
	}
	old := r.tree
	r.tree = newTree(r.kernel, old.top.Node)
	r.tree.top.mirrors = mirrors
	r.tree.top.load = old.load()
	if old.merger != nil {
		r.tree.merger = old.merger.restarted(r.tree.top)
	}
}

// mirrored reports whether a move from a vertex has an earlier image.
func (v *vertex) mirrored(operator int) bool {
	return slices.ContainsFunc(v.mirrors, func(m mirror) bool { return m.operator(operator) < operator })
}

// passMirrors gives a child those of the start's mirrors that keep it, if its parent has any.
func (t *tree) passMirrors(parent, child *vertex) {
	if parent.mirrors == nil {
		return
	}
	depth := 0
	for v := child; v.arrivals != nil; v = v.arrivals[0].from {
		depth++
	}
	if depth < mirrorDepth {
		child.mirrors = keeping(t.top.mirrors, child.Cells)
	}
}

// expandSymmetric leaves no open leaf that has mirrors: a kernel would search below each image of a move.
func (t *tree) expandSymmetric(bound int) {
	for t.top.mirrors != nil {
		symmetric := slices.DeleteFunc(t.untouched(bound), func(v *vertex) bool { return v.mirrors == nil })
		if len(symmetric) == 0 {
			return
		}
		for _, v := range symmetric {
			t.expand(v, bound)
			for _, child := range v.children {
				child.load = v.load / float64(len(v.children))
			}
		}
		t.gather()
	}
}
