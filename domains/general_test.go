package domains_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/testkit"
)

// A version 1 description with operators in both forms. It must open, unchanged, in every release.
const ring = `version = 1
name = "ring"
cells = 5
goal = [1, 2, 3, 4, 4]

[[kinds]]
name = "bead"
cells = 5
orientations = 3

[[operators]]
name = "R"
permutation = [4, 0, 1, 2, 3]
derive = "powers"

[[operators]]
name = "T"
cost = 2
cycles = [[0, 1]]
twists = [1, 0, 0, 0, 0]
derive = "inverse"

[[heuristics]]
name = "halves"
kind = "patterns"
patterns = [[1, 2], [3, 4]]
combine = "sum"
`

func TestOperatorsAndWhatIsDerivedFromThem(t *testing.T) {
	d, err := domains.Parse("ring.toml", []byte(ring))
	testkit.Check(t, err)
	var got []string
	for _, o := range d.Puzzle.Operators {
		got = append(got, fmt.Sprint(o.Name, " ", o.Cost, ": ", d.Puzzle.Format(o.Apply(d.Puzzle.Goal))))
	}
	want := []string{
		"R 1: 4 1 2 3 4",
		"R2 1: 4 4 1 2 3",
		"R2' 1: 3 4 4 1 2",
		"R' 1: 2 3 4 4 1",
		"T 2: 2 1:1 3 4 4",
		"T' 2: 2:2 1 3 4 4",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestFaultsOfGeneralPuzzles(t *testing.T) {
	const (
		last     = `combine = "sum"`
		another  = last + "\n[[heuristics]]\nname = \"more\"\n"
		twice    = another + "kind = \"sum\"\nof = [\"halves\", \"halves\"]"
		twoKinds = "cells = 4\norientations = 3\n[[kinds]]\nname = \"b\"\ncells = 1"
	)
	for _, c := range []struct{ old, new, want string }{
		{"[4, 0, 1, 2, 3]", "[4, 0, 1, 2, 2]", "13:28: cell 2 appears twice"},
		{"[4, 0, 1, 2, 3]", "[0, 1, 2, 3, 4]", "11:3: the operator changes nothing"},
		{"[[0, 1]]", "[[0, 1], [1, 2]]", "19:20: cell 1 appears twice"},
		{"[1, 0, 0, 0, 0]", "[3, 0, 0, 0, 0]", "20:11: cell 0 has 3 orientations"},
		{"cost = 2", "permutation = [1, 0, 2, 3, 4]", "18:1: give cycles or a permutation, not both"},
		{"cost = 2", "guard = 0", "4:1: slides and guards need one blank, piece 0, and the goal has 0"},
		{`"T"`, `"R2"`, `16:3: "R2" already names a move`},
		{"cells = 5\norient", "cells = 4\norient", "6:3: the kinds have 4 cells between them"},
		{"cells = 5\norientations = 3", twoKinds, "14:3: a piece cannot go from cell 3 to 4"},
		{"[3, 4]]", "[2, 4]]", "26:22: the moves of piece 2 would be counted twice"},
		{"[3, 4]]", "[3, 9]]", "26:25: the goal has no piece 9"},
		{last, twice, `30:8: "halves" cannot be added: the moves of piece 1 would be counted twice`},
		{last, another + "kind = \"max\"\nof = [\"later\"]", `30:8: no heuristic before this one is named "later"`},
		{last, another + `kind = "distance"`, `30:8: kind "distance" is for puzzles whose operators are all slides`},
		{last, another + `kind = "gap"`, "30:8: move R costs 1 and may lower the estimate by"},
	} {
		_, err := domains.Parse("f.toml", []byte(testkit.Edit(t, ring, c.old, c.new)))
		if err == nil || !strings.Contains(err.Error(), "f.toml:"+c.want) {
			t.Errorf("with %q: got %v, want f.toml:%s", c.new, err, c.want)
		}
	}
}

func TestWrittenTablesAreChecked(t *testing.T) {
	const tooFar = "piece 1 in cell 3 has 3 but can be home for 2: the heuristic could overestimate"
	for _, c := range []struct{ domain, old, new, want string }{
		{"tiles-4x4", "[1, 0, 1, 2, 2,", "[1, 0, 1, 3, 2,", tooFar},
		{"pancake-20", "[1, 0, 1, 1,", "[1, 0, 2, 1,", "may lower the estimate by"},
		{"pancake-5", "[1, 0, 1, 1, 1]", "[1, 0, 1, 1, 9]", "the state 4 3 2 1 5 is estimated at 9 and solved for 1"},
		{"pancake-20", "1, 0]\n", "1, 1]\n", "the entry for cell 19 as it is in the goal is not 0"},
		// No short proof covers this one, but on so small a board every state can be tried.
		{"pancake-3", "[1, 0, 1]", "[2, 0, 1]", ""},
	} {
		text := string(testkit.Load(t, c.domain).WithTables().TOML())
		_, err := domains.Parse("f.toml", []byte(testkit.Edit(t, text, c.old, c.new)))
		if !isOutcome(err, c.want) {
			t.Errorf("%s with %q: got %v, want %q", c.domain, c.new, err, c.want)
		}
	}
}

func TestEveryKindOfPuzzlePrintsWhatParsesBack(t *testing.T) {
	for _, name := range []string{
		"pancake-2", "pancake-40", "burnt-pancake-1", "burnt-pancake-12", "topspin-20-4", "cube2", "cube3", "tiles-5x3",
		"examples/heavy-tiles.toml", "examples/blocked-cell.toml",
	} {
		checkRoundTrip(t, testkit.Load(t, name))
		checkRoundTrip(t, testkit.Load(t, name).WithTables())
	}
	for seed := range uint64(60) {
		checkRoundTrip(t, testkit.RandomDescription(t, seed))
	}
}

const twoSets = `# comment
Name Example
Set A 3 2
Set B 2 1

Solved
A
2 1 1
0 1 0
End

Move F
A
3 1 2
1 0 0
B
2 1
End

Move Fv
B
2 1
End
`

func TestTWS(t *testing.T) {
	d, err := domains.ParseTWS("example.tws", []byte(twoSets))
	testkit.Check(t, err)
	p := &d.Puzzle
	// The piece that leaves the first slot is the one that is flipped.
	got := p.Format(p.Goal) + " / " + p.Format(p.Operators[0].Apply(p.Goal))
	if got != "2 -1 1 3 4 / 1 -2 -1 4 3" || len(p.Operators) != 5 {
		t.Errorf("%s, with %d moves", got, len(p.Operators))
	}
	checkRoundTrip(t, d)
	for _, c := range []struct{ old, new, want string }{
		{"Move Fv", "Forbid A 1 2", `20:1: "Forbid" is not supported`},
		{"1 0 0", "1 ? 0", "15:3: the wildcard ? is only for"},
		{"0 1 0", "0 2 0", `9:3: "2" is not a number from 0 to 1`},
		{"3 1 2", "3 1 1", "13:1: a move must list 1 to 3 once each"},
		{"3 1 2", "3 1", "14:1: 2 numbers for the 3 pieces of A"},
		{"B\n2 1\nEnd\n\n", "C\n2 1\nEnd\n\n", `16:1: "C" is neither a set nor End`},
		{"Solved\nA\n2 1 1\n0 1 0\nEnd", "\n\n\n\n", "12:1: Move is out of place"},
		{"Move Fv\nB\n2 1\nEnd", "Move G\nB\n2 1", "20:6: the block has no End"},
	} {
		_, err := domains.ParseTWS("f.tws", []byte(testkit.Edit(t, twoSets, c.old, c.new)))
		if err == nil || !strings.Contains(err.Error(), "f.tws:"+c.want) {
			t.Errorf("with %q: got %v, want f.tws:%s", c.new, err, c.want)
		}
	}
}
