package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// renew readies the leaves for an iteration that is expected to have growth times the last one's load.
func (t *tree) renew(growth float64) {
	for _, v := range t.leaves {
		v.load = float64(v.tally.Rounds) * growth
	}
	t.forget()
}

// forget drops what an iteration has found, and keeps the loads.
func (t *tree) forget() {
	for _, v := range t.leaves {
		v.tally = backend.Tally{}
		v.begun = false
		v.pending = nil
		v.leads = nil
	}
}

// balance is the paper's static load balancing. An iteration repeats the one
// before, so a root that took many rounds then is split in proportion now.
func (t *tree) balance(bound int, shape backend.Shape) {
	t.expandSymmetric(bound)
	if !t.top.expanded && t.top.load < float64(shape.StartBelow) {
		return
	}
	share := max(float64(shape.Grain), t.load()/float64(shape.Parts))
	for _, v := range t.leaves {
		if v.begun || !t.open(v, bound) {
			continue
		}
		switch parts := int(math.Ceil(v.load / share)); {
		case v.Phase == backend.NoPhase && v.load == 0:
			t.expand(v, bound)
		case v.Phase == backend.NoPhase || v.load > share:
			t.divide(v, max(parts, 2), bound)
		}
	}
	t.gather()
	t.topUp(bound, shape)
}

func (t *tree) load() (load float64) {
	for _, v := range t.leaves {
		load += v.load
	}
	return load
}

// topUp makes the first root set by A*, and adds to one that is too small for the hardware.
func (t *tree) topUp(bound int, shape backend.Shape) {
	for {
		roots := t.untouched(bound)
		lacking := shape.MinRoots - len(roots)
		if shape.Fixed {
			// Leaves beyond the bound count too, and splitting makes some, so approach the number in steps.
			lacking = shape.MinRoots - len(t.leaves)
			lacking = min(lacking, 1+lacking/t.kernel.Automaton.Slots)
		}
		if len(roots) == 0 || lacking <= 0 {
			return
		}
		t.split(roots, len(roots)+lacking, lacking, bound)
		t.gather()
	}
}

// divide splits a leaf into so many parts, which share its load. Call gather afterwards.
func (t *tree) divide(v *vertex, count, bound int) {
	parts := t.split([]*vertex{v}, count, math.MaxInt, bound)
	for _, part := range parts {
		part.load = v.load / float64(len(parts))
	}
}

// untouched lists the open leaves that the iteration has not begun.
func (t *tree) untouched(bound int) []*vertex {
	return t.leavesWhere(func(v *vertex) bool { return !v.begun && t.open(v, bound) })
}

// unfinished lists the leaves that have something left to search.
func (t *tree) unfinished(bound int) []*vertex {
	return t.leavesWhere(func(v *vertex) bool { return (!v.begun || len(v.pending) > 0) && t.open(v, bound) })
}

// winners lists the leaves that have a goal below them.
func (t *tree) winners() []*vertex {
	return t.leavesWhere(func(v *vertex) bool { return v.tally.Goals > 0 })
}

func (t *tree) leavesWhere(holds func(*vertex) bool) []*vertex {
	return slices.DeleteFunc(slices.Clone(t.leaves), func(v *vertex) bool { return !holds(v) })
}

// total is what the iteration has found so far, on the host and below the leaves.
func (t *tree) total(bound int) backend.Tally {
	total := backend.Tally{Generated: t.generated}
	for _, v := range t.leaves {
		total.Cut(v.F() - bound)
		total.Add(v.tally)
	}
	return total
}

// heaviestFirst ends an iteration on its smallest units, so that blocks finish together.
func heaviestFirst(a, b *vertex) int { return cmp.Compare(b.load, a.load) }

// nearestFirst starts where a goal is likeliest for the work.
func nearestFirst(a, b *vertex) int { return cmp.Compare(a.H, b.H) }
