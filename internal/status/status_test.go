package status

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/cluster"
	"github.com/bpida/bpida/runtime/search"
)

func TestEveryKindOfBoardHasItsLine(t *testing.T) {
	searched := func(goal int, left time.Duration) []batch.SavedSearch {
		progress := search.Progress{Bound: 7, Generated: 1500, Elapsed: 2 * time.Second, Remaining: left}
		return []batch.SavedSearch{{Goal: goal, Heuristic: "pdb", Progress: progress}}
	}
	standing := batch.Standing{Saved: time.Now().Add(time.Hour), Total: 5, Boards: []batch.SavedBoard{
		{Index: 1, Status: batch.Solved, Cost: 7, Length: 3, Searches: searched(0, 0)},
		{Index: 2, Status: batch.Invalid},
		{Index: 4, Status: batch.Stopped, Searches: searched(0, time.Minute)},
		{Index: 5, Status: batch.Stopped, Searches: searched(2, 0)},
	}}
	var text, lines strings.Builder
	testkit.Check(t, WriteText(&text, standing))
	testkit.Check(t, WriteJSON(&lines, standing))
	const want = `board 1: 3 moves at cost 7, optimal (1.5 k nodes in 2 s, pdb)
board 2: invalid
board 4: no solution costs less than 7 (1.5 k nodes in 2 s, pdb); about 1m0s left in this iteration
board 5, goal 2: no solution costs less than 7 (1.5 k nodes in 2 s, pdb)
2 finished, 2 under way, 1 waiting, of 5 boards; saved 0s ago
`
	if text.String() != want {
		t.Error(&text)
	}
	for i, start := range []string{
		`"solved","cost":7,"length":3,"searches":[{"heuristic":"pdb"`, `"invalid"}`, `"waiting"}`,
		`"unfinished","lower_bound":7,`, `"unfinished","searches":[{"goal":2,`,
	} {
		line := strings.Split(lines.String(), "\n")[i]
		if !strings.HasPrefix(line, fmt.Sprintf(`{"index":%d,"status":%s`, i+1, start)) {
			t.Error(line)
		}
	}
}

func TestManyWorkersFitALine(t *testing.T) {
	members := []cluster.Member{{}, {Refused: true}}
	for i := range 9 {
		members = append(members, cluster.Member{Host: fmt.Sprint("n", i), Ready: true, Rate: float64(9-i) * 1e6})
	}
	const want = "9 workers, 45 M/s (n0 9 M/s, n1 8 M/s, n2 7 M/s, ..., n6 3 M/s, n7 2 M/s, n8 1 M/s), " +
		"1 worker getting ready, 1 worker turned away"
	if got := Workers(members); got != want {
		t.Error(got)
	}
}
