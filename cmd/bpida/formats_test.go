package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func foreignSample(t *testing.T, name string) string {
	return filepath.Join(testkit.Root(t), "domains", "testdata", name)
}

// outcomes gives the cost of each answer, or else its status.
func outcomes(t *testing.T, o outcome) string {
	var words []string
	for _, a := range answers(t, o.stdout) {
		if a.Status == "solved" {
			words = append(words, fmt.Sprint(a.Cost))
		} else {
			words = append(words, a.Status)
		}
	}
	return strings.Join(words, " ")
}

func TestAKsolveScrambleFileSetsMetricsLimitsAndGoals(t *testing.T) {
	const (
		double = "ScrambleAlg d\nx2\nEnd\n"
		open   = "Scramble o\nRING\n? ? 3 4 5\n? ? 0 0 0\nEnd\n"
		file   = double + "QTM\n" + double + "MaxDepth 2\n" + double + "MaxDepth 1\n" + double + "HTM\n" + open
	)
	args := []string{"solve", "--json", "--isa=go", "--domain", foreignSample(t, "ring.def")}
	if got := outcomes(t, bpida(t, file, args...)); got != "1 2 2 stopped 0" {
		t.Errorf("got %s", got)
	}
	if got := outcomes(t, bpida(t, file, append(args, "--metric=half")...)); got != "1 invalid invalid invalid 0" {
		t.Errorf("with --metric half, got %s", got)
	}
}

func TestAKPuzzleWithPatternsForPositionAndGoal(t *testing.T) {
	const pattern = `{"BEADS": {"pieces": [1, 0, 2, 3], "orientation": [1, 0, 0, 0]}, "PEGS": {"pieces": [0, 1]}}`
	definition := foreignSample(t, "beads.json")
	described := bpida(t, "", "describe", definition)
	const note = "the file gives no metric"
	firstLine, _, _ := strings.Cut(described.stdout, "\n")
	if !strings.Contains(firstLine, note) || strings.Count(described.stderr, note) != 1 {
		t.Errorf("describe starts with %q, and notes %q", firstLine, described.stderr)
	}
	mask := writeFile(t, "mask.json", `{"BEADS": {"pieces": [0, 0, 2, 3], "orientationMod": [1, 1, 0, 0]},
		"PEGS": {"pieces": [0, 1]}}`)
	wanted := map[string]string{"--isa=go": "1", "--goals=" + mask: "0", "--only=Flip": "unsolvable"}
	for _, domain := range []string{definition, writeFile(t, "beads.toml", described.stdout)} {
		for flag, want := range wanted {
			solved := bpida(t, pattern, "solve", "--json", "--isa=go", "--domain", domain, flag)
			if got := outcomes(t, solved); got != want {
				t.Errorf("%s with %s: got %s, want %s", domain, flag, got, want)
			}
		}
	}
}

func TestPSVNKeepsItsLabels(t *testing.T) {
	domain := foreignSample(t, "tiles.psvn")
	got := ok(t, "red 2 3 4 5 gap", "solve", "--isa=go", "--domain", domain, "--goal", "red 2 gap 4 5 3")
	if !strings.Contains(got, "  down\n") || strings.Contains(got, "the way the blank goes") {
		t.Error(got)
	}
}

func TestAMoveThatIsListedBesideItsBaseCountsOnce(t *testing.T) {
	const (
		solved = "Set A 4 1\nSolved\nA\n1 2 3 4\nEnd\n"
		turn   = "Move R\nA\n2 3 4 1\nEnd\n"
		back   = "Move R'\nA\n4 1 2 3\nEnd\n"
	)
	for _, text := range []string{solved + turn + back, solved + back + turn} {
		domain := writeFile(t, "ring.tws", text)
		got := answers(t, ok(t, "R2", "solve", "--json", "--isa=go", "--all", "--scrambles", "--domain", domain))[0]
		if fmt.Sprint(got.AllMoves) != "[[R2]]" {
			t.Errorf("%+v", got)
		}
	}
}
