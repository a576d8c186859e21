package domains_test

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

func sampleText(t testing.TB, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	testkit.Check(t, err)
	return string(text)
}

// loadText loads a text as the file of that name in a folder.
func loadText(t *testing.T, dir, name, text string) (*domains.Description, error) {
	path := filepath.Join(dir, name)
	testkit.Check(t, os.WriteFile(path, []byte(text), 0o666))
	return domains.Load(path)
}

// imported loads a text that must be sound.
func imported(t *testing.T, name, text string) *domains.Description {
	t.Helper()
	d, err := loadText(t, t.TempDir(), name, text)
	testkit.Check(t, err)
	checkRoundTrip(t, d)
	return d
}

// sample loads a file of testdata, with some changes.
func sample(t *testing.T, name string, oldAndNew ...string) *domains.Description {
	t.Helper()
	return imported(t, name, testkit.Edit(t, sampleText(t, name), oldAndNew...))
}

// made writes what an operator or an extra makes of the goal.
func made(p *model.Puzzle, name string) string {
	for _, o := range slices.Concat(p.Operators, p.Notation.Extras) {
		if o.Name == name && o.Applies(p.Goal) {
			return p.Format(o.Apply(p.Goal))
		}
	}
	return "no such move"
}

func goalLines(p *model.Puzzle) (lines []string) {
	for _, target := range p.Targets {
		lines = append(lines, strings.Join(p.TargetWords(target), " "))
	}
	return lines
}

// layerSizes counts the states at each of the first so many distances from the goal.
func layerSizes(p *model.Puzzle, layers int) (sizes []int) {
	for _, layer := range p.Layers() {
		sizes = append(sizes, len(layer))
		if len(sizes) == layers {
			break
		}
	}
	return sizes
}

func wantNote(t *testing.T, d *domains.Description, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(d.Notes(), "\n"), text) {
		t.Errorf("no note has %q: %q", text, d.Notes())
	}
}

func TestOnePuzzleForTwsearchAndAsAKPuzzle(t *testing.T) {
	for _, name := range []string{"beads.tws", "beads.json"} {
		d := sample(t, name)
		p := &d.Puzzle
		for move, want := range map[string]string{
			"F": "2:2 3 1:1 4 6 5", "T": "2:1 1 3 4 5 6", "G": "1 3:2 4 2:1 6 5", "G'": "1 4:2 2:1 3 6 5",
			"Fv": "2 3 4 1 5 6", "Idle": "1 2 3 4 5 6",
		} {
			if got := made(p, move); got != want {
				t.Errorf("%s: %s makes %s, want %s", name, move, got, want)
			}
		}
		if len(p.Operators) != 15 || len(p.Notation.Extras) != 2 {
			t.Errorf("%s: %d operators and %d extras", name, len(p.Operators), len(p.Notation.Extras))
		}
		if want := []model.Alias{{Name: "Flip", Moves: []string{"F"}}}; !reflect.DeepEqual(p.Notation.Aliases, want) {
			t.Errorf("%s: the aliases are %v", name, p.Notation.Aliases)
		}
		if got := goalLines(p); !slices.Equal(got, []string{"1 2 3 4:? 5 6"}) {
			t.Errorf("%s: the goals are %q", name, got)
		}
		wantNote(t, d, "which only scrambles may use: Fv")
	}
	wantNote(t, sample(t, "beads.json"), "beads.json:12: the file gives no metric, so any power of F T G is one move")
}

func TestTheOlderFormsOfAKPuzzle(t *testing.T) {
	const today = `{"orbits": [{"orbitName": "A", "numPieces": 3, "numOrientations": 4}],
		"defaultPattern": {"A": {"pieces": [0, 0, 4], "orientation": [0, 0, 3], "orientationMod": [0, 0, 2]}},
		"moves": {"M": {"A": {"permutation": [1, 2, 0], "orientationDelta": [0, 0, 1]}}},
		"derivedMoves": {"N": "(M2 M')5'"}}`
	p := &imported(t, "k.json", today).Puzzle
	if got := goalLines(p); !slices.Equal(got, []string{"1 1 5:1%2"}) || p.Notation.Aliases[0].Moves[0] != "M5'" {
		t.Errorf("the goals are %q, and the aliases %v", got, p.Notation.Aliases)
	}
	older := testkit.Edit(t, today, `[{"orbitName": "A",`, `{"A": {`, "4}],", "4}},", "orientationDelta", "orientation",
		"defaultPattern", "startStateData", "derivedMoves", "experimentalDerivedMoves")
	oldest := testkit.Edit(t, older, "startStateData", "startPieces", "numOrientations", "orientations",
		`"pieces"`, `"permutation"`)
	for _, text := range []string{older, oldest} {
		if other := &imported(t, "k.json", text).Puzzle; !reflect.DeepEqual(other, p) {
			t.Errorf("%s\ngives %v", text, other)
		}
	}
}

func TestKsolveHasNoRotations(t *testing.T) {
	d := sample(t, "ring.def")
	// The beads can be in any order, and as many of them flipped as its parity allows.
	if states := len(d.Puzzle.Distances(10_000)); states != 120*16 {
		t.Errorf("%d states", states)
	}
	wantNote(t, d, "ring.def:11: as in ksolve, x is a move")
	wantNote(t, d, "ring.def:25: as in ksolve+, Ignore by itself ignores nothing")
	wantNote(t, d, "ring.def:30: as in ksolve+, ParallelMoves is passed over")
}

func TestATitleInACodePage(t *testing.T) {
	d := sample(t, "ring.def", "A ring", "K\xe5re's ring")
	if !reflect.DeepEqual(d.Puzzle, sample(t, "ring.def").Puzzle) {
		t.Errorf("got %v", d.Puzzle)
	}
	wantNote(t, d, "is read as Windows-1252")
}

func TestOnlyTakesAnAliasForABaseMove(t *testing.T) {
	d, err := sample(t, "beads.json", `"Flip": "F"`, `"Flip": "F'"`).WithOnly("Flip")
	testkit.Check(t, err)
	if got := len(d.Puzzle.Operators); got != 5 {
		t.Errorf("%d powers of a move of order 6", got)
	}
}

const banned = `Set A 5 1
Set B 1 1
Solved
End
Move R
A
2 3 4 1 5
End
Move S
A
2 1 3 4 5
End
`

// legalDistances is a search over the puzzle without guards that drops each state with a piece in a cell.
func legalDistances(p *model.Puzzle, piece uint8, cell int) map[string]int {
	distances := map[string]int{string(p.Goal): 0}
	for queue := []model.State{p.Goal}; len(queue) > 0; queue = queue[1:] {
		for _, o := range p.Operators {
			next := o.Apply(queue[0])
			if _, seen := distances[string(next)]; !seen && next[cell] != piece {
				distances[string(next)] = distances[string(queue[0])] + 1
				queue = append(queue, next)
			}
		}
	}
	return distances
}

func TestIllegal(t *testing.T) {
	free := imported(t, "f.tws", banned)
	harmless := imported(t, "f.tws", banned+"Illegal A 5 1 2\nIllegal A 1 5")
	if !reflect.DeepEqual(harmless.Puzzle, free.Puzzle) {
		t.Errorf("bans that never hold made %v", harmless.Puzzle)
	}
	wantNote(t, harmless, "f.tws:13: Illegal changes nothing")

	want := legalDistances(&free.Puzzle, 4, 1)
	got := imported(t, "f.tws", banned+"Illegal A 5 1\nIllegal A 2 4").Puzzle.Distances(100)
	if len(got) != 18 || len(want) != 18 {
		t.Errorf("%d and %d states", len(got), len(want))
	}
	for state, distance := range want {
		if other, found := got[strings.Replace(state, "\x04", "\x00", 1)]; !found || other != distance {
			t.Errorf("%v is at %d, want %d", []byte(state), other, distance)
		}
	}
}

func TestSlidingTilesInPSVN(t *testing.T) {
	p := &sample(t, "tiles.psvn").Puzzle
	tiles, err := testkit.Load(t, "tiles-3x2").WithGoal(model.InOrder(6, 5))
	testkit.Check(t, err)
	if !reflect.DeepEqual(p.Distances(1000), tiles.Puzzle.Distances(1000)) || p.Width != 3 {
		t.Errorf("the puzzle is not tiles-3x2: %v", p)
	}
	if names := p.Notation.PieceNames; !slices.Equal(names, []string{"gap", "red"}) {
		t.Errorf("the names are %q", names)
	}
	if got := made(p, "down"); got != "1 2 0 4 5 3" {
		t.Errorf("down makes %s", got)
	}
}

func TestRulesAndGoalsInPSVN(t *testing.T) {
	const rules = `4 4N 4n 4N 4N
		A B - - => B A - - LABEL swap COST 3
		C A B - => A B +C - LABEL swap
		- - A B => - - B A
		+1 - - - => - - - -
		`
	d := imported(t, "f.psvn", rules+"GOAL 2 1 - X GOAL 1 2 3 4")
	p := &d.Puzzle
	for move, want := range map[string]string{"swap": "2 1 3 4", "swap.2": "2 3 1 4", "rule_3": "1 2 4 3"} {
		if got := made(p, move); got != want {
			t.Errorf("%s makes %s, want %s", move, got, want)
		}
	}
	if got := goalLines(p); !slices.Equal(got, []string{"2 1 ? ?", "1 2 3 4"}) || p.Operators[0].Cost != 3 {
		t.Errorf("the goals are %q, and the operators %v", got, p.Operators)
	}
	wantNote(t, d, "f.psvn:3: the rule is called swap.2")
	wantNote(t, d, "f.psvn:5: the rule changes nothing")
	wantNote(t, imported(t, "f.psvn", rules+"GOAL - 4 - 2"), "a state is taken to have the values 1 4 3 2")

	mixed := imported(t, "f.psvn", "3 3 3 3  2 X - => X 2 -  X 2 - => 2 X -  A B C => B C A  GOAL 0 1 2")
	if p := &mixed.Puzzle; p.Format(p.Goal) != "3 1 0" || len(p.Distances(10)) != 6 {
		t.Errorf("with 2 for the blank: %v", p)
	}
}

func TestWhatADefinitionCannotHave(t *testing.T) {
	const lastRule = "=> - - gap - - X label down cost 1"
	dir := t.TempDir()
	for _, c := range []struct{ file, old, new, want string }{
		{"ring.def", "Ignore", "Block", "25:1: Block is not supported: it bandages"},
		{"ring.def", "ParallelMoves", "ForbiddenPairs", "30:1: ForbiddenPairs is not supported"},
		{"ring.def", "ParallelMoves", "ForbiddenGroups", "30:1: ForbiddenGroups is not supported"},
		{"ring.def", "ParallelMoves", "MoveLimits", "30:1: MoveLimits is not supported"},
		{"ring.def", "Move S", "Move x2", `19:6: "x2" already names a move`},
		{"beads.tws", "0 1 2 3", "0 1 3 3", "7:1: in BEADS, the orientation must matter alike"},
		{"beads.tws", "0 1 2 3", "0 1 2 ?", "7:1: the wildcard ? is not for the solved pieces"},
		{"beads.tws", "Fv F Fv'", "Fv  H", `12:20: there is no move "H"`},
		{"beads.tws", "Fv F Fv'", "Fv G2", `12:19: "G" is defined by itself`},
		{"beads.tws", "MoveAlias Flip", "MoveAlias T", `13:11: "T" already names a move`},
		{"beads.tws", "1 0 2 3", "1 4 2 3", "24:1: a move must list 0 to 3 once each"},
		{"beads.tws", "Move Idle\nEnd", "Illegal BEADS 1 2 3", "34:1: Illegal is not supported for several pieces"},
		{"beads.tws", "Move Idle\nEnd", "Illegal BEADS 1 1", "34:1: Illegal forbids the solved state"},
		{"beads.tws", "Move Idle\nEnd", "Illegal BEADS 1 5", "34:17: BEADS has no piece 5"},
		{"beads.json", `"name"`, `"bandages"`, `2:3: "bandages" is not supported`},
		{"beads.json", `"name"`, `"moves"`, `11:3: the key "moves" is given twice`},
		{"beads.json", `"orbits"`, `"EDGES"`, "1:1: this is no KPuzzle definition"},
		{"beads.json", "[0, 0, 0, 1]", "[0, 0, 0, 2]", "8:96: an orientationMod of 2 does not divide"},
		{"beads.json", "[1, 2, 0, 3]", "[1, 2, 1, 3]", "13:39: the permutation has 1 twice"},
		{"beads.json", "[1, 2, 0, 3]", "[1, 2, 0]", "13:17: permutation must list 4 numbers"},
		{"beads.json", `"T": {"BEADS"`, `"T": {"BEDS"`, `16:11: "BEDS" is not an orbit; the puzzle has BEADS, PEGS`},
		{"beads.json", "[Fv: Flip]", "[Fv: Flip", `19:39: "[" is not closed by "]"`},
		{"beads.json", `F2]"}`, `F2]"},`, "20:1: this is not JSON"},
		{"tiles.psvn", "cost 1", "cost 0", "20:34: COST 0 is not supported"},
		{"tiles.psvn", "- - x - - GAP", "- x x - - GAP", "19:5: a test of equality is not supported"},
		{"tiles.psvn", "- - x - - GAP", "- 2 x - - GAP", "19:3: a test for 2 beside one for gap is not supported"},
		{"tiles.psvn", "- - x - - GAP", "- - x - GAP", "20:1: the rule's left side has 5 entries"},
		{"tiles.psvn", lastRule, "=> - - gap - - Y", "20:16: the variable Y is only on the right"},
		{"tiles.psvn", lastRule, "=> - - gap - - 2", "20:16: setting a variable to 2 is not supported"},
		{"tiles.psvn", lastRule, "=> - - gap - X X", "20:16: copying the value of variable 3 is not supported"},
		{"tiles.psvn", "GOAL", "X gap - - - - => gap X - - - - GOAL", "22:1: the slide from cell 1 to 0"},
		{"tiles.psvn", "GOAL red 2", "GOAL red gap", "22:1: rules test for gap, and the GOAL has it 2 times"},
		{"tiles.psvn", "GOAL red 2", "GOAL red 7", "22:10: 7 is not in its variable's domain"},
		{"tiles.psvn", "GOAL red 2 3", "GOAL red red -", "22:1: no GOAL tells which values a state has"},
		{"tiles.psvn", "GOAL red 2", "GOAL red 2 3 4 5 gap GOAL 2 2", "22:22: goals with different values"},
	} {
		_, err := loadText(t, dir, c.file, testkit.Edit(t, sampleText(t, c.file), c.old, c.new))
		if !isOutcome(err, c.file+":"+c.want) {
			t.Errorf("%s with %q: got %v, want %s", c.file, c.new, err, c.want)
		}
	}
}

func TestADescriptionInTOMLMayHaveAnyExtension(t *testing.T) {
	pancakes := testkit.Load(t, "pancake-4")
	if d := imported(t, "f.def", string(pancakes.TOML())); !reflect.DeepEqual(d.Puzzle, pancakes.Puzzle) {
		t.Errorf("got %v", d.Puzzle)
	}
}

func TestPublishedDefinitions(t *testing.T) {
	pocket := []int{1, 9, 54, 321, 1847, 9992}
	for name, want := range map[string][]int{
		"def/2x2x2.def":                         pocket,
		"kpuzzle/2x2x2.kpuzzle.json U F R":      pocket,
		"def/3x3x3_MU.def":                      {1, 6, 18, 54, 161, 472, 1346, 3523},
		"kpuzzle/3x3x3-centerless.kpuzzle.json": {1, 18, 243, 3240},
		"psvn/pancake9.psvn":                    {1, 8, 56, 391, 2278, 10666},
		"psvn/sliding_tile3x3.psvn":             {1, 2, 4, 8, 16, 20, 39, 62, 116},
	} {
		words := strings.Fields(name)
		d := testkit.Load(t, testkit.Shared(t, "data/formats/"+words[0]))
		if len(words) > 1 {
			var err error
			d, err = d.WithOnly(words[1:]...)
			testkit.Check(t, err)
		}
		if got := layerSizes(&d.Puzzle, len(want)); !slices.Equal(got, want) {
			t.Errorf("%s has layers of %v, want %v", name, got, want)
		}
	}
}

func fuzzFormat(f *testing.F, name string, more ...string) {
	for _, text := range append(more, sampleText(f, name)) {
		f.Add(text)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		d, err := loadText(t, dir, name, text)
		accepted(t, d, err)
		if isOutcome(err, "as a description, this is refused") {
			t.Errorf("a fault that was found too late to have a place: %v", err)
		}
	})
}

func FuzzKsolve(f *testing.F) {
	fuzzFormat(f, "ring.def", sampleText(f, "beads.tws"), banned+"Illegal A 2 4")
}

func FuzzKPuzzle(f *testing.F) { fuzzFormat(f, "beads.json") }

func FuzzPSVN(f *testing.F) {
	fuzzFormat(f, "tiles.psvn", "3 3 3 3 2 X - => X 2 - A B C => B C A COST 2 GOAL 0 1 2 GOAL 1 - -")
}
