package notation

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

// ring has three swaps, of which only two may solve it, and names as other solvers' files have them.
const ring = `cells = 4
goal = [1, 2, 3, 4]
[[operators]]
name = "A"
cycles = [[0, 1]]
[[operators]]
name = "B"
cycles = [[1, 2, 3]]
[[notation.extras]]
name = "C"
cycles = [[0, 1, 2, 3]]
[[notation.extras]]
name = "B2"
cycles = [[3, 2, 1]]
[[notation.extras]]
name = "A2"
cycles = [[0, 3]]
[[notation.extras]]
name = "Nothing"
[[notation.extras]]
name = "/"
cycles = [[0, 2]]
[notation.aliases]
Both = "A B"
Twice = "Both2"
"(1,0)" = "C A"
`

// expectScrambles checks the state that each text makes of the goal, or that its error has some words.
func expectScrambles(t *testing.T, p *model.Puzzle, style Style, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		state, err := style.scramble(p, p.Goal, text)
		if got := fmt.Sprint(state, " error: ", err); !strings.Contains(got, want) {
			t.Errorf("%s: got %s; want %s", text, got, want)
		}
	}
}

func TestScramblesUseExtrasAndAliases(t *testing.T) {
	expectScrambles(t, described(t, ring), BlankWay, map[string]string{
		"C":                    "4 1 2 3",
		"C'":                   "2 3 4 1",
		"C2":                   "3 4 1 2",
		"[C: A]":               "4 2 3 1",
		"Nothing A Nothing2'":  "2 1 3 4",
		"Both":                 "2 4 1 3",
		"Twice Both' B'":       "2 1 3 4",
		"/":                    "3 2 1 4",
		"A/ A /'":              "2 3 1 4",
		"(1,0)":                "1 4 2 3",
		"((1,0)' (1,0)2) A' C": "3 4 1 2",
		"Neither":              `error: test has no move "Neither"`,
	})
}

func TestSolutionsUseNoExtras(t *testing.T) {
	const refused = "error: scrambles of test may use, but solutions may not"
	expectMoves(t, described(t, ring), BlankWay, map[string]string{
		"Twice'": "B B A B B A",
		"B2":     "B B",
		"A C":    refused,
		"(1,0)":  refused,
		"A2":     refused, // It is not A twice.
	})
}

func TestExtrasWithABlank(t *testing.T) {
	const notation = `
[[notation.extras]]
name = "Mirror"
cycles = [[0, 1], [2, 3]]
[notation.aliases]
Round = "R D L U"
`
	p := &testkit.Parse(t, string(testkit.Load(t, "tiles-2x2").TOML())+notation).Puzzle
	expectScrambles(t, p, BlankWay, map[string]string{
		"Mirror D":     "1 2 3 0",
		"D Mirror'":    "1 2 3 0",
		"Round Round'": "0 1 2 3",
		"R Round":      `error: move 2, "R", is not possible`,
	})
	expectScrambles(t, p, TileWay, map[string]string{"Round": "0 3 1 2", "Mirror U": "1 2 3 0"})
}

func TestAliasesThatGrowOrCircle(t *testing.T) {
	growing := ring + "N0 = \"\"\n"
	for i := range 40 {
		growing += fmt.Sprintf("N%d = \"N%d N%[2]d\"\n", i+1, i)
	}
	expectScrambles(t, described(t, growing), BlankWay, map[string]string{"N9 A": "2 1 3 4", "N40": "more than"})
	circle := ring + "Far = \"t A\"\n[notation.rotations]\nt = [\"A Far\"]\n"
	expectScrambles(t, described(t, circle), BlankWay, map[string]string{"Far": "go round in a circle"})
}

func TestAnAliasIsNoTitle(t *testing.T) {
	options := Options{Puzzle: described(t, ring), Scrambles: true}
	got := read(t, "Nothing\nTwice\n", options)
	if !slices.Equal(got, []string{"4x1 1 2 3 4", "4x1 4 3 2 1"}) {
		t.Error(got)
	}
}
