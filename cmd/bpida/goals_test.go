package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

const (
	hardest8   = "8 6 7 2 5 4 3 0 1"
	firstRow   = "1 2 3 / ? ? ? / ? ? ?"
	usualGoals = "# any of these\nblank-last\n\n1 2 3 / 8 _ 4 / 7 6 5\n012345678\n"
)

// The costs are those of a breadth-first search by another program.
func TestGoalsAsUsersWriteThem(t *testing.T) {
	usual := writeFile(t, "goals", usualGoals)
	for _, c := range []struct {
		board string
		flags []string
		want  int
	}{
		{hardest8, []string{"--goal", firstRow}, 21},
		{hardest8, []string{"--goal", firstRow, "--heuristic=pdb", "--algorithm=sequential"}, 21},
		{hardest8, []string{"--goal=123??????", "--heuristic=fit-1MiB"}, 21},
		{hardest8, []string{"--goal", "1 2 3 4 5 6 7 8 ?"}, 31},
		{hardest8, []string{"--goal", "8 ? ? ? ? ? ? ? ?"}, 0},
		{hardest8, []string{"--goals", usual}, 27},
		{"R", []string{"--domain=cube3", "--scrambles", "--goal", "U F"}, 3},
	} {
		got := answers(t, ok(t, c.board, append([]string{"solve", "--json", "--isa=go"}, c.flags...)...))
		if got[0].Status != "solved" || got[0].Cost != c.want {
			t.Errorf("%v: %+v, want cost %d", c.flags, got[0], c.want)
		}
	}
}

func TestASolutionThatMeetsTwoGoalsIsListedOnce(t *testing.T) {
	goals := writeFile(t, "goals", "1 2 ? ?\n1 ? 3 ?\n? ? 3 4\n")
	out := ok(t, "3 2 1 4", "solve", "--json", "--isa=go", "--all", "--domain=pancake-4", "--goals", goals)
	got := answers(t, out)[0]
	if got.Solutions != 1 || fmt.Sprint(got.AllMoves) != "[[3]]" {
		t.Errorf("%+v", got)
	}
}

func TestCheckAndDescribeTakeTheSameGoalsAsSolve(t *testing.T) {
	goals := writeFile(t, "goals", firstRow+"\nsnail\n")
	described := writeFile(t, "goals.toml", ok(t, "", "describe", "tiles-3x3", "--goals", goals))
	boards := ok(t, "", "random", described, "--count=6", "--seed=1")
	solved := writeFile(t, "answers", ok(t, boards, "solve", "--json", "--isa=go", "--domain", described))
	out := ok(t, boards, "check", "--isa=go", "--goals", goals, "--solutions", solved)
	if strings.Count(out, ", optimal") != 6 {
		t.Error(out)
	}
	const near = "1 2 _ 4 5 3 6 7 8"
	for solution, want := range map[string]string{"D L": "1 move", "L": "not at the goal"} {
		o := bpida(t, near, "check", "--isa=go", "--goal", firstRow, "--solution", solution)
		if o.status != exitFailure || !strings.Contains(o.stdout, want) {
			t.Errorf("%s: %+v", solution, o)
		}
	}
	ok(t, "", "verify", described, "--isa=go", "--boards=4", "--nodes=5000")
	ok(t, hardest8, "bench", "--goal", firstRow, "--isa=go", "--repeat=1")
}

func TestFaultyGoals(t *testing.T) {
	file := func(text string) string { return "--goals=" + writeFile(t, "goals", text) }
	for want, flags := range map[string][]string{
		"goals:2: the goal does not fit tiles-3x3": {file("snail\n1 2 ?\n")},
		"has no goal":               {file("# nothing\n")},
		"more than 1024 goals":      {file(strings.Repeat("snail\n", 1025))},
		"no such file":              {"--goals", filepath.Join(t.TempDir(), "none")},
		"not both":                  {file("snail"), "--goal=snail"},
		"which --goals reads":       {"--goal", writeFile(t, "goal.json", "snail")},
		"wanted in more cells":      {"--goal", "1 1 ? ? ? ? ? ? ?"},
		`tiles-3x3 has no move "Q"`: {"--goal", "R Q"},
		"8 numbers for 9 cells":     {"--goal", "1 2 3 4 5 6 7 0"},
	} {
		o := bpida(t, hardest8, append([]string{"solve", "--domain=tiles-3x3"}, flags...)...)
		if o.status != exitUsage || !strings.Contains(o.stderr, want) {
			t.Errorf("%v: %+v, want %s", flags, o, want)
		}
	}
	o := bpida(t, hardest8, "bench", file(usualGoals))
	if o.status != exitUsage || !strings.Contains(o.stderr, "3 goals") {
		t.Errorf("%+v", o)
	}
}

func TestAGoalThatIsBothABoardAndMovesSaysWhichItIs(t *testing.T) {
	for goal, want := range map[string]string{"3 2 1": "is read as a board", "3 2": "is read as moves"} {
		o := bpida(t, "2", "solve", "--isa=go", "--domain=burnt-pancake-3", "--scrambles", "--goal", goal)
		if o.status != 0 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v", goal, o)
		}
	}
}

func TestACheckpointKeepsTheSearchForEachGoal(t *testing.T) {
	goals := writeFile(t, "goals", "blank-first\n1 2 3 4 5 6 7 8 9 10 11 12 13 15 14 0\n")
	flags := []string{"solve", "--json", "--count", "--heuristic=manhattan", "--prune=parent", "--goals", goals}
	want := answers(t, ok(t, korf2, flags...))[0]
	flags = append(flags, "--checkpoint", filepath.Join(t.TempDir(), "saved"), "--timeout=15ms")
	var got answer
	testkit.Eventually(t, "the end of the search", func() bool {
		got = answers(t, bpida(t, korf2, flags...).stdout)[0]
		return got.Status != "stopped" || got.LowerBound > want.Cost
	})
	if got.Cost != want.Cost || got.Solutions != want.Solutions || !slices.Equal(got.Iterations, want.Iterations) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAClusterSearchesForSeveralGoals(t *testing.T) {
	s := newSite(t)
	s.worker("--isa=go")
	goals := writeFile(t, "goals", firstRow+"\nblank-last\n")
	got := answers(t, ok(t, hardest8, "solve", "--json", "--cluster", s.URL(), "--goals", goals))[0]
	if got.Cost != 21 || got.Backend != "cluster" {
		t.Errorf("%+v", got)
	}
}

func TestRepeatedGoalsAndMovesAreNotDroppedInSilence(t *testing.T) {
	goals := writeFile(t, "goals", usualGoals)
	for _, c := range []struct {
		flags  []string
		status int
		said   string
	}{
		{[]string{"--only", "L,R", "-only=U,D"}, exitUsage, "give --only once"},
		{[]string{"--goals", goals, "--goals", goals}, exitUsage, "give --goals once"},
		{[]string{"--goal=snail", "--goal", "blank-last"}, 0, "only the last --goal counts"},
	} {
		o := bpida(t, hardest8, append([]string{"solve"}, c.flags...)...)
		if o.status != c.status || !strings.Contains(o.stderr, c.said) {
			t.Errorf("%v: %+v", c.flags, o)
		}
	}
}

func TestOnlyTakesMovesAsCubersListThem(t *testing.T) {
	for list, plain := range map[string]string{"<R,U>": "R,U", "R+,U-": "R,U'"} {
		if ok(t, "", "describe", "cube2", "--only", list) != ok(t, "", "describe", "cube2", "--only", plain) {
			t.Errorf("%s is not %s", list, plain)
		}
	}
}

func TestAPartialGoalCountsPiecesAsTheBoardDoes(t *testing.T) {
	const boards = "2 1 0 3 4\n3 2 1 4 5\n"
	for goal, want := range map[string][2]int{
		"? ? ? ? 4":       {0, 2},
		"? ? ? 4 5":       {0, 0},
		"0+1 0+1 ? ? ?":   {1, 1},
		"1+2 1+2 ? ? 4:?": {0, 3},
	} {
		got := answers(t, ok(t, boards, "solve", "--json", "--isa=go", "--domain=pancake-5", "--goal", goal))
		if costs := [2]int{got[0].Cost, got[1].Cost}; costs != want {
			t.Errorf("%s: costs %v, want %v", goal, costs, want)
		}
	}
}

func TestAGoalInAnotherShapeGetsANote(t *testing.T) {
	for goal, noted := range map[string]bool{"1 ?/3 ?/? ?": true, "1 ? 3/? ? ?": false, "1 ? 3 ? ? ?": false} {
		o := bpida(t, "1 2 3/4 5 0", "solve", "--isa=go", "--goal", goal)
		if o.status != 0 || strings.Contains(o.stderr, "--goal has 3 rows and tiles-3x2 has 2") != noted {
			t.Errorf("%s: %+v", goal, o)
		}
	}
}

// With few moves there are many orbits, and a set may have its pieces in other ones than the puzzle's goal has.
func TestAGoalWithASetServesBoardsWithPiecesInAnyOrbit(t *testing.T) {
	for _, goal := range []string{"1+2 ? ? ? ?", "1+2+4 ? ? 1+2+4 ?", "2+5 3+4 ? ? ?"} {
		d, err := testkit.Load(t, "pancake-5").WithOnly("2", "3")
		testkit.Check(t, err)
		p := &testkit.WithGoals(t, d, goal).Puzzle
		_, starts := testkit.Dijkstra(&testkit.Load(t, "pancake-5").Puzzle)
		var boards string
		for _, start := range starts {
			boards += p.Format(start) + "\n"
		}
		solve := []string{"solve", "--json", "--isa=go", "--count", "--domain=pancake-5", "--only=2,3", "--goal", goal}
		for i, got := range answers(t, ok(t, boards, solve...)) {
			want, _ := testkit.Forward(p, starts[i], len(starts))
			if got.Status == "unsolvable" {
				got.Cost = -1
			}
			if got.Cost != want.Cost || got.Solutions != want.Solutions {
				t.Errorf("%v for %s: %+v, want %+v", starts[i], goal, got, want)
			}
		}
	}
}
