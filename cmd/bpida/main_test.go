package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	testkit.WithOwnCache(m)
}

type outcome struct {
	stdout, stderr string
	status         int
}

func bpida(t testing.TB, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	status := run(t.Context(), append([]string{"bpida"}, args...), strings.NewReader(stdin), &stdout, &stderr)
	return outcome{stdout.String(), stderr.String(), status}
}

// ok is the standard output of a command that must succeed.
func ok(t testing.TB, stdin string, args ...string) string {
	t.Helper()
	o := bpida(t, stdin, args...)
	if o.status != 0 {
		t.Fatalf("bpida %s: status %d\n%s%s", strings.Join(args, " "), o.status, o.stdout, o.stderr)
	}
	return o.stdout
}

func TestAnInterruptIsCalledThat(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	for _, line := range []string{
		"solve", "solve --checkpoint " + filepath.Join(t.TempDir(), "run"), "tables build tiles-4x4",
		"verify tiles-5x2", "tune tiles-5x2", "bench", "doctor --self-test",
	} {
		var out bytes.Buffer
		status := run(ctx, strings.Fields("bpida "+line), strings.NewReader(easy15), &out, &out)
		if text := out.String(); status != exitFailure || !strings.Contains(text, "interrupted") {
			t.Errorf("%s: status %d: %s", line, status, text)
		} else if strings.Contains(text, "context") {
			t.Errorf("%s: %s", line, text)
		}
	}
}

type answer struct {
	Index, Cost, Length int
	Status, Error       string
	Moves               []string
	LowerBound          int `json:"lower_bound"`
	Solutions           uint64
	AllMoves            [][]string `json:"all_moves"`
	Iterations          []model.Iteration
	Seconds             float64
	Boards              []string
	Heuristic, Backend  string
}

func answers(t testing.TB, lines string) (all []answer) {
	t.Helper()
	for line := range strings.Lines(lines) {
		var a answer
		testkit.Check(t, json.Unmarshal([]byte(line), &a))
		all = append(all, a)
	}
	return all
}

func writeFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testkit.Check(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

const (
	easy15 = "14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15\n"
	hard24 = "14 5 9 2 18 8 23 19 12 17 15 0 10 20 4 6 11 21 1 7 24 3 16 22 13\n"
)

// Korf's boards, by number. They generate 685 M, 82 M, 2.4 G and 7.2 G nodes.
const (
	korf1  = "14 13 15 7 11 12 9 5 6 0 2 1 4 8 10 3\n"
	korf2  = "13 5 4 10 9 12 8 14 2 3 7 1 0 15 11 6\n"
	korf3  = "14 7 8 2 13 11 10 4 9 12 5 0 3 6 1 15\n"
	korf49 = "10 0 2 4 5 1 6 12 11 13 9 7 15 3 14 8\n"
)

func TestTheShapeOfJSON(t *testing.T) {
	const boards = "1 0 2 3 4 5 6 7 8\n0 1 2 3 4 5 6 7 8\n0 2 1 3\n1 1 2 3\n1 2 3\n"
	o := bpida(t, boards, "solve", "--json", "--all", "--isa=go", "--backend=cpu", "--heuristic=manhattan")
	const searched = `"heuristic":"manhattan","backend":"cpu","hardware":"go","seconds":0}`
	const notSquare = "3 numbers do not make a square board; for another shape give --domain tiles-WxH"
	want := `{"index":1,"status":"solved","cost":1,"length":1,"moves":["L"],"solutions":1,"all_moves":[["L"]],` +
		`"iterations":[{"bound":1,"generated":3}],` + searched + `
{"index":2,"status":"solved","cost":0,"length":0,"moves":[],"solutions":1,"all_moves":[[]],` +
		`"iterations":[{"bound":0,"generated":0}],` + searched + `
{"index":3,"status":"unsolvable","reason":"two tiles are swapped","solvable_for":["blank-last","snail"],"seconds":0}
{"index":4,"status":"invalid","error":"stdin:4: tile 1 appears twice, 0 is missing","seconds":0}
{"index":5,"status":"invalid","error":"stdin:5: ` + notSquare + `","seconds":0}
`
	got := regexp.MustCompile(`"seconds":[^}]+`).ReplaceAllString(o.stdout, `"seconds":0`)
	if got != want || o.status != exitUsage {
		t.Errorf("status %d, and\n%s", o.status, got)
	}
	if strings.Count(o.stderr, "tiles-3x3: assuming the goal blank-first") != 1 {
		t.Errorf("notes: %s", o.stderr)
	}
}

func TestTextShowsTheGoal(t *testing.T) {
	got := ok(t, "1 2 3 4 5 6 0 7 8\n", "solve", "--goal", "blank-last")
	const goal = "Goal blank-last:\n  1 2 3\n  4 5 6\n  7 8 _\n"
	for _, want := range []string{goal, "board 1: 2 moves, optimal", "\n  R R\n"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestPublishedCountsWithFlagsAfterTheFile(t *testing.T) {
	expected := testkit.SharedLines(t, "data/korf100.expected")
	boards := testkit.SharedLines(t, "data/korf100.txt")
	var input string
	var want [][]string
	for i, line := range expected {
		// The boards whose last iteration has under 100 million nodes.
		if _, last, _ := strings.Cut(line[len(line)-1], ":"); len(last) <= 8 {
			input += strings.Join(boards[i], " ") + "\n"
			want = append(want, line)
		}
	}
	file := writeFile(t, "korf.txt", input)
	got := answers(t, ok(t, "", "solve", file, "--json", "--heuristic", "manhattan", "--prune", "parent", "--all"))
	if len(got) != len(want) || len(got) < 30 {
		t.Fatalf("%d answers for %d boards", len(got), len(want))
	}
	for i, a := range got {
		counts := testkit.Counts(a.Length, a.Solutions, a.Iterations)
		if a.Index != i+1 || !slices.Equal(counts, want[i]) || len(a.AllMoves) != int(a.Solutions) {
			t.Errorf("got %+v, want %v", a, want[i])
		}
	}
}

func TestEveryGoalOfABoardThatIsNotLinked(t *testing.T) {
	puzzle := testkit.Load(t, "tiles-3x2").Puzzle
	for _, goal := range []model.State{
		{0, 1, 2, 3, 4, 5},
		{5, 0, 3, 1, 4, 2},
		{2, 1, 0, 3, 4, 5},
		{1, 2, 3, 5, 0, 4},
		{1, 2, 3, 4, 5, 0},
	} {
		puzzle.Goal = goal
		var input string
		var want []int
		for distance, layer := range puzzle.Layers() {
			input += layer[0].String() + "\n"
			want = append(want, distance)
		}
		var got []int
		solved := ok(t, input, "solve", "--json", "--domain", "tiles-3x2", "--goal", goal.String())
		for _, a := range answers(t, solved) {
			got = append(got, a.Cost)
		}
		if !slices.Equal(got, want) {
			t.Errorf("goal %v: costs %v, want %v", goal, got, want)
		}
	}
}

func TestATimeoutStopsOneBoardOnly(t *testing.T) {
	o := bpida(t, hard24+"1 0 2 3 4 5 6 7 8\n", "solve", "--json", "--timeout", "300ms", "--heuristic", "manhattan")
	got := answers(t, o.stdout)
	if o.status != exitFailure || len(got) != 2 {
		t.Fatalf("%+v", o)
	}
	if got[0].Status != "stopped" || got[0].LowerBound < 71 || got[0].LowerBound > 95 || got[1].Cost != 1 {
		t.Errorf("%+v", o)
	}
}

// An answer comes while the input is still open, and an interrupt ends the wait for more.
func TestAnswersStreamAndAnInterruptEndsTheRun(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	stdin, typed := io.Pipe()
	printed, stdout := io.Pipe()
	defer typed.Close() //nolint:errcheck // a pipe
	status := make(chan int)
	go func() { status <- run(ctx, []string{"bpida", "solve", "--json"}, stdin, stdout, io.Discard) }()
	fmt.Fprint(typed, easy15)
	var a answer
	testkit.Check(t, json.NewDecoder(printed).Decode(&a))
	go io.Copy(io.Discard, printed) //nolint:errcheck // a pipe
	interrupt()
	if got := <-status; a.Cost != 45 || got != exitFailure {
		t.Errorf("cost %d, status %d", a.Cost, got)
	}
}

func TestDescribeGenAndCheck(t *testing.T) {
	description := writeFile(t, "mine.toml", ok(t, "", "describe", "tiles-3x3", "--tables"))
	dir := filepath.Join(t.TempDir(), "my-solver")
	o := bpida(t, "", "gen", description, "--out", dir, "--check")
	if o.status != exitFailure || !strings.Contains(o.stderr, "solver.go is missing") {
		t.Errorf("%+v", o)
	}
	ok(t, "", "gen", description, "--out", dir)
	ok(t, "", "gen", "--check", "--out="+dir, description)
	source, err := os.ReadFile(filepath.Join(dir, "solver.go"))
	testkit.Check(t, err)
	const header = "// Code generated by bpida gen mine.toml --out . --package mysolver; DO NOT EDIT.\n"
	if !strings.HasPrefix(string(source), header) {
		t.Errorf("solver.go starts %.100s", source)
	}
	if got := answers(t, ok(t, "8 0 6 5 4 7 2 3 1", "solve", "--json", "--domain", description)); got[0].Cost != 31 {
		t.Errorf("%+v", got)
	}
}

func TestRandomBoardsAreSeededAndSolvable(t *testing.T) {
	random := func(seed string) string {
		return ok(t, "", "random", "tiles-3x3", "--count", "300", "--seed", seed, "--goal", "blank-last")
	}
	if first, again := random("1"), random("1"); first != again || first == random("2") {
		t.Error("the seed does not decide the boards")
	}
	sum := 0
	for _, a := range answers(t, ok(t, random("1"), "solve", "--json", "--goal", "blank-last")) {
		sum += a.Cost
		if a.Status != "solved" {
			t.Fatalf("%+v", a)
		}
	}
	// The mean over all boards is 21.97, with a deviation of 3.4.
	if mean := float64(sum) / 300; mean < 21 || mean > 23 {
		t.Errorf("mean length %.2f", mean)
	}
}

func TestVerifyAndDoctor(t *testing.T) {
	got := ok(t, "", "verify", "tiles-3x3", "--boards", "5")
	if !strings.Contains(got, "ok    bpida on go agrees with the model on 5 boards") {
		t.Error(got)
	}
	if got := ok(t, "", "verify", "tiles-5x5", "--distances", "--depth", "3"); got != "0 1\n1 2\n2 4\n3 10\n" {
		t.Error(got)
	}
	got = ok(t, "", "doctor")
	if !strings.Contains(got, "C compiler") || !strings.Contains(got, os.Getenv("BPIDA_CACHE")) {
		t.Error(got)
	}
}

func TestBadUsage(t *testing.T) {
	described := ok(t, "", "describe", "tiles-4x4")
	tooWide := writeFile(t, "wide.toml", testkit.Edit(t, described, "pop = 0", "pop = 16000000"))
	for args, want := range map[string]string{
		"frobnicate":                         `unknown command "frobnicate"`,
		"solve --nonsense":                   "not defined: -nonsense; see bpida solve --help",
		"solve --threads":                    "--threads needs a value",
		"solve --threads -1":                 "give a number from 0 to",
		"solve --timeout 5":                  "invalid value",
		"solve --isa mmx":                    "choose one of auto, avx512, avx2, neon, portable, go",
		"solve --goal sideways":              "give blank-first, blank-last, snail, or a board",
		"solve --heuristic psychic":          `no heuristic "psychic"; it has: manhattan`,
		"solve --domain tiles-0x0":           "sides go from 2 to 10",
		"solve absent.txt":                   "no such file",
		"solve " + writeFile(t, "e.txt", ""): "the input has no board",
		"gen tiles-3x3":                      "gen needs --out DIR",
		"gen --out x":                        "gen takes one DOMAIN",
		"gen --out x " + tooWide:             "kernel.cpu.pop: the children of 16000000 nodes need",
		"random tiles-3x3 --goal 0,1,2,3":    "--goal does not fit tiles-3x3: 4 numbers for 9 cells",
	} {
		o := bpida(t, easy15, strings.Fields(args)...)
		if o.status != exitUsage || !strings.Contains(o.stderr, want) {
			t.Errorf("bpida %s: status %d, %q; want %q", args, o.status, o.stderr, want)
		}
	}
}

// asCommand, in the environment, makes the test binary be the command.
const asCommand = "BPIDA_TEST_AS_COMMAND"

func background(t testing.TB, args ...string) *testkit.Process {
	t.Helper()
	return testkit.Start(t, []string{asCommand + "=1"}, append([]string{os.Args[0]}, args...)...)
}
