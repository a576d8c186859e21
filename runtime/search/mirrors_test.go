package search_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/internal/symmetry"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

// checkSymmetricStarts solves states up to some cost that a symmetry keeps: with merged roots, without, and for all.
func checkSymmetricStarts(t *testing.T, k *kernel.Kernel, cost int, symmetric func(model.State) bool) (checked int) {
	exact, states := testkit.Dijkstra(&k.Puzzle)
	unwanted := func(s model.State) bool { return exact[string(s)].Cost > cost || !symmetric(s) }
	states = slices.DeleteFunc(states, unwanted)
	states = states[max(len(states)-8, 0):]
	solver := search.New(k)
	unmerged := search.Options{Checkpoint: &search.Checkpoint{Every: time.Hour, Save: func([]byte) {}}}
	for _, start := range states {
		want := exact[string(start)]
		for _, options := range []search.Options{{}, unmerged} {
			if r, err := solver.Solve(t.Context(), start, options); err != nil || r.Cost != want.Cost {
				t.Fatalf("%v costs %d, want %d: %v", start, r.Cost, want.Cost, err)
			}
		}
		if r, err := solver.SolveAll(t.Context(), start, search.Options{}, nil); r.Solutions != want.Solutions {
			t.Fatalf("%v has %d solutions, want %d: %v", start, r.Solutions, want.Solutions, err)
		}
	}
	return len(states)
}

func TestSymmetricStartsKeepTheirCost(t *testing.T) {
	search.MirrorFrom(t, 0)
	checked := 0
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d, _ := testkit.SymmetricDescription(t, seed)
			// Without an automaton, roots merge in another way.
			d.Kernel.Pruning.Sequences = int(seed % 2)
			group := symmetry.Find(&d.Puzzle)[1:]
			checked += checkSymmetricStarts(t, planned(t, d, "both"), 5, func(s model.State) bool {
				return slices.ContainsFunc(group, func(m symmetry.Symmetry) bool { return slices.Equal(m.State(s), s) })
			})
		})
	}
	transposed := tiles3x3.Kernel().Puzzle.Symmetries()[0]
	isTransposed := func(s model.State) bool { return slices.Equal(transposed.State(s), s) }
	if slides := checkSymmetricStarts(t, tiles3x3.Kernel(), 22, isTransposed); slides < 8 || checked < 100 {
		t.Errorf("only %d sliding boards and %d others", slides, checked)
	}
}

func TestASymmetricStartTakesFewerNodesAndResumes(t *testing.T) {
	d := testkit.CubeClasses(t)
	k := planned(t, d, "classes")
	// All 48 symmetries keep the checkerboard, which takes six moves.
	start, _, err := d.Puzzle.Replay(d.Puzzle.Goal, []string{"U2", "D2", "R2", "L2", "F2", "B2"})
	testkit.Check(t, err)
	options := search.Options{Checkpoint: &search.Checkpoint{Every: time.Hour, Save: func([]byte) {}}}
	beforeLast := func(r search.Result) uint64 { return r.Iterations[len(r.Iterations)-2].Generated }

	search.MirrorFrom(t, math.MaxUint64)
	plain, err := search.New(k).Solve(t.Context(), start, options)
	testkit.Check(t, err)
	search.MirrorFrom(t, 100)
	mirrored, err := search.New(k).Solve(t.Context(), start, options)
	testkit.Check(t, err)
	if mirrored.Cost != 6 || 4*beforeLast(mirrored) > beforeLast(plain) {
		t.Errorf("%v with mirrors, and %v without", mirrored.Iterations, plain.Iterations)
	}
	resumed, legs := relay(t, k, start, search.Options{}, false)
	if resumed.Cost != 6 || beforeLast(resumed) != beforeLast(mirrored) {
		t.Errorf("%v in %d legs, and %v unbroken", resumed.Iterations, legs, mirrored.Iterations)
	}
}
