package plan

import (
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/testkit"
)

func TestOnlyWideGridsAreSearchedAsBoards(t *testing.T) {
	partial := testkit.WithGoals(t, testkit.Load(t, "tiles-7x7"), "0 1 2"+strings.Repeat(" ?", 46))
	aims, err := partial.Aims()
	testkit.Check(t, err)
	for name, c := range map[string]struct {
		description *domains.Description
		heuristic   string
		want        bool
	}{
		"the narrowest":  {testkit.Load(t, "tiles-7x6"), "manhattan", true},
		"the widest":     {testkit.Load(t, "tiles-10x10"), "manhattan", true},
		"too narrow":     {testkit.Load(t, "tiles-6x6"), "manhattan", false},
		"with lines":     {testkit.Load(t, "tiles-7x7"), "linear-conflict", false},
		"a partial goal": {aims[0].Served, "", false},
	} {
		if got := mustPlan(t, c.description, c.heuristic).Layout.Boards != nil; got != c.want {
			t.Errorf("%s: boards %v", name, got)
		}
	}
}

func TestATilesByteTellsWhetherItIsBeyondAnyRowOrColumn(t *testing.T) {
	for _, shape := range [][2]int{{2, 2}, {7, 7}, {16, 9}, {3, 40}} {
		width, tiles := shape[0], shape[0]*shape[1]
		sets := []tileSet{make(tileSet, tiles), make(tileSet, tiles).complement()}
		for edge := range tiles {
			right, below := make(tileSet, tiles), make(tileSet, tiles)
			for tile := range tiles {
				right[tile] = min(1, max(0, tile%width-edge%width))
				below[tile] = min(1, max(0, tile/width-edge/width))
			}
			sets = append(sets, right, below.complement(), right.complement(), below)
		}
		codes, tests, ok := rankTiles(sets)
		if !ok {
			t.Fatalf("%v has no codes", shape)
		}
		for i, set := range sets {
			for tile, member := range set {
				if tests[i].passes(codes[tile]) != (member == 1) {
					t.Fatalf("%v: tile %d fails the test of set %d", shape, tile, i)
				}
			}
		}
	}
}
