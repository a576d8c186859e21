package twophase

import (
	"slices"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

func TestCubeGetsKociembasSubgroupOnEachAxis(t *testing.T) {
	cube, err := testkit.Load(t, "cube3").WithMetric("quarter")
	testkit.Check(t, err)
	var found []*Subgroup
	var sizes []int
	pace.Finish(func(pc *pace.Pace) {
		found = Subgroups(pc, words.New(pc, &cube.Puzzle, 1<<20), 43_252_003_274_489_856_000, 1<<26)
		c := chooser{pace: pc, moves: found[0].moves, memory: 1 << 25}
		for _, each := range c.towardSubgroup(found[0].own()) {
			sizes = append(sizes, each.size)
		}
	})
	if len(found) != 3 || found[0].order != 19_508_428_800 || len(found[0].own()) != 10 {
		t.Errorf("%d subgroups, of order %g with %d moves", len(found), found[0].order, len(found[0].own()))
	}
	slices.Sort(sizes)
	if !slices.Equal(sizes, []int{495, 2048, 2187}) {
		t.Errorf("the coordinates have %v values", sizes)
	}
}

// Larger subgroups have a turn of a slice, which leaves no small coordinate for the flips of the edges.
func TestCubeWithSlicesGetsASubgroupThatCoordinatesDescribe(t *testing.T) {
	d, err := domains.Load(testkit.Shared(t, "data/formats/kpuzzle/3x3x3-Reid.def.json"))
	testkit.Check(t, err)
	var found []*Subgroup
	pace.Finish(func(pc *pace.Pace) {
		found = Subgroups(pc, words.New(pc, &d.Puzzle.Aims()[0].Puzzle, 1<<20), 24*43_252_003_274_489_856_000, 1<<26)
	})
	if found[0].order != 4*19_508_428_800 {
		t.Errorf("the subgroup has order %g", found[0].order)
	}
}
