package main

import (
	"slices"
	"strings"
	"testing"
)

func TestBoardsAsArguments(t *testing.T) {
	solve := []string{"solve", "--json", "--isa=go", "--heuristic=manhattan"}
	for _, boards := range [][]string{strings.Fields("1 -1 2 3 4 5 6 7 8"), {"1 0 2 3"}, {"-1 2 3 1"}} {
		all := answers(t, ok(t, "", slices.Concat(solve, boards)...))
		if len(all) != 1 || all[0].Status == "invalid" {
			t.Errorf("%q: %+v", boards, all)
		}
	}
	if got := ok(t, "", "check", "1 0 2 3", "--solution=L", "--replay-only"); !strings.Contains(got, "valid, 1 move") {
		t.Error(got)
	}
}

func TestOnlyAnAssumedGoalIsDoubted(t *testing.T) {
	described := writeFile(t, "tiles.toml", ok(t, "", "describe", "tiles-3x3"))
	for flag, want := range map[string]int{
		"--json": 1, "--domain=tiles-3x3": 1, "--goal=blank-first": 0, "--domain=" + described: 0,
	} {
		o := bpida(t, "", "solve", "--isa=go", "--heuristic=manhattan", flag, "123456708", "123456780")
		if o.status != 0 || strings.Count(o.stderr, "far nearer to blank-last") != want {
			t.Errorf("%s: %+v", flag, o)
		}
	}
}
