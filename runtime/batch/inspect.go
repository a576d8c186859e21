package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/runtime/batch/internal/checkpoint"
	"github.com/bpida/bpida/runtime/search"
)

// Standing is how far the run of a checkpoint had come at its last save.
type Standing struct {
	Saved time.Time
	// Total counts the run's boards. It is 0 for a file of version 1, which does not say.
	Total int
	// Boards has those that are finished or under way, in order.
	Boards []SavedBoard
}

// SavedBoard is what a checkpoint has of one board.
type SavedBoard struct {
	Index int
	// Status is Stopped for a board that is under way.
	Status Status
	// Cost is that of a Solved board's solution, and Length its moves.
	Cost, Length int
	// Searches has the one that finished the board, or those that are under way: one for each goal.
	Searches []SavedSearch
}

// SavedSearch is one search of a board.
type SavedSearch struct {
	// Goal counts from 1 among several, and is 0 for the search of a whole board.
	Goal      int
	Heuristic string
	// Progress has no Rate or Best.
	search.Progress
}

// Inspect reads a checkpoint, also while a run is using it.
func Inspect(ctx context.Context, path string) (Standing, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Standing{}, blame.User(err)
	}
	saved, err := checkpoint.Inspect(ctx, path)
	if saved == nil {
		return Standing{}, blame.User(fmt.Errorf("cannot read %s: %w", path, cmp.Or(err, errors.New("it is empty"))))
	}
	boards := map[int]SavedBoard{}
	for i := range saved.Snapshots {
		snapshot := &saved.Snapshots[i]
		searches := withSearch(boards[snapshot.Index].Searches, savedSearch(snapshot))
		boards[snapshot.Index] = SavedBoard{Index: snapshot.Index, Status: Stopped, Searches: searches}
	}
	for i := range saved.Finished {
		boards[saved.Finished[i].Index] = finishedBoard(&saved.Finished[i])
	}
	inOrder := slices.SortedFunc(maps.Values(boards), func(a, b SavedBoard) int { return a.Index - b.Index })
	return Standing{Saved: info.ModTime(), Total: saved.Boards, Boards: inOrder}, nil
}

// withSearch adds one to those of a board. Of two for a goal, which differ in heuristic, it keeps the further one.
func withSearch(searches []SavedSearch, next SavedSearch) []SavedSearch {
	at := slices.IndexFunc(searches, func(s SavedSearch) bool { return s.Goal == next.Goal })
	if at < 0 {
		return append(searches, next)
	}
	if next.Bound > searches[at].Bound {
		searches[at] = next
	}
	return searches
}

func savedSearch(snapshot *checkpoint.Snapshot) SavedSearch {
	head := snapshot.Head()
	s := SavedSearch{Heuristic: snapshot.Heuristic}
	s.Bound = head.Lower
	s.Generated = max(snapshot.Generated, generatedIn(head.Finished))
	s.Elapsed = head.Elapsed
	s.Remaining = snapshot.Remaining
	if snapshot.Several {
		s.Goal = snapshot.Goal + 1
	}
	return s
}

func finishedBoard(f *checkpoint.Finished) SavedBoard {
	board := SavedBoard{Index: f.Index, Status: statusOf(f), Cost: f.Cost, Length: len(f.Moves)}
	if f.Backend != "" {
		progress := search.Progress{Bound: f.Cost, Generated: generatedIn(f.Iterations), Elapsed: f.Elapsed}
		board.Searches = []SavedSearch{{Heuristic: f.Heuristic, Progress: progress}}
	}
	return board
}

func statusOf(f *checkpoint.Finished) Status {
	switch {
	case f.Solved:
		return Solved
	case f.Invalid:
		return Invalid
	}
	return Unsolvable
}

func generatedIn(iterations []search.Iteration) (generated uint64) {
	for _, iteration := range iterations {
		generated += iteration.Generated
	}
	return generated
}
