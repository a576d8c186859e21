package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// pageBoard is part of what a page holds of a board. Package player tests what a browser makes of it.
type pageBoard struct {
	Status, Summary string
	Listed          []struct{ Names []string }
}

func readPage(t *testing.T, path string) (text string, boards []pageBoard) {
	t.Helper()
	page, err := os.ReadFile(path)
	testkit.Check(t, err)
	var content struct{ Boards []pageBoard }
	data := regexp.MustCompile(`"application/json">(.*)</script>`).FindSubmatch(page)
	testkit.Check(t, json.Unmarshal(data[1], &content))
	return string(page), content.Boards
}

func TestThePageHasWhatIsPrinted(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.html")
	const input = "8 0 6 5 4 7 2 3 1\n0 2 1 3 4 5 6 7 8\n0 1 1 3 4 5 6 7 8\n"
	o := bpida(t, input, "solve", "--isa=go", "--json", "--max-solutions=3", "--moves=number", "--html", path)
	printed := answers(t, o.stdout)
	_, boards := readPage(t, path)
	if o.status != exitUsage || len(printed) != 3 || len(boards) != 3 || len(boards[0].Listed) != 3 {
		t.Fatalf("%+v, and in the page %+v", o, boards)
	}
	for i, solution := range boards[0].Listed {
		if !slices.Equal(solution.Names, printed[0].AllMoves[i]) {
			t.Errorf("the page lists %v for %v", solution.Names, printed[0].AllMoves[i])
		}
	}
	for i, summary := range []string{"31 moves, 40 optimal solutions", "--goal snail", printed[2].Error} {
		if boards[i].Status != printed[i].Status || !strings.HasSuffix(boards[i].Summary, summary) {
			t.Errorf("the page has %+v for %+v", boards[i], printed[i])
		}
	}
}

func TestAPageNeverReplacesAnInput(t *testing.T) {
	boards := writeFile(t, "boards.html", "1 0 2 3\n")
	goals := writeFile(t, "goals.html", "0 1 2 3\n")
	for _, path := range []string{boards, goals} {
		o := bpida(t, "", "solve", boards, "--goals", goals, "--html", path)
		if o.status != exitUsage || o.stdout != "" || !strings.Contains(o.stderr, "also reads that file") {
			t.Errorf("%+v", o)
		}
	}
}

// interruptingOutput ends a run when that first prints.
type interruptingOutput struct{ interrupt context.CancelFunc }

func (o interruptingOutput) Write(text []byte) (int, error) {
	o.interrupt()
	return len(text), nil
}

func TestThePageIsWrittenAfterATimeoutOrAnInterrupt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.html")
	args := []string{"bpida", "solve", "--isa=go", "--heuristic=manhattan", "--html", path}
	o := bpida(t, hard24, append(args[1:], "--timeout=20ms")...)
	if _, boards := readPage(t, path); o.status != exitFailure || boards[0].Status != "stopped" {
		t.Errorf("%+v, and in the page %+v", o, boards)
	}

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	status := run(ctx, args, strings.NewReader("1 0 2 3\n"+hard24), interruptingOutput{interrupt}, io.Discard)
	text, boards := readPage(t, path)
	if status != exitFailure || boards[0].Status != "solved" || !strings.Contains(text, "ended early: interrupted") {
		t.Errorf("status %d, and in the page %+v", status, boards)
	}
}
