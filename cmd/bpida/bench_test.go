package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/experiment"
	"github.com/bpida/bpida/internal/testkit"
)

func needNVCC(t *testing.T) {
	t.Helper()
	if strings.Contains(ok(t, "", "doctor"), "was not found") {
		testkit.Missing(t, "nvcc")
	}
}

func readCSV(t *testing.T, path string) [][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	testkit.Check(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	testkit.Check(t, err)
	return rows
}

// inBrowser is a page as Chromium has it once loaded.
func inBrowser(t *testing.T, path string) string {
	t.Helper()
	command := []string{
		testkit.Tool(t, "chromium"), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--user-data-dir=" + t.TempDir(), "--dump-dom", "file://" + path,
	}
	if os.Geteuid() == 0 {
		command = append(command, "--no-sandbox")
	}
	return testkit.Run(t, ".", nil, command...)
}

func TestBenchComparesEverySystemAndReportsInABrowser(t *testing.T) {
	needNVCC(t)
	boards := writeFile(t, "<img src=x>.txt", "8 0 6 5 4 7 2 3 1\n1 2 5 3 4 0 6 7 8\n")
	rows := filepath.Join(t.TempDir(), "runs.csv")
	page := filepath.Join(t.TempDir(), "report.html")
	flags := strings.Fields("--backend cpu,sim --all --repeat 2 --gpu-threads 128 --json")
	printed := ok(t, "", append([]string{"bench", boards, "--csv", rows, "--html", page}, flags...)...)
	var e experiment.Experiment
	testkit.Check(t, json.Unmarshal([]byte(printed), &e))
	if len(e.Systems) != 2+6 || e.Compared != 2 || len(readCSV(t, rows)) != 1+8*2*2 {
		t.Fatalf("%d systems, %d boards", len(e.Systems), e.Compared)
	}
	for _, s := range e.Systems {
		simulated := s.Backend == "sim"
		counted := s.Summary.Simulated != nil
		timed := s.Summary.Seconds != nil
		if s.Summary.Nodes != e.Systems[0].Summary.Nodes || counted != simulated || timed == simulated {
			t.Errorf("%s on %s: %+v", s.Algorithm, s.Backend, s.Summary)
		}
	}
	g1 := e.Systems[2].Summary
	simple := e.Systems[3].Summary
	static := e.Systems[4].Summary
	if g1.SpeedUp != 1 || simple.SpeedUp <= 1 || static.Balance.Max >= simple.Balance.Max {
		t.Errorf("G1 %+v, PSimple %+v, PStaticLB %+v", g1, simple, static)
	}

	dom := inBrowser(t, page)
	drawn := strings.Count(dom, "<svg") == 6 && strings.Count(dom, `<th scope="row">`) == 8
	if !drawn || !strings.Contains(dom, "&lt;img src=x&gt;.txt") || !strings.Contains(dom, backends.Processor()) {
		t.Errorf("the page lacks something:\n%.3000s", dom)
	}
	if outside := regexp.MustCompile(`<(img|script|link|iframe)\b`).FindString(dom); outside != "" {
		t.Errorf("the page has %s", outside)
	}
}

// interrupter ends a run once its CSV file has some rows.
type interrupter struct {
	context.Context
	path string
}

func (i interrupter) Err() error {
	if text, _ := os.ReadFile(i.path); strings.Count(string(text), "\n") > 5 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedBenchKeepsWhatItMeasured(t *testing.T) {
	described := ok(t, "", "describe", "tiles-3x3")
	description := writeFile(t, "d.toml", testkit.Edit(t, described, `"manhattan"`, `"6-6-3"`))
	rows := filepath.Join(t.TempDir(), "runs.csv")
	var table strings.Builder
	args := []string{"bpida", "bench", "--domain", description, "--isa=go", "--random=50", "--walk=20", "--csv", rows}
	status := run(interrupter{context.Background(), rows}, args, nil, &table, io.Discard)
	got := readCSV(t, rows)
	kept := len(got) == 6 && got[1][3] == "'6-6-3"
	if status != exitFailure || !kept || !strings.Contains(table.String(), "2 of 50 boards") {
		t.Errorf("status %d, rows %v, and\n%s", status, got, table.String())
	}
}

func TestGPUFlags(t *testing.T) {
	needNVCC(t)
	const forGPUs = "psimple is for GPUs: give --backend cuda, or --backend sim"
	for args, want := range map[string]string{
		"solve --backend cuda":                                     "nvidia-smi",
		"solve --algorithm psimple":                                forGPUs,
		"solve --backend sim --arch sm_12":                         "the simulator has no sm_12",
		"solve --backend sim --nvcc /absent":                       "/absent",
		"solve --backend sim --algorithm pfulllb --gpu-threads 50": "not whole warps",
		"solve --gpu t4":                                           "--gpu is for --backend estimate",
		"solve --backend estimate --gpu h100":                      "choose one of rtx4090, rtx3070, a100, t4",
		"bench --backend cpu --algorithm psimple":                  "a CPU has none of those algorithms",
	} {
		if o := bpida(t, easy15, strings.Fields(args)...); o.status == 0 || !strings.Contains(o.stderr, want) {
			t.Errorf("bpida %s: %+v; want %q", args, o, want)
		}
	}
	const device = `"device":{"warp_instructions":[1-9]\d+,"lane_efficiency":0\.\d`
	got := ok(t, "8 0 6 5 4 7 2 3 1", "solve", "--backend=sim", "--json")
	if !regexp.MustCompile(`"cost":31,.*"backend":"sim",.*` + device).MatchString(got) {
		t.Error(got)
	}
	dir := filepath.Join(t.TempDir(), "embedded")
	ok(t, "", "gen", "tiles-2x2", "--out", dir, "--embed", "sm_80")
	ok(t, "", "gen", "tiles-2x2", "--out", dir, "--embed", "sm_80", "--check")
	o := bpida(t, "", "gen", "tiles-2x2", "--out", dir, "--check")
	if !strings.Contains(o.stderr, "kernel_cubin_sm80.go is orphaned") {
		t.Errorf("%+v", o)
	}
}

func TestAReportNeverReplacesTheBoards(t *testing.T) {
	boards := writeFile(t, "boards.txt", hardest8)
	for _, flag := range []string{"--csv", "--html"} {
		o := bpida(t, "", "bench", boards, "--isa=go", flag, boards)
		kept, err := os.ReadFile(boards)
		if o.status != exitUsage || err != nil || string(kept) != hardest8 {
			t.Errorf("%s: %+v, %v", flag, o, err)
		}
	}
}
