package notation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

func puzzle(t testing.TB, name string) *model.Puzzle {
	t.Helper()
	return &testkit.Load(t, name).Puzzle
}

func described(t testing.TB, body string) *model.Puzzle {
	t.Helper()
	d, err := domains.Parse("test.toml", []byte("version = 1\nname = \"test\"\n"+body))
	testkit.Check(t, err)
	return &d.Puzzle
}

// oneWay has moves that only their own powers undo.
const oneWay = `cells = 6
goal = [1, 2, 3, 4, 5, 6]
derive = "none"
[[operators]]
name = "A"
cycles = [[0, 1, 2], [3, 4]]
[[operators]]
name = "B"
cycles = [[2, 3, 4, 5]]
`

// oneWayRing has a blank that can only go round one way.
const oneWayRing = `cells = 3
goal = [0, 1, 2]
derive = "none"
[[operators]]
name = "F"
slides = [[0, 1], [1, 2], [2, 0]]
`

// expectMoves checks what each text gives from the goal: the moves, or an error that has some words.
func expectMoves(t *testing.T, p *model.Puzzle, style Style, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		moves, err := style.Read(p, p.Goal, text)
		fault, wantsFault := strings.CutPrefix(want, "error: ")
		if wantsFault && (err == nil || !strings.Contains(err.Error(), fault)) {
			t.Errorf("%.80s: got %.10q, %v; want %s", text, moves, err, want)
		}
		if !wantsFault && (err != nil || strings.Join(moves, " ") != want) {
			t.Errorf("%.80s: got %q, %v; want %s", text, moves, err, want)
		}
	}
}

func TestGroupsCommutatorsAndLists(t *testing.T) {
	expectMoves(t, puzzle(t, "cube3"), BlankWay, map[string]string{
		"(R U) F":             "R U F",
		"(R U)2":              "R U R U",
		"(R U)x2":             "R U R U",
		"(R U) * 2":           "R U R U",
		"(R U)^2":             "R U R U",
		"(R U)×2":             "R U R U",
		"2(R U)":              "R U R U",
		"(R U2)’":             "U2 R'",
		"(R U)^-1":            "U' R'",
		"(R U)2'":             "U' R' U' R'",
		"(R U)'2":             "U' R' U' R'",
		"(R)2(U)":             "R R U",
		"((R)2 U)'F":          "U' R' R' F",
		"R^2 U^-1":            "R R U'",
		"[R, U]":              "R U R' U'",
		"[R,U]'":              "U R U' R'",
		"[R U R', D]":         "R U R' D R U' R' D'",
		"[F: [R, U]]":         "F R U R' U' F'",
		"[F: R, U]":           "F R U R' U' F'",
		`"[R, U]"`:            "R U R' U'",
		"R+ U- F1 R+U-F2":     "R U' F R U' F2",
		"R3 U2'":              "R' U2",
		"[R U]":               "R U",
		"[R, U, F]":           "R U F",
		`["R", "U'"]`:         "R U'",
		`"[""R"",""U""]"`:     "R U",
		"R, U; F,,":           "R U F",
		"R /* [ */ U// F":     "R U",
		"R # first\nU # next": "R U",
		"[]":                  "",
	})
}

func TestUnclearMovesAreRefused(t *testing.T) {
	expectMoves(t, puzzle(t, "cube3"), BlankWay, map[string]string{
		"R-U-F":                           `error: no move "R-U-F"`,
		"R++":                             `error: no move "R++"`,
		"R2-":                             `error: no move "R2-"`,
		"R.U":                             `error: no move "R.U"`,
		"-R":                              `error: no move "-R"`,
		"R''":                             `error: no move "R''"`,
		"R ' U":                           `error: no move "'"`,
		"{R U}":                           `error: no move "{R"`,
		"R / U":                           `error: "/" is out of place`,
		"R* U":                            `error: "*" is out of place`,
		`R" U"`:                           "error: the quote after",
		`"R U`:                            "error: a quote is not closed",
		"R /* U":                          "error: must end with */",
		"(R U":                            `error: "(" is not closed`,
		"R U]":                            `error: "]" closes no bracket`,
		"[R U)":                           `error: "[" is closed by ")"`,
		"(R, U)":                          "error: out of place in round brackets",
		"(R U) 2":                         "error: a repeat goes right after its bracket",
		"RU^2":                            "error: how much",
		"F: R U":                          "error: needs brackets",
		"R U R', D":                       "error: between runs of moves",
		"[R U, D, F]":                     "error: between runs of moves",
		"[R; U]":                          "error: square brackets hold",
		"[R, U: F]":                       "error: square brackets hold",
		"[R,]":                            "error: is empty",
		`["R", U]`:                        "error: quotes round each move",
		`["R U", "F"]`:                    "error: several sequences",
		`[["R"], ["U"]]`:                  "error: several sequences",
		"(R U)99999999999999999999":       "error: more than 1048576 moves",
		"(((R)1000)1000)1000":             "error: more than 1048576 moves",
		strings.Repeat("((R)9999)0", 200): "error: more than 1048576 moves",
		strings.Repeat("(", 1000):         "error: nested more than 64 deep",
		strings.Repeat("[R,", 40) + "U" + strings.Repeat("]", 40): "error: more than 1048576 moves",
	})
}

func TestMovesThatAreNumbers(t *testing.T) {
	expectMoves(t, puzzle(t, "pancake-5"), BlankWay, map[string]string{
		"(2 3)'":           "3 2",
		"(2 3)2":           "2 3 2 3",
		"(2 3) 2":          "2 3 2",
		"[2, 3, 4]":        "2 3 4",
		`["2", "3"]`:       "2 3",
		"[(2), (3)]":       "2 3 2 3",
		"[2 4, 3]":         "2 4 3 4 2 3",
		"[2: 3]":           "2 3 2",
		"[2, 3]":           "error: could be a list or a commutator",
		"[[2, 3], [4, 5]]": "error: could be lists or commutators",
		"2(3 4)":           "error: could be a move or a repeat",
	})
}

func TestSlidesInEachStyle(t *testing.T) {
	tiles := puzzle(t, "tiles-3x3")
	expectMoves(t, tiles, BlankWay, map[string]string{
		"R D (R D)'": "R D U L",
		"[R: d]":     "R D L",
		"[(R), (D)]": "R D L U",
		"[R, D, R]":  "R D R",
		"[R, R]":     "error: could be a list or a commutator",
		"[R, D]":     "error: could be a list or a commutator",
		"R'":         `error: move 1, "R'", is not possible there`,
	})
	expectMoves(t, tiles, TileWay, map[string]string{"L U": "R D", "[L: U]": "R D L", "R": "error: not possible"})
	expectMoves(t, tiles, TileNumber, map[string]string{
		"1 4 (1 4)'": "R D U L",
		"[1, 4]":     "R D", // Their commutator cannot be made.
		"R":          "error: not a tile's number",
	})
}

func TestAPairThatSolvesTheBoardIsAList(t *testing.T) {
	tiles := puzzle(t, "tiles-3x3")
	moves, err := BlankWay.Read(tiles, model.State{1, 4, 2, 3, 0, 5, 6, 7, 8}, "[U, L]")
	if err != nil || !slices.Equal(moves, []string{"U", "L"}) {
		t.Error(moves, err)
	}
}

func TestAnInverseThatIsOnlyAPower(t *testing.T) {
	expectMoves(t, described(t, oneWay), BlankWay, map[string]string{"(A B)'": "B B B A A A A A"})
	expectMoves(t, described(t, oneWayRing), BlankWay, map[string]string{"F'": "F F F F F"})
}

func TestNamesComeBeforeSigns(t *testing.T) {
	names := strings.NewReplacer(`"A"`, `"R-"`, `"B"`, `"x"`)
	expectMoves(t, described(t, names.Replace(oneWay)), BlankWay, map[string]string{
		"R- (x R-)*2": "R- x R- x R-",
		"(R-)x2":      "error: could be a move or a repeat",
	})
	third := "[[operators]]\nname = \"AB\"\ncycles = [[0, 5]]\n"
	expectMoves(t, described(t, oneWay+third), BlankWay, map[string]string{"AB BA": "AB B A", "ABA": "error: no move"})
}

// expression is a random tree, as text and as what it does. It makes no use of the parser or its inverses.
type expression struct {
	text string
	// apply gives nil if a move is not possible, or if the state is nil.
	apply func(s model.State, backward bool) model.State
}

type grower struct {
	*rand.Rand
	puzzle *model.Puzzle
}

func (g grower) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g grower) move() expression {
	name := g.puzzle.Operators[g.IntN(len(g.puzzle.Operators))].Name
	return expression{name, func(s model.State, backward bool) model.State {
		for _, o := range g.puzzle.Operators {
			if o.Name != name || s == nil {
				continue
			}
			if backward {
				o = o.Inverse()
			}
			if o.Applies(s) {
				return o.Apply(s)
			}
		}
		return nil
	}}
}

func undone(e expression) expression {
	return expression{apply: func(s model.State, backward bool) model.State { return e.apply(s, !backward) }}
}

func product(text string, factors ...expression) expression {
	return expression{text, func(s model.State, backward bool) model.State {
		order := slices.All(factors)
		if backward {
			order = slices.Backward(factors)
		}
		for _, factor := range order {
			s = factor.apply(s, backward)
		}
		return s
	}}
}

func (g grower) tree(depth int) expression {
	if depth == 0 {
		return g.move()
	}
	a := g.tree(g.IntN(depth))
	b := g.tree(depth - 1)
	times := 1 + g.IntN(3)
	repeat := fmt.Sprint(g.pick("", "x", "*", "^", " * "), times)
	switch g.IntN(6) {
	case 0:
		return product(a.text+g.pick(" ", "\t", " /* and */ ")+b.text, a, b)
	case 1:
		return product("("+b.text+")"+repeat, slices.Repeat([]expression{b}, times)...)
	case 2:
		return product("("+b.text+")"+g.pick("'", "’", "^-1"), undone(b))
	case 3:
		return product("("+b.text+")"+repeat+"'", slices.Repeat([]expression{undone(b)}, times)...)
	case 4:
		return product("["+a.text+g.pick(":", " : ")+b.text+"]", a, b, undone(a))
	}
	return product("["+a.text+g.pick(",", ", ")+b.text+"]", a, b, undone(a), undone(b))
}

func TestRandomExpressionsAgainstTheModel(t *testing.T) {
	puzzles := []*model.Puzzle{
		puzzle(t, "cube3"), puzzle(t, "burnt-pancake-6"), puzzle(t, "tiles-5x5"),
		described(t, oneWay), described(t, oneWayRing),
	}
	for _, p := range puzzles {
		g := grower{rand.New(rand.NewPCG(12, 0)), p}
		possible := 0
		for range 300 {
			start := p.Walk(p.Goal, 30, g.Rand)
			tree := g.tree(1 + g.IntN(4))
			text := "(" + tree.text + ")" // A bare [2, 3] may be a list.
			want := tree.apply(start, false)
			var got model.State
			moves, err := BlankWay.Read(p, start, text)
			if err == nil {
				got, _, err = p.Replay(start, moves)
				possible++
			}
			if !slices.Equal(got, want) {
				t.Fatalf("%s, %s from %v: got %v, %v; want %v", p.Name, text, start, got, err, want)
			}
		}
		if possible < 50 {
			t.Errorf("only %d expressions could be made on %s", possible, p.Name)
		}
	}
}

func FuzzMoves(f *testing.F) {
	puzzles := []*model.Puzzle{puzzle(f, "cube2"), puzzle(f, "pancake-5"), puzzle(f, "tiles-3x3")}
	seeds := []string{"[F: [R, U]]2'", `["R", "U'"]`, "2(R U)x3 // end", "(2 3)^-1 [2, 3]", "RD /* a */ (R)'"}
	for _, seed := range seeds {
		for variety := range puzzles {
			f.Add(seed, uint8(variety))
		}
	}
	f.Fuzz(func(t *testing.T, text string, variety uint8) {
		p := puzzles[int(variety)%len(puzzles)]
		moves, err := BlankWay.Read(p, p.Goal, text)
		if err != nil || len(moves) > 10_000 {
			return
		}
		end, _, err := p.Replay(p.Goal, moves)
		testkit.Check(t, err)
		// Where the text can stand in a group, its inverse leads back.
		undo := "((" + text + "\n))'"
		back, err := BlankWay.Read(p, end, undo)
		if p.Notation.Rotations != nil {
			back, err = Board{scramble: text}.ReadAsHeld(p, undo)
		}
		if err != nil || strings.ContainsAny(text, ",;") && p.Name != "cube2" {
			return
		}
		home, _, err := p.Replay(end, back)
		if err != nil || !slices.Equal(home, p.Goal) {
			t.Errorf("%q gives %v, and its inverse %v", text, moves, back)
		}
	})
}
