package domains_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

// changeMoves takes each step in turn: a metric, or moves between commas.
func changeMoves(d *domains.Description, steps string) (_ *domains.Description, err error) {
	for _, step := range strings.Fields(steps) {
		if metric, isMetric := strings.CutPrefix(step, "metric="); isMetric {
			d, err = d.WithMetric(metric)
		} else {
			d, err = d.WithOnly(strings.Split(step, ",")...)
		}
		if err != nil {
			return nil, err
		}
	}
	return d, nil
}

func withMoves(t *testing.T, d *domains.Description, steps string) *domains.Description {
	t.Helper()
	d, err := changeMoves(d, steps)
	testkit.Check(t, err)
	return d
}

// pricedMoves names each move once, with its cost unless that is 1.
func pricedMoves(p *model.Puzzle) string {
	var moves []string
	for _, o := range p.Operators {
		move := strings.TrimSuffix(fmt.Sprintf("%s=%d", o.Name, o.Cost), "=1")
		if !slices.Contains(moves, move) {
			moves = append(moves, move)
		}
	}
	return strings.Join(moves, " ")
}

func heuristicNames(d *domains.Description) string {
	var names []string
	for _, h := range d.Heuristics {
		names = append(names, h.Name)
	}
	return strings.Join(names, " ")
}

func TestTheMovesThatAreLeft(t *testing.T) {
	for _, c := range []struct{ domain, steps, want string }{
		{"cube3", "U,R", "U U2 U' R R2 R'"},
		{"cube3", "U,D,R2,L2,F2,B2", "U U2 U' D D2 D' R2 L2 F2 B2"},
		{"cube3", "U',R3", "U U' R R'"},
		{"cube2", "metric=quarter", "U U' R R' F F'"},
		{"cube2", "metric=quarter U,R2", "U U' R2=2"},
		{"cube2", "U,R2 metric=quarter metric=quarter", "U U' R2=2"},
		{"cube2", "metric=quarter U,R2 metric=half", "U U2 U' R2"},
		{"pancake-24", "2,24", "2 24"},
		{"pancake-3", "metric=quarter", "2 3"},
		{"topspin-12-4", "1,2", "1 2"},
		{"tiles-4x2", "metric=multi-tile", "U L R D L2 L3 R2 R3"},
		{"tiles-4x2", "metric=multi-tile L,R", "L R L2 L3 R2 R3"},
		{"tiles-3x3", "metric=multi-tile U,D,R2", "U D U2 L2 R2 D2"},
	} {
		d := withMoves(t, testkit.Load(t, c.domain), c.steps)
		if got := pricedMoves(&d.Puzzle); got != c.want {
			t.Errorf("%s with %s has %s, want %s", c.domain, c.steps, got, c.want)
		}
		again, err := domains.Parse("again.toml", d.TOML())
		testkit.Check(t, err)
		if !bytes.Equal(again.TOML(), d.TOML()) {
			t.Errorf("%s with %s changes when it is read back", c.domain, c.steps)
		}
	}
}

func TestPowersWhoseNamesDoNotShowIt(t *testing.T) {
	d := testkit.Load(t, "cube2")
	// The half turns come first, so that the order does not show them either.
	slices.SortStableFunc(d.Puzzle.Operators, func(a, b model.Operator) int {
		return strings.Count(b.Name, "2") - strings.Count(a.Name, "2")
	})
	for i := range d.Puzzle.Operators {
		d.Puzzle.Operators[i].Name = string(rune('a' + i))
	}
	for steps, want := range map[string]string{
		"metric=quarter": "d e f g h i",
		"metric=half":    "d a e f b g h c i",
		"d,b":            "a b d e",
	} {
		if got := pricedMoves(&withMoves(t, d, steps).Puzzle); got != want {
			t.Errorf("with %s the moves are %s, want %s", steps, got, want)
		}
	}
}

func TestPublishedSizesAndDiameters(t *testing.T) {
	for _, c := range []struct {
		domain, steps    string
		states, diameter int
	}{
		{"cube2", "U,R", 29_160, 14},
		{"cube2", "metric=quarter U,R", 29_160, 17},
		{"cube3", "U2,R2", 12, 6},
		{"tiles-3x3", "metric=multi-tile", 181_440, 24},
	} {
		var states, diameter int
		for distance, layer := range withMoves(t, testkit.Load(t, c.domain), c.steps).Puzzle.Layers() {
			states += len(layer)
			diameter = distance
		}
		if states != c.states || diameter != c.diameter {
			t.Errorf("%s with %s: %d states, as far as %d", c.domain, c.steps, states, diameter)
		}
	}
}

func TestAChangedPuzzleIsAsIfWrittenThatWay(t *testing.T) {
	quarters := testkit.Load(t, "cube2", `derive = "powers"`, `derive = "inverse"`)
	for _, c := range []struct {
		from  *domains.Description
		steps string
		want  *domains.Description
	}{
		{testkit.Load(t, "cube2"), "metric=quarter", quarters},
		{quarters, "metric=half", testkit.Load(t, "cube2")},
		{testkit.Load(t, "tiles-4x4"), "metric=single-tile", testkit.Load(t, "tiles-4x4")},
		{testkit.Load(t, "tiles-4x4"), "metric=multi-tile metric=single-tile", testkit.Load(t, "tiles-4x4")},
	} {
		got := withMoves(t, c.from, c.steps).WithoutNotation().TOML()
		if !bytes.Equal(got, c.want.WithoutNotation().TOML()) {
			t.Errorf("%s with %s is\n%s", c.from.Puzzle.Name, c.steps, got)
		}
	}
}

func TestKeysDoWhatTheMethodsDo(t *testing.T) {
	for _, c := range []struct{ domain, keys, steps string }{
		{"cube2", "metric = \"quarter\"\nonly = [\"U\", \"R2\"]", "metric=quarter U,R2"},
		{"tiles-4x4", `metric = "multi-tile"`, "metric=multi-tile"},
		{"pancake-9", `only = ["2", "8", "9"]`, "2,8,9"},
	} {
		got := testkit.Load(t, c.domain, "cells =", c.keys+"\ncells =").TOML()
		if !bytes.Equal(got, withMoves(t, testkit.Load(t, c.domain), c.steps).TOML()) {
			t.Errorf("%s with %s is\n%s", c.domain, c.keys, got)
		}
	}
}

func TestOwnHeuristics(t *testing.T) {
	const own = "[[heuristics]]\nname = \"own\"\nkind = \"patterns\"\npatterns = [[1, 2%s]]\ncombine = \"max\"\n"
	tiles := func(keys, blank string) *domains.Description {
		return testkit.Load(t, "tiles-3x2", "cells =", keys+"\ncells =", "[kernel.", fmt.Sprintf(own, blank)+"[kernel.")
	}
	for _, c := range []struct {
		from        *domains.Description
		steps, want string
	}{
		{testkit.Load(t, "pancake-9"), "2,3,4,5,6,7,9", "gap"},
		{testkit.Load(t, "pancake-7"), "2,6,7", "gap pdb.tables pdb"},
		{tiles("", ""), "metric=multi-tile", "manhattan linear-conflict pdb own"},
		{tiles("", "").WithTables(), "metric=multi-tile", "linear-conflict pdb own"},
		{tiles(`metric = "multi-tile"`, ", 0"), "", "manhattan linear-conflict pdb own"},
		{tiles(`metric = "multi-tile"`, ", 0"), "metric=single-tile", "manhattan linear-conflict pdb"},
	} {
		if got := heuristicNames(withMoves(t, c.from, c.steps)); got != c.want {
			t.Errorf("%s with %s has the heuristics %s, want %s", c.from.Puzzle.Name, c.steps, got, c.want)
		}
	}
}

func TestSharesOfDistancesNeverOverestimate(t *testing.T) {
	for _, shape := range []string{"4x2", "2x4", "3x2"} {
		d := withMoves(t, testkit.Load(t, "tiles-"+shape, "cost = 1", "cost = 2"), "metric=multi-tile")
		for _, name := range []string{"manhattan", "linear-conflict"} {
			h, err := d.Heuristic(name)
			testkit.Check(t, err)
			var estimates, distances int
			for distance, layer := range d.Puzzle.Layers() {
				for _, s := range layer {
					estimate := h.Estimate(s)
					if estimate > distance {
						t.Fatalf("%s: %s estimates %v at %d, and it costs %d", shape, name, s, estimate, distance)
					}
					estimates += estimate
					distances += distance
				}
			}
			if 4*estimates < distances {
				t.Errorf("%s: %s sees only %d of %d", shape, name, estimates, distances)
			}
		}
	}
}

func TestMovesThatCannotBeHad(t *testing.T) {
	weighted := testkit.Load(t, "tiles-2x2", "cells =", "weights = [1, 1, 2, 3]\ncells =")
	renamed := testkit.Load(t, "tiles-3x2", "[0, 1], ", "", "[kernel.",
		"[[operators]]\nname = \"E\"\nslides = [[0, 1]]\n[kernel.")
	for _, c := range []struct {
		from        *domains.Description
		steps, want string
	}{
		{testkit.Load(t, "cube2"), "U,L", `cube2 has no move "L"`},
		{testkit.Load(t, "cube2"), "U4", `cube2 has no move "U4"`},
		{testkit.Load(t, "cube2"), "metric=slice", "choose one of half, quarter"},
		{testkit.Load(t, "cube2"), "metric=multi-tile", "cube2 has no blank"},
		{testkit.Load(t, "tiles-3x3"), "metric=quarter", "tiles-3x3 slides"},
		{testkit.Load(t, "tiles-3x3"), "U,L,R", "the blank goes from cell 3 to 0 and has no way back"},
		{weighted, "metric=multi-tile", "which have weights"},
		{renamed, "metric=multi-tile", "E from cell 0 goes straight on as R"},
	} {
		if _, err := changeMoves(c.from, c.steps); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: %v, want %s", c.from.Puzzle.Name, c.steps, err, c.want)
		}
	}
	_, err := domains.Parse("ring.toml", []byte(testkit.Edit(t, ring, "cells =", "only = [\"Q\"]\ncells =")))
	if err == nil || !strings.HasPrefix(err.Error(), `ring.toml:3:`) {
		t.Errorf("an unknown move in a file: %v", err)
	}
}

// Whatever moves are left, a state that they solve is called solvable, and no heuristic overestimates it.
func TestOtherMovesOfRandomPuzzles(t *testing.T) {
	changed := 0
	for seed := range testkit.Seeds(40) {
		d := testkit.RandomDescription(t, seed)
		moves := d.Puzzle.Operators
		some := moves[0].Name + "," + moves[len(moves)-1].Name
		for _, steps := range []string{some, "metric=half", "metric=quarter " + some, "metric=multi-tile"} {
			other, err := changeMoves(d, steps)
			if err != nil {
				continue
			}
			changed++
			again, err := domains.Parse("again.toml", other.TOML())
			testkit.Check(t, err)
			if !bytes.Equal(again.TOML(), other.TOML()) {
				t.Errorf("seed %d with %s changes when it is read back", seed, steps)
			}
			checkNearStates(t, other)
		}
	}
	if changed < 30 {
		t.Errorf("only %d changes were possible", changed)
	}
}

func checkNearStates(t *testing.T, d *domains.Description) {
	t.Helper()
	verdict := d.Puzzle.Solvability()
	checked := 0
	for distance, layer := range d.Puzzle.Layers() {
		for _, s := range layer {
			overestimates := func(h domains.Heuristic) bool { return h.Estimate(s) > distance }
			if verdict(s) == model.Unsolvable || slices.ContainsFunc(d.Heuristics, overestimates) {
				t.Fatalf("%v is solved for %d, but not so judged in\n%s", s, distance, d.TOML())
			}
		}
		checked += len(layer)
		if checked > 100 {
			return
		}
	}
}
