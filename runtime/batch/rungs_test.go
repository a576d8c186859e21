package batch_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

// crawl is a speed at which a few nodes are worth any table.
func crawl(*kernel.Kernel) float64 { return 1e-9 }

func TestLaterTablesShareTheMemoryWithThoseHeld(t *testing.T) {
	d := testkit.Gate(t, 5)
	p := newPuzzle(t, d, "part", "whole")
	p.Speed = crawl
	exact, states := testkit.Dijkstra(p.Model)
	start := states[len(states)/2]
	both := p.Heuristics[0].Model.Bytes() + tables.Estimate(p.Model, p.Heuristics[1].Model).Memory
	for memory, want := range map[uint64]string{both: "whole", both - 1: "part"} {
		options := search.Options{Tables: tables.Options{Memory: memory}}
		a := solve(t, open(t, batch.Options{Search: options}), p, start)
		if a.Heuristic != want || a.Cost != exact[string(start)].Cost {
			t.Errorf("with %d bytes, want %s: %+v", memory, want, a)
		}
	}
}

func TestTablesInTheCacheMakeRoomForLaterOnes(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("tables are released only on Linux")
	}
	const two = `[[heuristics]]
name = "one"
kind = "patterns"
patterns = [[1, 2, 3, 4, 5, 6, 7]]
combine = "sum"
[[heuristics]]
name = "two"
kind = "patterns"
patterns = [[1, 2, 3, 4, 5, 7, 8], [6, 9, 10, 11]]
combine = "sum"
[[heuristics]]`
	p := newPuzzle(t, testkit.Load(t, "tiles-4x3", "[[heuristics]]", two), "one", "two")
	p.Speed = crawl
	// Four moves from the goal, of which the first heuristic sees one.
	start := model.State{4, 1, 2, 3, 8, 5, 6, 7, 9, 10, 0, 11}
	options := search.Options{Tables: tables.Options{Memory: tables.Estimate(p.Model, p.Heuristics[1].Model).Memory}}
	options.Tables.Memory += p.Heuristics[0].Model.Bytes() / 2
	if a := solve(t, open(t, batch.Options{Search: options}), p, start); a.Heuristic != "two" || a.Cost != 4 {
		t.Errorf("%+v", a)
	}
}

// withFit is the 8-puzzle, with its pattern database on offer as a Fit. asked has the calls that were made.
func withFit(t *testing.T) (p *batch.Puzzle, asked *[]string) {
	p = newPuzzle(t, testkit.Load(t, "tiles-3x3"), "manhattan", "pdb")
	pdb := p.Heuristics[1]
	p.Heuristics = p.Heuristics[:1]
	asked = new([]string)
	fit := batch.Fit{Name: "pdb", Bytes: pdb.Model.Bytes()}
	fit.Choose = func() (batch.Heuristic, error) {
		*asked = append(*asked, "choose")
		return pdb, nil
	}
	p.Fits = func(names []string) []batch.Fit {
		*asked = append(append(*asked, "list"), names...)
		return []batch.Fit{fit}
	}
	return p, asked
}

func TestAFitIsChosenOnlyForWorkThatCallsForIt(t *testing.T) {
	for speed, want := range map[float64][]string{1: nil, 1e-4: {"list"}, 1e-7: {"list", "choose"}} {
		p, asked := withFit(t)
		p.Speed = func(*kernel.Kernel) float64 { return speed }
		a := solve(t, open(t, batch.Options{}), p, hardest)
		climbed := a.Heuristic == "pdb"
		if !slices.Equal(*asked, want) || climbed != slices.Contains(want, "choose") || a.Cost != hardestCost {
			t.Errorf("at speed %v, after %v: %+v", speed, *asked, a)
		}
	}
}

// runFrom solves the hardest board with a checkpoint, until it has proven enough.
func runFrom(t *testing.T, file batch.Checkpoint, options batch.Options, p *batch.Puzzle, enough int) batch.Answer {
	t.Helper()
	b := batch.New(options)
	defer func() { testkit.Check(t, b.Close()) }()
	_, _, err := b.Resume(t.Context(), file, boards(p, hardest))
	testkit.Check(t, err)
	a, err := b.Solve(t.Context(), batch.Board{Puzzle: p, Start: hardest, Enough: enough})
	testkit.Check(t, err)
	return a
}

func TestARunWithLessMemoryResumesAndKeepsTheWorkThatItCannotUse(t *testing.T) {
	file := newFile(t)
	p, _ := withFit(t)
	p.Speed = crawl
	first := runFrom(t, file, batch.Options{}, p, hardestCost)

	var notes string
	less := batch.Options{Note: func(note string) { notes += note }}
	less.Search.Tables.Memory = 1 << 10
	second := runFrom(t, file, less, p, hardestEstimate+2)
	if second.Heuristic != "manhattan" || second.LowerBound != first.LowerBound {
		t.Errorf("%+v, and then %+v", first, second)
	}
	if !strings.Contains(notes, "cannot resume with the heuristic pdb") {
		t.Error(notes)
	}
	standing, err := batch.Inspect(t.Context(), file.Path)
	testkit.Check(t, err)
	if kept := standing.Boards[0].Searches[0]; kept.Heuristic != "pdb" || kept.Bound != first.LowerBound {
		t.Errorf("the file has %+v", kept)
	}
	if a := runFrom(t, file, less, p, 0); a.Cost != hardestCost {
		t.Errorf("%+v", a)
	}
}

func TestAResumedRunGoesOnWithItsFit(t *testing.T) {
	file := newFile(t)
	p, _ := withFit(t)
	p.Speed = crawl
	if a := runFrom(t, file, batch.Options{}, p, hardestCost); a.Status != batch.Stopped || a.Heuristic != "pdb" {
		t.Fatalf("%+v", a)
	}
	p, asked := withFit(t)
	a := runFrom(t, file, batch.Options{}, p, 0)
	if a.Heuristic != "pdb" || a.Cost != hardestCost || !slices.Contains(*asked, "pdb") {
		t.Errorf("after %v: %+v", *asked, a)
	}
}
