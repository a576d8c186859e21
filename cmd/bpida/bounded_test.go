package main

import (
	"bytes"
	"context"
	"strings"
	"testing"
	"time"
)

func TestBoundedAnswersReplayAndAreNotCalledOptimal(t *testing.T) {
	goals := writeFile(t, "goals", "blank-last\nsnail\nblank-first\n")
	for _, flags := range [][]string{
		{"--domain=tiles-10x10"},
		{"--domain=tiles-6x5", "--metric=multi-tile"},
		{"--domain=tiles-6x6", "--goals", goals},
		{"--domain=tiles-7x7", "--goal", "1 2 3 4 5 6 7 8 9 10" + strings.Repeat(" ?", 39)},
		{"--domain=topspin-20-4"},
	} {
		board := ok(t, "", append([]string{"random", flags[0][len("--domain="):], "--seed=1"}, flags[1:]...)...)
		out := ok(t, board, append([]string{"solve", "--json", "--isa=go", "--within=100"}, flags...)...)
		got := answers(t, out)[0]
		if got.Status != "bounded" || got.LowerBound >= got.Cost || 100*got.LowerBound < got.Cost {
			t.Errorf("%v: %s at cost %d with the bound %d", flags, got.Status, got.Cost, got.LowerBound)
		}
		ok(t, board, append([]string{"check", "--replay-only", "--solution", out}, flags...)...)
	}
	board := ok(t, "", "random", "tiles-5x5", "--seed=1")
	if text := ok(t, board, "solve", "--within=9"); strings.Contains(text, "optimal") {
		t.Error(text)
	}
}

func TestAnytimeEndsByItselfOnABoardThatItCanProve(t *testing.T) {
	got := answers(t, ok(t, hardest8+"\n1 2 3 4 5 6 8 7 0\n", "solve", "--json", "--anytime", "--goal=blank-last"))
	if got[0].Status != "solved" || got[0].Cost != 31 || got[1].Status != "unsolvable" {
		t.Errorf("%+v", got)
	}
}

// stoppedAfterASolution stops a search later and later, until it has had the time to find one.
func stoppedAfterASolution(t *testing.T, solve func(after time.Duration) outcome) (outcome, answer) {
	for after := 100 * time.Millisecond; after < time.Minute; after *= 2 {
		o := solve(after)
		if got := answers(t, o.stdout); len(got) > 0 && got[0].Moves != nil {
			return o, got[0]
		}
	}
	t.Fatal("no solution was found")
	return outcome{}, answer{}
}

func TestATimeLimitEndsAnytimeWithAnAnswerAndAFactorWithout(t *testing.T) {
	board := ok(t, "", "random", "tiles-5x5", "--seed=1")
	for flag, want := range map[string]string{"--anytime": "bounded", "--within=1.001": "stopped"} {
		o, got := stoppedAfterASolution(t, func(after time.Duration) outcome {
			return bpida(t, board, "solve", "--json", "--heuristic=manhattan", "--timeout", after.String(), flag)
		})
		if got.Status != want || (o.status == 0) != (want == "bounded") || got.LowerBound >= got.Cost {
			t.Errorf("%s: %+v", flag, o)
		}
	}
}

func TestAnInterruptIsTheUsualEndOfAnytimeUnlessBoardsAreLeft(t *testing.T) {
	for boards, want := range map[string]int{"1": 0, "2": exitFailure} {
		input := ok(t, "", "random", "tiles-5x5", "--seed=1", "--count", boards)
		o, got := stoppedAfterASolution(t, func(after time.Duration) outcome {
			ctx, interrupt := context.WithCancel(t.Context())
			defer time.AfterFunc(after, interrupt).Stop()
			var stdout, stderr bytes.Buffer
			args := []string{"bpida", "solve", "--json", "--anytime", "--heuristic=manhattan"}
			status := run(ctx, args, strings.NewReader(input), &stdout, &stderr)
			return outcome{stdout.String(), stderr.String(), status}
		})
		if got.Status != "bounded" || o.status != want {
			t.Errorf("%s boards: %+v", boards, o)
		}
	}
}

func TestFaultyWishes(t *testing.T) {
	for _, flags := range []string{"--within=0", "--within=0.9", "--within=NaN", "--within=x", "--anytime --count"} {
		if o := bpida(t, hardest8, append([]string{"solve"}, strings.Fields(flags)...)...); o.status != exitUsage {
			t.Errorf("%s: %+v", flags, o)
		}
	}
}

func TestAHopelessSearchNamesTheFlagsOnce(t *testing.T) {
	boards := writeFile(t, "boards", ok(t, "", "random", "tiles-5x5", "--seed=1", "--count=2"))
	p := background(t, "solve", "--heuristic=manhattan", "--isa=go", boards)
	p.Stderr.Await(t, "--anytime")
	p.Crash(t)
	if notes := p.Stderr.String(); strings.Count(notes, "--within") != 1 {
		t.Error(notes)
	}
}
