package tables

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
)

func planned(t *testing.T, d *domains.Description, heuristic string) *kernel.Kernel {
	t.Helper()
	plan, err := gen.NewPlan(d, heuristic)
	testkit.Check(t, err)
	return plan.Kernel()
}

func TestTablesNeverOverestimate(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	const split = `[[heuristics]]
name = "split"
kind = "patterns"
patterns = [[5, 1, 3], [2, 4, 6, 7]]
combine = "sum"
symmetric = true
[[heuristics]]`
	descriptions := []*domains.Description{
		testkit.Load(t, "tiles-3x3", "[[heuristics]]", split),
		testkit.Load(t, "tiles-2x4", "[[heuristics]]", split),
		testkit.Load(t, "tiles-3x2", "cost = 1", "cost = 70"),
		testkit.Load(t, "topspin-7-4"),
		testkit.Load(t, "burnt-pancake-5"),
		testkit.Load(t, "pancake-7"),
	}
	for seed := range uint64(60) {
		descriptions = append(descriptions, testkit.RandomDescription(t, seed))
	}
	for number, d := range descriptions {
		distances := d.Puzzle.Distances(200_000)
		for _, each := range d.Heuristics {
			k, err := Load(t.Context(), planned(t, d, each.Name), KeepAll, Options{Threads: 3})
			testkit.Check(t, err)
			for key, distance := range distances {
				s := model.State(key)
				if estimate := k.Heuristic.Estimate(s); estimate > distance {
					const over = "puzzle %d, %s: %v is estimated at %d, and costs %d"
					t.Fatalf(over, number, each.Name, s, estimate, distance)
				}
			}
		}
	}
}

func TestAWholeTableIsExactAndShowsWhatCannotBeReached(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	for _, cost := range []int{5, 2000, 65535} {
		d := testkit.Gate(t, cost)
		k, err := Load(t.Context(), planned(t, d, "whole"), KeepAll, Options{})
		testkit.Check(t, err)
		for key, distance := range d.Puzzle.Distances(10_000) {
			if s := model.State(key); k.Heuristic.Estimate(s) != distance || Unreachable(k, s) {
				t.Fatalf("%v is estimated at %d, and costs %d", s, k.Heuristic.Estimate(s), distance)
			}
		}
	}
	k, err := Load(t.Context(), planned(t, testkit.Load(t, "topspin-7-4"), "pdb"), KeepAll, Options{})
	testkit.Check(t, err)
	if odd := (model.State{2, 1, 3, 4, 5, 6, 7}); !Unreachable(k, odd) {
		t.Errorf("%v is odd, and every move is even", odd)
	}
}

func TestTheWholeTableOfAnyPuzzleIsExact(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	checked := 0
	for seed := range uint64(90) {
		d, heuristic, ok := testkit.RandomDescription(t, seed).WithWholeTable()
		if !ok {
			continue
		}
		// It reaches a cluster's workers as text.
		k := planned(t, testkit.Parse(t, string(d.TOML())), heuristic)
		if k.Heuristic.Entries() > 200_000 {
			continue
		}
		k, err := Load(t.Context(), k, KeepAll, Options{})
		testkit.Check(t, err)
		for key, distance := range d.Puzzle.Distances(10_000) {
			if estimate := k.Heuristic.Estimate(model.State(key)); estimate != distance {
				t.Fatalf("seed %d: %v is estimated at %d, and costs %d", seed, model.State(key), estimate, distance)
			}
		}
		checked++
	}
	if checked < 60 {
		t.Errorf("only %d puzzles were checked", checked)
	}
}

func TestAnAutomatonKeepsWithinTheMemory(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	k := planned(t, testkit.Load(t, "pancake-30", "sequences = 0", "sequences = 4000000"), "gap")
	_, err := Load(t.Context(), k, KeepFirst, Options{Memory: 64 << 20})
	if err == nil || !strings.Contains(err.Error(), "needs more than the memory limit, 64 MiB") {
		t.Error(err)
	}
}

// cachedKernel has one table, just large enough to be cached.
func cachedKernel(t *testing.T) *kernel.Kernel {
	const one = `[[heuristics]]
name = "one"
kind = "patterns"
patterns = [[1, 2, 3, 4, 5]]
combine = "sum"
[[heuristics]]`
	return planned(t, testkit.Load(t, "tiles-4x4", "[[heuristics]]", one), "one")
}

// loadAfresh loads as a new process would, and returns the notes too.
func loadAfresh(t *testing.T, k *kernel.Kernel) (table []byte, notes string) {
	t.Helper()
	slots = map[slotKey]*slot{}
	loaded, err := Load(t.Context(), k, KeepAll, Options{Note: func(note string) { notes += note + "\n" }})
	testkit.Check(t, err)
	return bytes.Clone(loaded.Heuristic.Tables[0]), notes
}

func TestAReleasedTableStaysSound(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	k := planned(t, testkit.Load(t, "tiles-4x4"), "pdb")
	k.Heuristic.Patterns = k.Heuristic.Patterns[:1]
	releasable := k.Heuristic.Bytes()
	if runtime.GOOS != "linux" || os.Getpagesize() != headerBytes {
		releasable = 0
	}
	// It is built the first time, and mapped after that. The last time, its file goes bad.
	for round, want := range []uint64{releasable, releasable, 0} {
		loaded, err := Load(t.Context(), k, KeepAll, Options{})
		testkit.Check(t, err)
		table := loaded.Heuristic.Tables[0]
		content := bytes.Clone(table)
		if round == 2 {
			path := onlyFile(t).Path
			bad, err := os.ReadFile(path)
			testkit.Check(t, err)
			bad[headerBytes]++
			testkit.Check(t, os.Remove(path))
			testkit.Check(t, os.WriteFile(path, bad, 0o600))
		}
		if freed := Release(t.Context(), &k.Puzzle, &k.Heuristic); freed != want || !bytes.Equal(table, content) {
			t.Errorf("round %d freed %d bytes, and should free %d and change none", round, freed, want)
		}
	}
}

func TestATableOutlivesChangesToItsFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows refuses to cut a mapped file")
	}
	t.Setenv("BPIDA_CACHE", t.TempDir())
	k := cachedKernel(t)
	want, _ := loadAfresh(t, k)
	path := onlyFile(t).Path
	cut := func() error { return os.Truncate(path, 0) }
	for name, c := range map[string]struct {
		// A file that is open for writing cannot be leased, like one on a file system that has no leases.
		unleased, released bool
		spoil              func() error
	}{
		"cut short":           {spoil: cut},
		"written over":        {spoil: func() error { return os.WriteFile(path, make([]byte, 2*len(want)), 0o600) }},
		"cut without a lease": {spoil: cut, unleased: true},
		"cut after release":   {spoil: cut, released: true},
	} {
		loadAfresh(t, k)
		writer, err := os.OpenFile(path, os.O_WRONLY, 0)
		testkit.Check(t, err)
		if !c.unleased {
			testkit.Check(t, writer.Close())
		}
		slots = map[slotKey]*slot{}
		loaded, err := Load(t.Context(), k, KeepAll, Options{})
		testkit.Check(t, err)
		if c.released {
			Release(t.Context(), &k.Puzzle, &k.Heuristic)
		}
		if c.unleased {
			testkit.Check(t, writer.Close())
		}
		testkit.Check(t, c.spoil())
		if !bytes.Equal(loaded.Heuristic.Tables[0], want) {
			t.Errorf("%s: the table has changed", name)
		}
	}
}

func onlyFile(t *testing.T) File {
	t.Helper()
	files, err := List()
	if err != nil || len(files) != 1 {
		t.Fatalf("%v: %v", files, err)
	}
	return files[0]
}

func TestABadFileIsNeverTrusted(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	k := cachedKernel(t)
	want, _ := loadAfresh(t, k)
	got, notes := loadAfresh(t, k)
	if notes != "" || !bytes.Equal(got, want) || !Estimate(&k.Puzzle, &k.Heuristic).Built {
		t.Fatalf("a sound file was not used: %s", notes)
	}
	path := onlyFile(t).Path
	sound, err := os.ReadFile(path)
	testkit.Check(t, err)
	// Version 1 files must stay readable: this is the start of one.
	if !bytes.HasPrefix(sound, []byte("bpida table\n\x01\x00\x00\x00")) || len(sound) != 4096+524160 {
		t.Errorf("the file has %d bytes and starts %q", len(sound), sound[:16])
	}
	changed := func(at int) []byte { return slices.Concat(sound[:at], []byte{sound[at] + 1}, sound[at+1:]) }
	for reason, content := range map[string][]byte{
		"too short": nil, "should have": sound[:len(sound)-1], "checksum": changed(len(sound) - 1),
		"not a bpida table": changed(0), "has format 2": changed(12), "built for something else": changed(20),
	} {
		testkit.Check(t, errors.Join(os.Remove(path), os.WriteFile(path, content, 0o600)))
		if err := onlyFile(t).Check(t.Context()); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("check: got %v, want %q", err, reason)
		}
		if got, notes := loadAfresh(t, k); !bytes.Equal(got, want) || !strings.Contains(notes, reason) {
			t.Errorf("load: want %q in %s", reason, notes)
		}
		testkit.Check(t, onlyFile(t).Check(t.Context()))
	}
}

func TestASearchGoesOnWhenTheCacheCannotBeWritten(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	k := cachedKernel(t)
	want, _ := loadAfresh(t, k)
	path := onlyFile(t).Path
	for reason, spoil := range map[string]func() error{
		"no space left": func() error { return errors.Join(os.Remove(path), os.Symlink("/dev/full", path+unfinished)) },
		"not a directory": func() error {
			return errors.Join(os.RemoveAll(filepath.Dir(path)), os.WriteFile(filepath.Dir(path), nil, 0o600))
		},
	} {
		if _, err := os.Stat("/dev/full"); err != nil {
			t.Skip("this system has no /dev/full")
		}
		testkit.Check(t, os.RemoveAll(filepath.Dir(path)))
		loadAfresh(t, k)
		testkit.Check(t, spoil())
		got, notes := loadAfresh(t, k)
		if !bytes.Equal(got, want) || !strings.Contains(notes, "stays in memory") || !strings.Contains(notes, reason) {
			t.Errorf("want %q in %s", reason, notes)
		}
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s: a file was left", reason)
		}
	}
}

func TestTwoProcessesBuildATableOnce(t *testing.T) {
	if os.Getenv("BPIDA_TEST_CHILD") != "" {
		_, notes := loadAfresh(t, cachedKernel(t))
		t.Log(notes)
		return
	}
	env := append(os.Environ(), "BPIDA_TEST_CHILD=1", "BPIDA_CACHE="+t.TempDir())
	outputs := make([][]byte, 4)
	var group sync.WaitGroup
	for i := range outputs {
		group.Go(func() {
			child := exec.Command(os.Args[0], "-test.v", "-test.run", t.Name())
			child.Env = env
			outputs[i], _ = child.CombinedOutput()
		})
	}
	group.Wait()
	all := string(slices.Concat(outputs...))
	if strings.Count(all, "building the table") != 1 || strings.Count(all, "--- PASS") != len(outputs) {
		t.Error(all)
	}
}

func TestMemoryLimitAndCancelling(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	k := cachedKernel(t)
	_, err := Load(t.Context(), k, KeepAll, Options{Memory: 1 << 19})
	if err == nil || !strings.Contains(err.Error(), "the memory limit is 512 KiB") {
		t.Error(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = Load(ctx, k, KeepAll, Options{Progress: func(string, float64) { cancel() }})
	if files, _ := List(); !errors.Is(err, context.Canceled) || len(files) != 0 {
		t.Errorf("%v, and files %v", err, files)
	}
	// With its context over from the start, it meets other errors first.
	for range 20 {
		if _, err := Load(ctx, k, KeepAll, Options{}); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
}
