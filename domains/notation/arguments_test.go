package notation

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

func readArguments(t *testing.T, options Options, arguments ...string) (got []string, err error) {
	t.Helper()
	options.Arguments = true
	input, err := Open(arguments, strings.NewReader(""), options)
	if err != nil {
		return nil, err
	}
	for board, err := range input {
		testkit.Check(t, err)
		text, err := summarise(board, options.Puzzle)
		if err != nil {
			text = board.Place.String() + ": " + err.Error()
		}
		got = append(got, text)
	}
	return got, nil
}

func TestPositionsAsArguments(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Check(t, os.WriteFile("0 1 2 3", []byte(line9), 0o600))
	slides := Options{Puzzle: puzzle(t, "tiles-2x2"), Scrambles: true}
	for _, c := range []struct {
		options         Options
		arguments, want []string
	}{
		{Options{}, []string{line9, "867254301", "867/254/3_1"}, []string{nine, nine, nine}},
		{Options{}, []string{"[8,6,7,2,5,4,3,0,1]"}, []string{nine}},
		{Options{}, strings.Fields("8 6 7 / 2 5 4 / 3 - 1"), []string{nine}},
		{Options{}, strings.Fields("8, 6, 7, 2, 5, 4, 3, -1, 1"), []string{nine}},
		{Options{}, []string{"8 6 7", "2 5 4", "3 0 1"}, []string{nine}},
		{Options{}, []string{"1 0 2 3", "0 1 2 3"}, []string{"2x2 1 0 2 3", nine}},
		{Options{}, []string{line9[:17], "8 6 7 2 5 4 3 0 7"}, []string{nine, "argument:2: tile 7 appears twice"}},
		{Options{}, []string{"R U R'"}, []string{"argument:1: this looks like moves"}},
		{slides, []string{"R D", "RD", "R D Q"}, []string{"2x2 1 3 2 0", "2x2 1 3 2 0", "argument:3: "}},
		{slides, []string{"R", "D"}, []string{"2x2 1 3 2 0"}},
	} {
		got, err := readArguments(t, c.options, c.arguments...)
		if err != nil || !slices.EqualFunc(got, c.want, strings.HasPrefix) {
			t.Errorf("%q: %q, %v", c.arguments, got, err)
		}
	}
}

func TestAMistypedNameIsNoPosition(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Check(t, os.WriteFile("1", []byte(line9), 0o600))
	for _, options := range []Options{{}, {Puzzle: puzzle(t, "tiles-3x3"), Scrambles: true}} {
		for _, name := range []string{
			"boards", "korf100.txt", "20240516", "2024/05/16", "my boards", "run 1 2 3", "1 0 2 3.txt", "sets/1/0/2/3",
			"7", "dull", "R.txt", "",
		} {
			if got, err := readArguments(t, options, name); !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("%q: %q, %v", name, got, err)
			}
		}
	}
	for _, names := range []string{"1 0 2 3", "7 8"} {
		if got, err := readArguments(t, Options{}, strings.Fields(names)...); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%q: %q, %v", names, got, err)
		}
	}
	if _, err := Open([]string{line9}, nil, Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Error("a board was taken for a path without leave:", err)
	}
}

func TestMovesGetTheirFlagSuggested(t *testing.T) {
	for name, texts := range map[string][]string{
		"cube3":     {"R", "R2", "R U2 f", "1. F'", "R+ U-", "x y", "Rw"},
		"pancake-5": {"3 2", "2 3 2 5 4", "5", "2, 3, 4"},
		"tiles-3x3": {"R", "rdl", "up"},
	} {
		options := Options{Puzzle: puzzle(t, name)}
		for _, text := range texts {
			said := slices.Concat(read(t, text, options), notesOf(t, text, options))
			if !strings.Contains(strings.Join(said, "\n"), "--scrambles") {
				t.Errorf("%s %q: %q", name, text, said)
			}
		}
	}
	if _, err := readArguments(t, Options{}, "R", "U"); err == nil || !strings.Contains(err.Error(), "--scrambles") {
		t.Error(err)
	}
}

func TestABoardNearBlankLastIsNotedOnce(t *testing.T) {
	const near = "1 2 3 4 5 6 7 0 8\n"
	assumed := Options{GoalAssumed: true}
	expectNotes(t, line9+near+near, assumed, "stdin:2: this board is far nearer to blank-last")
	expectNotes(t, "1 2 3 4/5 6 7 8/9 10 0 11/13 14 15 12", assumed, "(Manhattan distance 2 against")
	expectNotes(t, near, Options{})
	expectNotes(t, "2 1 3 4 5 6 7 8 0\n1 0 2 3 4 5 6 7 8\n", assumed)
}

func TestRandomBoardsAreSeldomNearBlankLast(t *testing.T) {
	const boards = 2000
	random := rand.New(rand.NewPCG(18, 3))
	limits := map[string]int{"tiles-3x3": boards / 100, "tiles-4x4": boards / 200, "tiles-5x5": boards / 200}
	for name, most := range limits {
		last, err := WithGoal(puzzle(t, name), "blank-last")
		testkit.Check(t, err)
		verdict := last.Solvability()
		noted := 0
		for range boards {
			tiles := random.Perm(last.Cells())
			state, err := last.NewState(tiles, nil)
			testkit.Check(t, err)
			if reachesBlankLast(tiles, last.Width) != (verdict(state) == model.Solvable) {
				t.Fatal("the model differs on whether blank-last can be reached from", tiles)
			}
			if (Options{}).noteIfNearer(Board{words: numberWords(tiles)}) {
				noted++
			}
		}
		if noted > most {
			t.Errorf("%s: %d of %d random boards were noted", name, noted, boards)
		}
	}
}
