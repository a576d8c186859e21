package domains_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/notation"
	"github.com/bpida/bpida/internal/testkit"
)

const (
	twoSwaps = `version = 1
name = "swaps"
cells = 3
goal = [1, 2, 3]
[[operators]]
name = "A"
cycles = [[0, 1]]
[[operators]]
name = "B"
cycles = [[1, 2]]
`
	swapsNotation = `[notation]
piece_names = ["", "red", "green"]
[[notation.extras]]
name = "/"
permutation = [2, 1, 0]
[[notation.extras]]
name = "idle"
[notation.rotations]
t = ["A B"]
[notation.aliases]
Aw = "B t'"
"A\\2" = "Aw2 /"
`
)

func TestNotationSurvivesPrintingAndCanBeLeftOut(t *testing.T) {
	d := testkit.Parse(t, twoSwaps+swapsNotation)
	checkRoundTrip(t, d)
	if n := d.Puzzle.Notation; len(n.Extras) != 2 || n.Aliases[1].Name != `A\2` || n.PieceNames[2] != "green" {
		t.Errorf("%+v", n)
	}
	if !bytes.Equal(d.WithoutNotation().TOML(), testkit.Parse(t, twoSwaps).TOML()) {
		t.Errorf("%s", d.WithoutNotation().TOML())
	}
}

func TestFaultsOfStickers(t *testing.T) {
	cube := string(testkit.Load(t, "cube2").TOML())
	for _, c := range []struct{ old, new, want string }{
		{`"URF UFL`, `"UFL`, "cell_names: there are 7 names for 8 cells"},
		{`"URF UFL`, `"UR UFL`, `"UR" must be 3 different letters`},
		{`"URF UFL`, `"LUF UFL`, "LUF and UFL are on the same faces"},
		{`"URF UFL`, `"LUF1 UFL`, "pieces 1 and 2 look alike"},
		{`reid = "UFR`, `piece_faces = ["", "URF"]` + "\nreid = \"UFR", "piece 2 needs 3 different letters"},
		{`reid = "UFR`, `reid = "UFD`, `reid: "UFD" is neither a cell nor`},
		{`reid = "UFR`, `reid = "URB`, "reid: URB appears twice"},
		{"  ULB UBR UFL URF", "  ULB UBR UFL", "facelets: the cells have 24 stickers, and 23 of them are listed"},
	} {
		_, err := domains.Parse("cube.toml", []byte(testkit.Edit(t, cube, c.old, c.new)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v; want %s", c.new, err, c.want)
		}
	}
}

func TestFaultsOfNotation(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`"green"`, `"red"`, `12:27: "red" already names a piece`},
		{`"green"`, `"sea green"`, "each entry of piece_names must be"},
		{`"green"`, `"b", "c", "d"`, "piece_names has 5 names"},
		{`"idle"`, `"A"`, `"A" already names a move`},
		{`"idle"`, `"//"`, "neither start a comment"},
		{`"idle"`, "\"idle\"\nguard = 0", "a guard needs a blank"},
		{`"idle"`, "\"idle\"\ncost = 1", `unknown key "cost"`},
		{`Aw =`, `t =`, `"t" already names a move`},
		{`"B t'"`, `"B Aw"`, `"Aw" is no operator, extra, rotation or earlier alias`},
		{`"B t'"`, `["B"]`, "an alias must be a string"},
		{`["A B"]`, `["A B", "B Aw"]`, `"B" appears twice`},
		{`["A B"]`, `["A t"]`, `"t" is no operator, extra or alias`},
		{`piece_names`, `names`, `unknown key "names"`},
	} {
		_, err := domains.Parse("swaps.toml", []byte(twoSwaps+testkit.Edit(t, swapsNotation, c.old, c.new)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v; want %s", c.new, err, c.want)
		}
	}
}

func FuzzNotation(f *testing.F) {
	f.Add(swapsNotation, "[Aw: t /]2 idle")
	f.Add("[notation]\ncell_names = \"A B C1\"\nfacelets = \"A B C1 D\"\nreid = \"C1 B A\"\n", "BACD\nA B C")
	f.Fuzz(func(t *testing.T, keys, input string) {
		d, err := domains.Parse("fuzz.toml", []byte(twoSwaps+keys))
		if err != nil {
			return
		}
		checkRoundTrip(t, d)
		p := &d.Puzzle
		options := notation.Options{Puzzle: p, Scrambles: true}
		for board, err := range notation.Read("input", strings.NewReader(input), options) {
			if err != nil {
				return
			}
			if state, err := board.Start(p); err == nil {
				testkit.Check(t, p.Check(state))
			}
		}
	})
}
