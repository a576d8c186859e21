//go:build unix

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// countFlags give the counts of the literature.
var countFlags = []string{"--json", "--heuristic=manhattan", "--prune=parent", "--all"}

// korfCounts are the length, solutions and iterations of some of Korf's boards, from a plain IDA* in C.
var korfCounts = map[string]string{
	easy15: "45 1 35:45 37:287 39:1995 41:13615 43:89247 45:563365",
	korf1:  "57 1 41:212 43:1494 45:10832 47:72600 49:451935 51:2757821 53:16555422 55:97657441 57:567746120",
	korf2:  "55 17 43:2 45:793 47:12110 49:133616 51:1217371 53:9705876 55:70888470",
	korf49: "59 19 33:10 35:39 37:163 39:715 41:3186 43:14272 45:68444 47:335272 49:1664982 51:8376876 " +
		"53:42573813 55:217706106 57:1119571438 59:5776551301",
	korf3: "59 91 41:3 43:105 45:1257 47:12913 49:115243 51:928740 53:6884950 55:47787332 57:315200343 59:1993698085",
}

func wantCounts(t testing.TB, stdout string, boards ...string) {
	t.Helper()
	got := answers(t, stdout)
	if len(got) != len(boards) {
		t.Fatalf("%d answers for %d boards", len(got), len(boards))
	}
	for i, a := range got {
		counts := strings.Join(testkit.Counts(a.Length, a.Solutions, a.Iterations), " ")
		if counts != korfCounts[boards[i]] || len(a.AllMoves) != int(a.Solutions) {
			t.Errorf("board %d: got %s, want %s", i+1, counts, korfCounts[boards[i]])
		}
	}
}

func readFile(path string) []byte {
	data, _ := os.ReadFile(path)
	return data
}

// awaitSnapshot waits until a checkpoint has a search under way.
func awaitSnapshot(t *testing.T, path string) {
	t.Helper()
	testkit.Eventually(t, "a snapshot", func() bool {
		return strings.Contains(bpida(t, "", "status", "--json", path).stdout, `"status":"unfinished"`)
	})
}

func TestACheckpointSurvivesKillsAndChangesOfHardware(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "run.ckpt")
	boards := writeFile(t, "boards", easy15+korf3+korf2)
	args := slices.Concat([]string{"solve", "--checkpoint", path, "--checkpoint-every=300ms", boards}, countFlags)
	// The slowest kernel on one thread is far from done when the first snapshot comes.
	first := background(t, append(args, "--isa=go", "--algorithm=sequential")...)
	awaitSnapshot(t, path)
	if o := bpida(t, "", args...); o.status != exitUsage || !strings.Contains(o.stderr, "another run is using") {
		t.Errorf("%+v", o)
	}
	first.Crash(t)

	for _, signal := range []os.Signal{syscall.SIGTERM, syscall.SIGINT} {
		p := background(t, append(args, "--isa=go", "--threads=1")...)
		p.Stdout.Await(t, `"index":1`)
		testkit.Check(t, p.Signal(signal))
		if p.Status() != exitFailure || !strings.Contains(p.Stderr.String(), "1 finished, 1 under way") {
			t.Errorf("after %v: %s", signal, &p.Stderr)
		}
	}
	before := readFile(path)
	// On a busy machine the time may be up before the search has begun.
	var o outcome
	testkit.Eventually(t, "a search of the second board", func() bool {
		o = bpida(t, "", append(args, "--timeout=100ms", "--threads=3")...)
		return answers(t, o.stdout)[1].Iterations != nil
	})
	if o.status != exitFailure || answers(t, o.stdout)[1].LowerBound < 49 || bytes.Equal(before, readFile(path)) {
		t.Errorf("%+v", o)
	}
	finished := ok(t, "", args...)
	wantCounts(t, finished, easy15, korf3, korf2)
	if again := ok(t, "", args...); again != finished {
		t.Errorf("a finished run gives\n%s", again)
	}
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
		t.Errorf("the folder has %v", left)
	}
}

func TestStatusSaysWhatIsFinishedAndHowFarTheRestIs(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.ckpt")
	const unsolvable, invalid = "0 2 1 3 4 5 6 7 8 9 10 11 12 13 14 15\n", "1 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15\n"
	boards := writeFile(t, "boards", easy15+unsolvable+invalid+korf49+korf49)
	args := []string{"solve", boards, "--checkpoint", path, "--checkpoint-every=100ms", "--threads=1", "--isa=go"}
	run := background(t, slices.Concat(args, countFlags)...)
	var got []answer
	testkit.Eventually(t, "the fourth board", func() bool {
		got = answers(t, bpida(t, "", "status", path, "--json").stdout)
		return got != nil && got[3].LowerBound > 50
	})
	text := ok(t, "", "status", path)
	run.Crash(t)
	for i, want := range []string{"solved", "unsolvable", "invalid", "unfinished", "waiting"} {
		if got[i].Status != want {
			t.Errorf("board %d is %s, want %s", i+1, got[i].Status, want)
		}
	}
	summed := strings.Contains(text, "\n3 finished, 1 under way, 1 waiting, of 5 boards; saved ")
	if !strings.HasPrefix(text, "board 1: 45 moves, optimal (669 k nodes") || !summed {
		t.Error(text)
	}

	old := ok(t, "", "status", filepath.Join("testdata", "v1-manhattan.ckpt"))
	if !strings.Contains(old, "board 2: no solution costs less than 5") {
		t.Error(old)
	}
	for _, file := range []string{boards, path + ".absent", filepath.Dir(path), writeFile(t, "empty", "")} {
		if o := bpida(t, "", "status", file); o.status != exitUsage || !strings.Contains(o.stderr, file) {
			t.Errorf("%+v", o)
		}
	}
}

func TestACheckpointGoesFromTheCPUToAGPUAndBack(t *testing.T) {
	needNVCC(t)
	args := slices.Concat([]string{"solve", "--checkpoint", filepath.Join(t.TempDir(), "run.ckpt")}, countFlags)
	for _, leg := range []string{"--timeout=20ms --isa=go", "--timeout=500ms --backend=sim"} {
		o := bpida(t, korf1, append(args, strings.Fields(leg)...)...)
		if o.status != exitFailure || answers(t, o.stdout)[0].Status != "stopped" {
			t.Fatalf("%+v", o)
		}
	}
	wantCounts(t, ok(t, korf1, args...), korf1)
}

func TestAForeignCheckpointIsRefusedAndLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.ckpt")
	ok(t, easy15, "solve", "--checkpoint", path)
	good := readFile(path)
	flipped := slices.Clone(good)
	flipped[len(good)-40] ^= 1
	for _, c := range []struct {
		boards, flag string
		file         []byte
		want         string
	}{
		{korf2, "--json", good, "it is of other boards"},
		{easy15 + korf2, "--json", good, "it is of other boards"},
		{easy15, "--goal=blank-last", good, "another puzzle or goal"},
		{easy15, "--all", good, "it was made with --all=false"},
		{easy15, "--prune=parent", good, "it was made with --prune auto"},
		{easy15, "--heuristic=manhattan", good, "it was made with --heuristic auto"},
		{easy15, "--json", flipped, "it is damaged"},
		{easy15, "--json", good[:len(good)/2], "it is damaged"},
		{easy15, "--json", bytes.Replace(good, []byte(" 2\n"), []byte(" 3\n"), 1), `it has version "3"`},
		{easy15, "--json", []byte(easy15), "it is not a checkpoint"},
	} {
		testkit.Check(t, os.WriteFile(path, c.file, 0o666))
		o := bpida(t, c.boards, "solve", "--checkpoint", path, c.flag)
		if o.status != exitUsage || !strings.Contains(o.stderr, c.want) || !bytes.Equal(readFile(path), c.file) {
			t.Errorf("want %q: %+v", c.want, o)
		}
	}
	o := bpida(t, easy15, "solve", "--checkpoint", filepath.Join(path, "absent", "run"))
	if o.status != exitUsage || !strings.Contains(o.stderr, "cannot write the checkpoint") {
		t.Errorf("%+v", o)
	}
}

// These files were written by the first release. Every later one has to resume them.
func TestCheckpointsOfVersion1(t *testing.T) {
	resume := func(name string, flags ...string) outcome {
		path := writeFile(t, name, string(readFile(filepath.Join("testdata", name))))
		o := bpida(t, easy15+korf1, append([]string{"solve", "--checkpoint", path}, flags...)...)
		if o.status != 0 || !strings.Contains(o.stderr, "1 finished, 1 under way") {
			t.Fatalf("%+v", o)
		}
		return o
	}
	wantCounts(t, resume("v1-manhattan.ckpt", countFlags...).stdout, easy15, korf1)
	flags := []string{"--json", "--all", "--heuristic=linear-conflict"}
	got := answers(t, resume("v1-conflict.ckpt", flags...).stdout)[1]
	unbroken := append([]string{"solve", "--checkpoint", writeFile(t, "new", "")}, flags...)
	want := answers(t, ok(t, korf1, unbroken...))[0]
	if got.Cost != 57 || got.Solutions != want.Solutions || !slices.Equal(got.Iterations, want.Iterations) {
		t.Errorf("got %v, want %v", got.Iterations, want.Iterations)
	}
}
