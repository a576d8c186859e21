package notation

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

// reprinted is the puzzle of a file in testdata, with some changes, as its printed description gives it.
func reprinted(t testing.TB, name string, oldAndNew ...string) *domains.Description {
	text, err := os.ReadFile(filepath.Join("..", "testdata", name))
	testkit.Check(t, err)
	path := filepath.Join(t.TempDir(), name)
	testkit.Check(t, os.WriteFile(path, []byte(testkit.Edit(t, string(text), oldAndNew...)), 0o666))
	return testkit.Parse(t, string(testkit.Load(t, path).TOML()))
}

const (
	beadsAfterF = "6x1 2:2 3 1:1 4 6 5"
	beadsSolved = "6x1 1 2 3 4 5 6"
	blockF      = "ScrambleAlg f\nF\nEnd\n"
	patternF    = `{"BEADS": {"pieces": [1, 2, 0, 3], "orientation": [2, 0, 1, 0]}, "PEGS": {"pieces": [1, 0]}}`
)

func TestWaysForOtherSolversToWriteOnePosition(t *testing.T) {
	spread := strings.NewReplacer("{", "{\n  ", "}", "\n}", ", ", ",\n  ").Replace(patternF)
	for _, scrambles := range []bool{false, true} {
		options := Options{Puzzle: &reprinted(t, "beads.tws").Puzzle, Scrambles: scrambles}
		for _, text := range []string{
			"Scramble a b\nBEADS\n2 3 1 4\n2 0 1 0\nPEGS\n2 1\nEnd",
			"ScrambleState s # from 0\r\nPEGS\r\n1 0\r\n\r\nBEADS\r\n1 2 0 3\r\n2 0 1 ?\r\nEnd",
			"StartState s\nBEADS\n1 2 0 3\n2 0 1 0\nPEGS\n1 0\n0 0\nEnd",
			blockF, "ScrambleAlg f Flip End", "ScrambleAlg case T\n Fv' Idle\n G Fv\nEnd",
			"Slack 0\n\nHTM\nMoveLimits\nEnd\n" + blockF + "Slack 0", patternF, spread, "[" + patternF + "]",
			`{"$schema": "https://example.org/s",` + "\n" + patternF[1:],
		} {
			expect(t, text, options, beadsAfterF)
			expect(t, text+"\n"+text, options, beadsAfterF, beadsAfterF)
		}
		expect(t, "[\n"+spread+",\n"+patternF+", "+patternF+"\n]\n", options, beadsAfterF, beadsAfterF, beadsAfterF)
		expect(t, "Scramble none\nEnd\nScrambleAlg none\nEnd", options, beadsSolved, beadsSolved)
	}
}

func TestFaultyPositionsOfOtherSolversAreRefusedOnceEach(t *testing.T) {
	options := Options{Puzzle: &reprinted(t, "beads.tws").Puzzle}
	untwisted := strings.Replace(patternF, "]},", `], "orientationMod": [1, 0, 0, 1]},`, 1)
	for text, want := range map[string]string{
		"Scramble s\nBEADS\n0 1 2 3\nEnd":             `line 3: "0" is not a number from 1`,
		"ScrambleState s\nBEADS\n1 2 3 4\nEnd":        "line 2: BEADS has no piece 4; here they count from 0",
		"Scramble s\nPEGS\n2 2\nEnd":                  "line 2: PEGS has piece 2 more often",
		"Scramble s\nPINS\n2 1\nEnd":                  `line 2: "PINS" is neither a set nor End`,
		"Scramble s\nBEADS\n3 ? 1 2\nEnd":             "line 2: it is unclear whether ? in BEADS",
		"Scramble s\nBEADS\n? ? 3 4\n? 0 0 0\nEnd":    "line 2: it is unclear whether ? in BEADS",
		"ScrambleAlg s\nF":                            "the ScrambleAlg block has no End",
		"ScrambleAlg s F T\nEnd":                      `"F T" may be moves or part of the name`,
		"ScrambleAlg s\nQ\nEnd":                       `beads has no move "Q"`,
		`{"BEADS": {"pieces": [0, 1, 2, 3]}}`:         "the pattern lacks the orbit PEGS",
		"{\"PEGS\": {\"pieces\": [0, 1]},\n\"X\": 1}": `line 2: "X" is not an orbit`,
		untwisted: "orientationMod leaves open",
	} {
		expect(t, text+"\n"+blockF, options, "1: "+want, beadsAfterF)
	}
	expect(t, blockF+line9, Options{}, "1: a ScrambleAlg block of twsearch or ksolve needs its puzzle", nine)
	expect(t, grid9+patternF+"\n"+grid9, Options{}, nine, "4: a KPuzzle pattern needs its puzzle", nine)
}

func boardsOf(t *testing.T, text string, options Options) (boards []Board) {
	for board, err := range Read("f", strings.NewReader(text), options) {
		testkit.Check(t, err)
		boards = append(boards, board)
	}
	return boards
}

func TestWildcardsInAScrambleLoosenItsGoal(t *testing.T) {
	options := Options{Puzzle: &reprinted(t, "beads.tws").Puzzle}
	for rows, want := range map[string]string{
		"2 1 ?4 ?\n0 0 ? ?": "6x1 2 1 4 3 5 6 to 1 2 ? ? 5 6",
		"2 1 3 4\n? ?2 0 ?": "6x1 2 1:2 3 4 5 6 to 1:? 2:? 3 4:? 5 6",
		"?2 ? 3 4":          "6x1 2 1 3 4 5 6 to ?:0 ?:0 3 4:? 5 6",
	} {
		expect(t, "Scramble s\nBEADS\n"+rows+"\nEnd", options, want)
	}
}

func TestTheSettingsOfAKsolveScrambleFile(t *testing.T) {
	d := reprinted(t, "beads.tws")
	options := Options{Puzzle: &d.Puzzle}
	expect(t, "Slack 2\n"+blockF+blockF+"Slack 0\n"+blockF, options,
		"2: Slack 2, in line 1, is not supported", "5: Slack 2, in line 1, is not supported", beadsAfterF)
	expect(t, "MoveLimits\nF 1\nEnd\n"+blockF, options, "4: MoveLimits, in line 1, is not supported")
	expect(t, "MaxDepth ten\n"+blockF, options, "2: MaxDepth ten, in line 1, needs one number")
	expect(t, "QTM\n1 2 3 4 5 6", options, beadsSolved)

	text := blockF + "QTM\nMaxDepth 7\n" + blockF + "HTM\n" + blockF
	var metrics []string
	var limits []int
	for _, board := range boardsOf(t, text, options) {
		metrics = append(metrics, board.Metric)
		limits = append(limits, board.GiveUp)
	}
	if !slices.Equal(metrics, []string{"", "quarter", ""}) || !slices.Equal(limits, []int{0, 8, 8}) {
		t.Errorf("metrics %q, limits %v", metrics, limits)
	}
	expect(t, text, options, beadsAfterF, "6: QTM, in line 4, asks for --metric quarter", beadsAfterF)
	quarter, err := d.WithMetric("quarter")
	testkit.Check(t, err)
	expect(t, text, Options{Puzzle: &quarter.Puzzle}, beadsAfterF, beadsAfterF, "10: HTM, in line 9, asks for")
}

func TestRandomScramblesAreSolvableAndRepeatable(t *testing.T) {
	p := &reprinted(t, "ring.def").Puzzle
	var notes []string
	options := Options{Puzzle: p, Note: func(note string) { notes = append(notes, note) }}
	text := strings.Repeat("RandomScramble r\nEnd\n", 2)
	got := read(t, text, options)
	if len(got) != 2 || got[0] == got[1] || !slices.Equal(got, read(t, text, options)) {
		t.Fatalf("got %q", got)
	}
	start, err := boardsOf(t, text, options)[0].Start(p)
	testkit.Check(t, err)
	if _, solvable := p.Distances(10_000)[string(start)]; !solvable || !strings.Contains(notes[0], p.Format(start)) {
		t.Errorf("%s, with the note %q", p.Format(start), notes[0])
	}
}

func TestPatternsAsTargets(t *testing.T) {
	p := &reprinted(t, "beads.json").Puzzle
	for beads, want := range map[string]string{
		`[1, 0, 2, 3], "orientation": [0, 2, 0, 0]`:    "2 1:2 3 4 5+6 5+6",
		`[0, 0, 2, 2], "orientationMod": [1, 1, 0, 0]`: "1+2:? 1+2:? 3+4 3+4 5+6 5+6",
		"[0, 0, 1, 1]": "1+2 1+2 3+4 3+4 5+6 5+6",
		"[0, 1, 0, 3]": "1+3 2 1+3 4 5+6 5+6",
		"[1, 0, 2, 2]": "it is unclear whether 1 in BEADS",
		"[2, 2, 0, 0]": "it is unclear whether 2 in BEADS",
		`[0, 0, 2, 3], "orientationMod": [1, 0, 0, 0]`: "in BEADS, the orientation must matter alike",
	} {
		text := `{"PEGS": {"pieces": [0, 0]},` + "\n" + `"BEADS": {"pieces": ` + beads + "}}"
		target, err := patternTarget([]byte(text), p)
		got := strings.Join(p.TargetWords(target), " ")
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s gave %s, want %s", beads, got, want)
		}
	}
}

func TestAStartMayMergeThePiecesThatItsTargetDoes(t *testing.T) {
	const mask = `{"BEADS": {"pieces": [0, 0, 2, 2]}, "PEGS": {"pieces": [0, 1]}}`
	start := strings.Replace(mask, "0, 0, 2, 2", "2, 0, 2, 0", 1)
	p := &reprinted(t, "beads.json").Puzzle
	expect(t, start, Options{Puzzle: p}, "1: BEADS has piece 2 more often")
	target, err := patternTarget([]byte(mask), p)
	testkit.Check(t, err)
	p.Targets = []model.Target{target}
	expect(t, start, Options{Puzzle: p}, "6x1 3 1 4 2 5 6")
}

func TestBoardsInTheNamesOfTheirPieces(t *testing.T) {
	tiles := Options{Puzzle: &reprinted(t, "tiles.psvn").Puzzle}
	for _, text := range []string{"2 red gap 4 5 3", "2,RED,Gap,4,5,3", "2 red gap\n4 5 3", "2 1 0 4 5 3"} {
		expect(t, text, tiles, "3x2 2 1 0 4 5 3")
	}

	// Here 2 is the blank, so that 0 is piece 3.
	path := filepath.Join(t.TempDir(), "f.psvn")
	testkit.Check(t, os.WriteFile(path, []byte("3 3 3 3  2 X - => X 2 -  A B C => B C A  GOAL 0 1 2"), 0o666))
	numerals := Options{Puzzle: &testkit.Load(t, path).Puzzle}
	expect(t, "2 0 1\n0 3 1", numerals, "3x1 0 3 1", "3x1 0 3 1")

	// Illegal makes the last bead the blank.
	banned := Options{Puzzle: &reprinted(t, "beads.tws", "Move Idle\nEnd", "Illegal BEADS 1 4").Puzzle}
	for _, text := range []string{"1 4:2 2 3 6 5", "Scramble s\nBEADS\n1 4 2 3\n0 2 0 0\nPEGS\n2 1\nEnd"} {
		expect(t, text, banned, "6x1 1 0:2 2 3 6 5")
	}
}

func FuzzSolverFiles(f *testing.F) {
	f.Add("QTM\nMaxDepth 3\nScramble s\nBEADS\n2 1 ?4 ?\n0 0 ? ?\nEnd\nRandomScramble r\nEnd\n"+blockF, uint8(0))
	f.Add("[\n"+patternF+",\n"+patternF+"]", uint8(1))
	f.Add(`{"BEADS": {"pieces": [0, 0, 2, 2], "orientationMod": [1, 1, 0, 0]}, "PEGS": {"pieces": [0, 1]}}`, uint8(2))
	f.Add("2 red gap\n4 5 3", uint8(4))
	puzzles := []*domains.Description{
		reprinted(f, "beads.tws"), reprinted(f, "beads.tws", "Move Idle\nEnd", "Illegal BEADS 1 4"),
		reprinted(f, "tiles.psvn"),
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		p := &puzzles[int(choice/2)%len(puzzles)].Puzzle
		if target, err := patternTarget([]byte(text), p); err == nil {
			testkit.Check(t, p.CheckTarget(target))
		}
		for board, err := range Read("f", strings.NewReader(text), Options{Puzzle: p, Scrambles: choice%2 == 1}) {
			if err != nil {
				break
			}
			if start, err := board.Start(p); err == nil {
				testkit.Check(t, p.Check(start))
			}
		}
	})
}
