package search

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
)

const (
	// walkLimit is the size of subtree that the host searches sooner than it could launch kernels.
	walkLimit = 4096
	// fewestParts is what a larger subtree is split into, at least.
	fewestParts = 16
	// manyPaths is where a count of paths sticks.
	manyPaths = math.MaxUint64
)

var (
	// errEnough unwinds a trace whose caller wants no more.
	errEnough   = errors.New("enough solutions")
	errLostGoal = errors.New("internal error: a goal that a kernel met cannot be found again")
)

// trace yields the path, as phases, to each goal below the winners. Nodes carry
// no path, so a winner's subtree is split and searched again until its goals lie
// in parts small enough for the host to walk.
func (r *run) trace(ctx context.Context, winners []*vertex, yield func([]int) bool) error {
	for _, v := range winners {
		withEachHead := func(tail []int) bool { return v.eachPath(tail, yield) }
		if err := r.traceBelow(ctx, v, withEachHead); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) traceBelow(ctx context.Context, v *vertex, yield func([]int) bool) error {
	if tails := r.walkBelow(v); tails != nil {
		for _, tail := range tails {
			if !yield(tail) {
				return errEnough
			}
		}
		return nil
	}
	below := newTree(r.kernel, v.Node)
	below.top.load = float64(v.tally.Rounds)
	below.divide(below.top, r.traceParts(), r.bound)
	below.gather()
	if err := r.searchBelow(ctx, below); err != nil {
		return err
	}
	winners := below.winners()
	if len(winners) == 0 {
		return errLostGoal
	}
	return r.trace(ctx, winners, yield)
}

func (r *run) traceParts() int {
	return max(fewestParts, 4*r.kernel.Automaton.Slots, r.hardware.Shape().MinRoots)
}

// walkBelow gives the paths from a winner to its goals, or nil if they are too far for the host.
func (r *run) walkBelow(v *vertex) [][]int {
	if v.path != nil {
		return [][]int{v.path}
	}
	w := walker{run: r, budget: 4 * walkLimit}
	if v.tally.Generated <= walkLimit {
		w.walk(v.Node)
	}
	if w.budget < 0 {
		return nil
	}
	return w.found
}

// narrow does the long part of a trace in the search's own tree, which checkpoints
// hold. It splits the winners until each is quickly searched again.
func (r *run) narrow(ctx context.Context) error {
	const quick = 1 << 20
	for large := true; large; r.tree.gather() {
		if err := r.searchBelow(ctx, r.tree); err != nil {
			return err
		}
		large = false
		winners := 0
		for _, v := range r.tree.leaves {
			if v.begun, v.pending = true, nil; r.first && winners > 0 {
				v.tally.Goals = 0
			}
			if v.tally.Goals == 0 {
				continue
			}
			// A search that ended at its first goal does not tell the subtree's size.
			if winners++; r.first && r.walkBelow(v) == nil || !r.first && v.tally.Generated > quick {
				v.load, large = float64(v.tally.Rounds), true
				r.tree.divide(v, r.traceParts(), r.bound)
			}
		}
		if winners == 0 {
			return errLostGoal
		}
	}
	return nil
}

// eachPath yields every way from the top of the tree to v, each followed by tail.
func (v *vertex) eachPath(tail []int, yield func([]int) bool) bool {
	if len(v.arrivals) == 0 {
		return yield(tail)
	}
	for _, a := range v.arrivals {
		if !a.from.eachPath(slices.Concat([]int{a.phase}, tail), yield) {
			return false
		}
	}
	return true
}

func (v *vertex) countPaths() uint64 {
	if len(v.arrivals) == 0 {
		return 1
	}
	if v.paths == 0 {
		for _, a := range v.arrivals {
			sum, carry := bits.Add64(v.paths, a.from.countPaths(), 0)
			if v.paths = sum; carry != 0 {
				v.paths = manyPaths
			}
		}
	}
	return v.paths
}

// walker is a depth-first search on the host that keeps its path.
type walker struct {
	*run
	budget int
	path   []int
	cells  []model.State // by depth
	found  [][]int
}

func (w *walker) walk(n backend.Node) {
	if n.IsGoal(w.kernel) {
		w.found = append(w.found, slices.Clone(w.path))
		return
	}
	depth := len(w.path)
	if depth == len(w.cells) {
		w.cells = append(w.cells, make(model.State, len(n.Cells)))
	}
	for _, phase := range n.Next(w.kernel) {
		if w.first && len(w.found) > 0 {
			return
		}
		if w.budget--; w.budget < 0 {
			return
		}
		if child := n.ChildInto(w.kernel, phase, w.cells[depth]); child.F() <= w.bound {
			w.path = append(w.path[:depth], phase)
			w.walk(child)
		}
	}
}
