package jit_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen/jit"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/kernel"
)

// answerOf solves one board, and lists the solutions that the solver gives.
func answerOf(t *testing.T, solver *jit.Solver, start model.State) (answer jit.Answer, listed []string) {
	t.Helper()
	one := func(yield func(jit.Board, error) bool) { yield(jit.Board{Start: start}, nil) }
	for a, err := range solver.Stream(t.Context(), one) {
		testkit.Check(t, err)
		answer = a
		for moves, err := range a.List(t.Context()) {
			testkit.Check(t, err)
			listed = append(listed, strings.Join(moves, " "))
		}
	}
	return answer, listed
}

// sharedHeuristics names those that every goal has, and one that is chosen for a size.
func sharedHeuristics(t *testing.T, d *domains.Description) []string {
	aims, err := d.Aims()
	testkit.Check(t, err)
	names := []string{"fit-64KiB"}
	for _, h := range aims[0].Served.Heuristics {
		if !slices.ContainsFunc(aims, func(a domains.Aim) bool { return !kernels.Declares(a.Served, h.Name) }) {
			names = append(names, h.Name)
		}
	}
	return names
}

func checkGoals(t *testing.T, d *domains.Description, options jit.Options, random *rand.Rand) (checked int) {
	const boards, mostStates, mostSolutions = 5, 4000, 500
	p := &d.Puzzle
	solver, err := jit.Open(d, options)
	testkit.Check(t, err)
	defer func() { testkit.Check(t, solver.Close()) }()
	for board := range boards {
		start := p.Walk(p.AnySolved(), 2*board+random.IntN(4), random)
		want, finished := testkit.Forward(p, start, mostStates)
		if !finished || want.Solutions > mostSolutions || want.Cost < 0 {
			continue
		}
		checked++
		got, listed := answerOf(t, solver, start)
		distinct := uint64(len(slices.Compact(slices.Sorted(slices.Values(listed)))))
		allRight := got.Solutions == want.Solutions && distinct == want.Solutions && len(listed) == int(distinct)
		if got.Status != batch.Solved || got.Cost != want.Cost || options.All && !allRight {
			const wrong = "%s: %s at cost %d with %d solutions, %d listed (%v); want %+v\n%s"
			t.Fatalf(wrong, p.Format(start), got.Status, got.Cost, got.Solutions, distinct, got.Err, want, d.TOML())
		}
	}
	return checked
}

func TestRandomGoalsAgreeWithAForwardSearch(t *testing.T) {
	t.Parallel()
	checked := 0
	for seed := range testkit.Seeds(48) {
		random := rand.New(rand.NewPCG(seed, 18))
		plain := testkit.RandomDescription(t, seed)
		switch seed % 6 {
		case 0:
			plain, _ = testkit.SymmetricDescription(t, seed)
		case 1:
			plain = testkit.Load(t, []string{"tiles-3x2", "burnt-pancake-5", "topspin-7-4", "tiles-2x4"}[seed/6%4])
		}
		made, err := plain.WithTargets(testkit.RandomTargets(&plain.Puzzle, random))
		testkit.Check(t, err)
		d := testkit.Parse(t, string(made.TOML()))
		names := sharedHeuristics(t, d)
		for i := range 2 {
			options := jit.Options{Heuristic: names[(int(seed)+i)%len(names)], All: i == 0}
			options.Hardware.ISA = kernel.Go
			name := fmt.Sprint(seed, options.Heuristic)
			t.Run(name, func(t *testing.T) { checked += checkGoals(t, d, options, random) })
		}
	}
	if checked < 250 {
		t.Errorf("only %d boards were small enough to check", checked)
	}
}

// A worker is sent the description of each kernel as text, and must make the same kernel of it.
func TestTheDescriptionOfAnAimIsItsOwnAim(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Seeds(60) {
		plain := testkit.RandomDescription(t, seed)
		d, err := plain.WithTargets(testkit.RandomTargets(&plain.Puzzle, rand.New(rand.NewPCG(seed, 19))))
		testkit.Check(t, err)
		aims, err := d.Aims()
		testkit.Check(t, err)
		for _, served := range domains.Served(aims) {
			again, err := domains.Parse("sent", served.TOML())
			testkit.Check(t, err)
			own, err := again.Aims()
			testkit.Check(t, err)
			if len(own) != 1 || own[0].Served != again || string(again.TOML()) != string(served.TOML()) {
				t.Fatalf("seed %d: this is not its own aim:\n%s", seed, served.TOML())
			}
		}
	}
}
