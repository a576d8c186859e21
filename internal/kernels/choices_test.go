package kernels

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/tables"
)

func TestAChoiceIsRememberedUnlessItIsDamaged(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	d := testkit.Load(t, "tiles-4x3")
	const name = "fit-64KiB"
	if Recall(d, name) != nil {
		t.Fatal("an empty cache has a choice")
	}
	chosen, standard, err := Resolve(d, "fit-65536")
	testkit.Check(t, err)
	recalled := Recall(d, name)
	if standard != name || recalled == nil || !slices.Equal(Remembered(d), []uint64{64 << 10}) {
		t.Fatalf("%s is not remembered", standard)
	}
	want := gen.Fingerprint(d, "fit-64kib")
	if gen.Fingerprint(chosen, name) != want || gen.Fingerprint(recalled, name) != want {
		t.Error("one heuristic has several fingerprints")
	}
	if other := testkit.Load(t, "tiles-3x4"); Recall(other, name) != nil {
		t.Error("another puzzle has the choice")
	}

	dir, err := choices(d)
	testkit.Check(t, err)
	path := filepath.Join(dir, name+choiceExtension)
	text, err := os.ReadFile(path)
	testkit.Check(t, err)
	edited := bytes.Replace(text, []byte("pop = 0"), []byte("pop = 8"), 1)
	for _, damaged := range [][]byte{nil, text[:len(text)-2], edited} {
		testkit.Check(t, os.WriteFile(path, damaged, 0o600))
		if Recall(d, name) != nil {
			t.Errorf("this is trusted: %s", damaged)
		}
	}
}

func TestAnotherBuildsChoiceServesOnlyWithItsTables(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	const name = "fit-1MiB"
	const old = `[[heuristics]]
name = "fit-1MiB"
kind = "patterns"
patterns = [[1, 2, 3, 4, 5]]
combine = "sum"
[[heuristics]]`
	d := testkit.Load(t, "tiles-4x4")
	chosen := testkit.Load(t, "tiles-4x4", "[[heuristics]]", old)
	chosen.Heuristics = chosen.Heuristics[:1]
	dir, err := choices(d)
	testkit.Check(t, err)
	testkit.Check(t, os.MkdirAll(dir, 0o700))
	testkit.Check(t, os.WriteFile(filepath.Join(dir, name+choiceExtension), sealed(chosen.TOML()), 0o600))
	if Recall(d, name) != nil {
		t.Error("it serves without its tables")
	}
	plan, err := gen.NewPlan(chosen, name)
	testkit.Check(t, err)
	_, err = tables.Load(t.Context(), plan.Kernel(), tables.KeepAll, tables.Options{})
	testkit.Check(t, err)
	if Recall(d, name) == nil {
		t.Error("it does not serve with its tables")
	}
}

func TestOnlyDefaultHeuristicsGoOnToFits(t *testing.T) {
	// The edit that changes nothing takes a built-in through its TOML.
	same := []string{"version", "version"}
	for _, c := range []struct {
		d    *domains.Description
		want bool
	}{
		{testkit.Load(t, "tiles-4x4"), true},
		{testkit.Load(t, "tiles-5x5", same...), true},
		{testkit.Load(t, "tiles-6x3"), true},
		{testkit.Load(t, "cube3", same...), true},
		{testkit.Load(t, "topspin-18-4", "sequences = 0", "sequences = 1"), true},
		{testkit.Load(t, "tiles-4x4", "symmetric = true", ""), false},
		{testkit.Load(t, "cube3", `"pdb-tiny"`, `"mine"`), false},
		{testkit.Load(t, "pancake-30"), false},
		// One table holds all of this.
		{testkit.Load(t, "tiles-3x3"), false},
	} {
		if got := len(FitSizes(c.d, c.d, 4<<30)) > 0; got != c.want {
			t.Errorf("%s with %s: %t", c.d.Puzzle.Name, c.d.Heuristics[0].Name, got)
		}
	}
}

func TestTheStrongestTablesSuitThePuzzleAndTheMemory(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	strongest := map[string]string{"tiles-4x4": "fit-256MiB", "tiles-5x5": "fit-7GiB", "pancake-9": "gap"}
	for domain, want := range strongest {
		d := testkit.Load(t, domain)
		if _, name := Strongest(d, d, 8<<30); name != want {
			t.Errorf("%s: %s", domain, name)
		}
	}
}
