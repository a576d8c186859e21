package player

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
)

func TestOnlyWhatIsSolvedIsCalledOptimal(t *testing.T) {
	a := newSample(testkit.Load(t, "tiles-3x3").Puzzle, 5).answer(1, "")
	a.Cost = 12
	a.LowerBound = 9
	a.Solutions = 1
	for status, want := range map[batch.Status]string{
		batch.Solved:  "5 moves at cost 12, 1 optimal solution",
		batch.Stopped: "5 moves at cost 12; no solution costs less than 9",
		"bounded":     "5 moves at cost 12; no solution costs less than 9",
	} {
		a.Status = status
		if got := summary(a, nil); got != want {
			t.Errorf("%s: %s", status, got)
		}
	}
}

// wantOmissions writes a page, which must say the same as its notes, and stay within its size.
func wantOmissions(t *testing.T, page *trial, omissions ...string) {
	t.Helper()
	testkit.Check(t, page.Write(nil))
	text := read(t, page.path)
	var notes []string
	for _, omission := range omissions {
		notes = append(notes, page.path+" "+omission)
		if !strings.Contains(text, "This page "+omission) {
			t.Errorf("the page does not say that it %s", omission)
		}
	}
	const fixedPart = 64 << 10
	if !slices.Equal(page.notes, notes) || len(text) > boardBytes+listBytes+fixedPart {
		t.Errorf("%d bytes, and the notes %q", len(text), page.notes)
	}
}

func TestTooManyBoardsAndSolutionsAreLeftOut(t *testing.T) {
	s := newSample(testkit.Load(t, "tiles-2x2").Puzzle, 2)
	page := newTrial(t, Run{})
	page.Add(s.answer(1, batch.Solved), s.rules, "")
	for range mostListed + 3 {
		page.AddListed(s.moves)
	}
	for i := range mostBoards + 1 {
		page.Add(s.answer(i+2, batch.Solved), s.rules, "")
	}
	page.AddListed(s.moves)
	wantOmissions(t, page,
		"has room for the first 10000 of 10002 boards, and leaves out the rest",
		"leaves out 3 listed solutions, for lack of room")
	boards := page.content.Boards
	if len(page.content.Puzzles) != 1 || boards[0].ListedLeftOut != 3 || boards[len(boards)-1].Listed != nil {
		t.Errorf("%d puzzles; the last board is %+v", len(page.content.Puzzles), boards[len(boards)-1])
	}
}

func TestThePagesSizeIsBounded(t *testing.T) {
	s := newSample(testkit.Load(t, "tiles-2x2").Puzzle, 5000)
	page := newTrial(t, Run{})
	page.Add(s.answer(1, batch.Solved), s.rules, "")
	const listed = 500
	for range listed {
		page.AddListed(s.moves)
	}
	// Escaped, each of these takes 3 MiB. The short one at the end would fit, but for the gap.
	long := errors.New(strings.Repeat("<", 1<<19))
	for i, err := range []error{long, long, long, errors.New("short")} {
		page.Add(batch.Answer{Index: i + 2, Status: batch.Invalid, Err: err}, nil, "")
	}
	kept := len(page.content.Boards[0].Listed)
	wantOmissions(t, page,
		"has room for the first 3 of 5 boards, and leaves out the rest",
		fmt.Sprintf("leaves out %d listed solutions, for lack of room", listed-kept))
	if kept < 400 {
		t.Errorf("only %d solutions were kept, of two bytes a move", kept)
	}
}

func TestAPageStaysIfThereIsNothingGoodToReplaceIt(t *testing.T) {
	page := newTrial(t, Run{})
	testkit.Check(t, os.WriteFile(page.path, []byte("good"), 0o666))
	testkit.Check(t, page.Write(context.Canceled))

	s := newSample(testkit.Load(t, "tiles-2x2").Puzzle, 2)
	s.moves[1] = "sideways"
	page.Add(s.answer(1, batch.Solved), s.rules, "")
	err := page.Write(errors.New("the input broke off"))
	notes := []string{page.path + " is not written, as no board was begun", "the input broke off"}
	if err == nil || !slices.Equal(page.notes, notes) || read(t, page.path) != "good" {
		t.Errorf("%v, with the notes %q", err, page.notes)
	}
}
