package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// balance is the paper's static load balancing. An iteration repeats the one
// before, so a root that took many rounds then is split in proportion now.
// growth is the expected ratio of this iteration's load to the last one's.
// It returns the open leaves and their expected load.
func (t *tree) balance(bound int, growth float64, shape backend.Shape) (roots []*vertex, load float64) {
	for _, v := range t.leaves {
		v.load = float64(v.tally.Rounds) * growth
		v.tally = backend.Tally{}
		load += v.load
	}
	share := max(float64(shape.Grain), load/float64(shape.Parts))
	for _, v := range t.leaves {
		if !t.open(v, bound) {
			continue
		}
		if v.Phase == backend.NoPhase {
			t.expand(v)
		} else if v.load > share {
			parts := t.split([]*vertex{v}, int(math.Ceil(v.load/share)), math.MaxInt, bound)
			for _, part := range parts {
				part.load = v.load / float64(len(parts))
			}
		}
	}
	t.gather()
	// A* makes the first root set, and tops it up while it is too small for the hardware.
	for roots = t.openLeaves(bound); len(roots) > 0; roots = t.openLeaves(bound) {
		lacking := shape.MinRoots - len(roots)
		if shape.Fixed {
			// Leaves beyond the bound count too, and splitting makes some, so approach the number in steps.
			lacking = min(shape.MinRoots-len(t.leaves), 1+(shape.MinRoots-len(t.leaves))/t.kernel.Automaton.Slots)
		}
		if lacking <= 0 {
			break
		}
		t.split(roots, len(roots)+lacking, lacking, bound)
		t.gather()
	}
	return roots, load
}

func (t *tree) openLeaves(bound int) []*vertex {
	return slices.DeleteFunc(slices.Clone(t.leaves), func(v *vertex) bool { return !t.open(v, bound) })
}

// heaviestFirst ends an iteration on its smallest units, so that blocks finish together.
func heaviestFirst(a, b *vertex) int { return cmp.Compare(b.load, a.load) }

// nearestFirst starts where a goal is likeliest for the work.
func nearestFirst(a, b *vertex) int { return cmp.Compare(a.H, b.H) }
