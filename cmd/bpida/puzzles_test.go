package main

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func checkLengths(t *testing.T, name string, flags ...string) []answer {
	t.Helper()
	expected := testkit.SharedLines(t, "data/"+name+".expected")
	args := slices.Concat([]string{"solve", "--json", testkit.Shared(t, "data/"+name+".txt")}, flags)
	got := answers(t, ok(t, "", args...))
	if len(got) != len(expected) {
		t.Fatalf("%s: %d answers for %d boards", name, len(got), len(expected))
	}
	for i, a := range got {
		miscounted := a.Solutions > 0 && strconv.FormatUint(a.Solutions, 10) != expected[i][1]
		if strconv.Itoa(a.Length) != expected[i][0] || miscounted {
			t.Errorf("%s, board %d: %d moves and %d solutions, want %v", name, i+1, a.Length, a.Solutions, expected[i])
		}
	}
	return got
}

func TestDefaultFlagsOnPublishedBoards(t *testing.T) {
	if got := checkLengths(t, "korf100", "--all"); got[0].Solutions == 0 {
		t.Error("no solutions were counted")
	}
	checkLengths(t, "fifteen-500", "--memory=200MiB")
	checkLengths(t, "korf-easy10", "--heuristic=linear-conflict", "--all", "--transpositions", "--memory=64MiB")
	if testkit.Long() {
		checkLengths(t, "fifteen-hardest", "--goal=blank-last")
		checkLengths(t, "korf24-easy5")
		checkLengths(t, "cube-14", "--domain=cube3", "--scrambles")
	}
}

func TestTwsearchDefinitions(t *testing.T) {
	for _, name := range []string{"2x2x2", "dino", "skewb"} {
		definition := testkit.Shared(t, "data/tws/"+name+".tws")
		checkLengths(t, "tws/"+name, "--scrambles", "--domain", definition, "--isa=go")
	}
}

func TestHardestPositions(t *testing.T) {
	for _, line := range testkit.SharedLines(t, "data/hardest-positions.txt") {
		flags := []string{"solve", "--json", "--domain", line[0] + "-" + line[1]}
		if line[0] == "tiles" {
			flags = append(flags, "--goal=blank-last", "--isa=go")
		}
		got := answers(t, ok(t, strings.Join(line[3:], " "), flags...))
		if strconv.Itoa(got[0].Length) != line[2] {
			t.Errorf("%v: %+v", line, got)
		}
	}
}

func TestNotationsOfOtherPuzzles(t *testing.T) {
	cube := ok(t, "", "describe", "cube3")
	quarterTurns := writeFile(t, "qtm.toml", testkit.Edit(t, cube, `derive = "powers"`, `derive = "inverse"`))
	for _, c := range []struct{ domain, flag, line, want string }{
		{"burnt-pancake-3", "", "-2 -1 3", `"moves":["2"]`},
		{"cube3", "--scrambles", "R U’ F2", `"moves":["F2","U","R'"]`},
		{quarterTurns, "--scrambles", "R2 U'", `"cost":3`},
		{"cube2", "", "1:1 2 3 4 5 6 7 8", `"unsolvable"`},
		{"cube2", "--scrambles", "R Q", `cube2 has no move \"Q\"; it has U U2 U' R`},
		{"topspin-8-4", "--goal=8,7,6,5,4,3,2,1", "5 6 7 8 4 3 2 1", `"moves":["1"]`},
		{"../../domains/examples/heavy-tiles.toml", "--scrambles", "D D R", `"cost":21,"length":3`},
	} {
		args := strings.Fields("solve --json --isa=go --domain " + c.domain + " " + c.flag)
		if o := bpida(t, c.line, args...); !strings.Contains(o.stdout, c.want) {
			t.Errorf("%+v: %+v", c, o)
		}
	}
}

func TestAnEasyBoardBuildsNoTableAndTablesCanBeManaged(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	ok(t, easy15, "solve")
	if ok(t, "", "tables", "list") != "" {
		t.Error("an easy board built a table")
	}
	got := ok(t, "", "tables", "build", "tiles-4x4", "--heuristic", "pdb")
	if !strings.Contains(got, "heuristic pdb: 11 MiB") {
		t.Error(got)
	}
	listed := strings.Fields(ok(t, "", "tables", "check"))
	testkit.Check(t, os.Truncate(os.Getenv("BPIDA_CACHE")+"/tables/"+listed[0], 5000))
	if o := bpida(t, "", "tables", "check"); o.status != exitFailure || strings.Count(o.stdout, " ok\n") != 1 {
		t.Errorf("%+v", o)
	}
	for _, c := range []struct {
		argument string
		removed  int
	}{{"tiles-5x5", 0}, {"--damaged", 1}, {"tiles-4x4", 1}, {"--all", 0}} {
		if got := ok(t, "", "tables", "remove", c.argument); strings.Count(got, "removed") != c.removed {
			t.Errorf("remove %s: %s", c.argument, got)
		}
	}
	o := bpida(t, easy15, "solve", "--heuristic=pdb-large", "--memory=1GiB")
	if o.status == 0 || !strings.Contains(o.stderr, "the memory limit is 1 GiB") {
		t.Errorf("%+v", o)
	}
}

func TestFitTablesCanBeBuiltUsedWrittenOutAndRemoved(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	if got := ok(t, "", "tables", "build", "tiles-4x4", "--memory", "8MiB"); !strings.Contains(got, "heuristic fit-") {
		t.Errorf("the built-in tables do not fit, and yet: %s", got)
	}
	ok(t, "", "tables", "build", "tiles-4x4", "--heuristic", "fit-6144KiB")
	file := filepath.Join(t.TempDir(), "mine.toml")
	written := ok(t, "", "describe", "tiles-4x4", "--heuristic", "fit-6MiB")
	testkit.Check(t, os.WriteFile(file, []byte(written), 0o600))
	for _, domain := range []string{"tiles-4x4", file} {
		o := bpida(t, easy15, "solve", "--domain", domain, "--heuristic=fit-6mib", "--isa=go")
		if o.status != 0 || !strings.Contains(o.stdout, "fit-6MiB") || strings.Contains(o.stderr, "building") {
			t.Errorf("%s: %+v", domain, o)
		}
	}
	ok(t, "", "tables", "remove", "tiles-4x4")
	if left := ok(t, "", "tables", "list"); left != "" || !strings.Contains(written, `name = "fit-6MiB"`) {
		t.Errorf("%s is left of %s", left, written)
	}
}
