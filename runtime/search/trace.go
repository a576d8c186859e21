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
	// traceParts is the fewest parts that a larger subtree is split into.
	traceParts = 16
	// manyPaths is where a count of paths sticks.
	manyPaths = math.MaxUint64
)

// errEnough unwinds a trace whose caller wants no more.
var errEnough = errors.New("enough solutions")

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
	if v.tally.Generated <= walkLimit {
		w := walker{run: r, budget: 4 * walkLimit}
		if w.walk(v.Node); w.budget >= 0 && len(w.found) > 0 {
			for _, tail := range w.found {
				if !yield(tail) {
					return errEnough
				}
			}
			return nil
		}
	}
	below := newTree(r.kernel, v.Node)
	parts := below.split(slices.Clone(below.leaves), max(traceParts, r.hardware.Shape().MinRoots), math.MaxInt, r.bound)
	below.gather()
	slices.SortStableFunc(parts, nearestFirst)
	if r.markGoals(below) == 0 || !r.first {
		if err := r.searchBelow(ctx, parts, float64(v.tally.Rounds)); err != nil {
			return err
		}
	}
	winners := below.winners()
	if len(winners) == 0 {
		return errors.New("internal error: a goal that a kernel met cannot be found again")
	}
	return r.trace(ctx, winners, yield)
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
