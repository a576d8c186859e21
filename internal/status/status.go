// Package status says how far a long run has come: the boards of its checkpoint, and the workers of its cluster.
package status

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/bpida/bpida/internal/charts"
	"github.com/bpida/bpida/internal/phrases"
	"github.com/bpida/bpida/runtime/batch"
)

// WriteText writes a line for each search of a checkpoint, and then a summary.
func WriteText(w io.Writer, s batch.Standing) error {
	out := bufio.NewWriter(w)
	underWay := 0
	for _, board := range s.Boards {
		if board.Status != batch.Stopped {
			fmt.Fprintf(out, "board %d: %s\n", board.Index, outcome(board))
			continue
		}
		underWay++
		for _, search := range board.Searches {
			fmt.Fprintf(out, "board %d%s: %s\n", board.Index, goal(search), progress(search))
		}
	}
	fmt.Fprintf(out, "%d finished, %d under way", len(s.Boards)-underWay, underWay)
	if s.Total > 0 {
		fmt.Fprintf(out, ", %d waiting, of %s", s.Total-len(s.Boards), phrases.Plural(uint64(s.Total), "board"))
	}
	fmt.Fprintf(out, "; saved %v ago\n", max(0, time.Since(s.Saved).Round(time.Second)))
	return out.Flush()
}

func outcome(board batch.SavedBoard) string {
	text := string(board.Status)
	if board.Status == batch.Solved {
		text = phrases.Measure(board.Length, board.Cost) + ", optimal"
	}
	for _, search := range board.Searches {
		text += " " + effort(search)
	}
	return text
}

func goal(s batch.SavedSearch) string {
	if s.Goal == 0 {
		return ""
	}
	return fmt.Sprint(", goal ", s.Goal)
}

func progress(s batch.SavedSearch) string {
	text := fmt.Sprintf("no solution costs less than %d %s", s.Bound, effort(s))
	if s.Remaining >= time.Second {
		text += fmt.Sprintf("; about %s left in this iteration", s.Remaining.Round(time.Second))
	}
	return text
}

func effort(s batch.SavedSearch) string {
	nodes := charts.Count(float64(s.Generated))
	return fmt.Sprintf("(%s nodes in %s, %s)", nodes, phrases.Duration(s.Elapsed), s.Heuristic)
}

type jsonBoard struct {
	Index      int          `json:"index"`
	Status     batch.Status `json:"status"`
	Cost       *int         `json:"cost,omitzero"`
	Length     *int         `json:"length,omitzero"`
	LowerBound *int         `json:"lower_bound,omitzero"`
	Searches   []jsonSearch `json:"searches,omitzero"`
}

type jsonSearch struct {
	Goal        int     `json:"goal,omitzero"`
	Heuristic   string  `json:"heuristic"`
	LowerBound  int     `json:"lower_bound"`
	Generated   uint64  `json:"generated"`
	Seconds     float64 `json:"seconds"`
	SecondsLeft float64 `json:"seconds_left,omitzero"`
}

// WriteJSON writes a line for each board, in order.
func WriteJSON(w io.Writer, s batch.Standing) error {
	out := bufio.NewWriter(w)
	lines := json.NewEncoder(out)
	saved := s.Boards
	for index := 1; index <= s.Total || len(saved) > 0; index++ {
		line := jsonBoard{Index: index, Status: "waiting"}
		if len(saved) > 0 && saved[0].Index <= index {
			line = asJSON(saved[0])
			saved = saved[1:]
		}
		if err := lines.Encode(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

func asJSON(board batch.SavedBoard) jsonBoard {
	line := jsonBoard{Index: board.Index, Status: board.Status}
	if board.Status == batch.Solved {
		line.Cost = &board.Cost
		line.Length = &board.Length
	}
	if board.Status == batch.Stopped {
		line.Status = "unfinished"
		// Of several goals, some may have no search under way, so those that do prove nothing of the board.
		if only := &board.Searches[0]; only.Goal == 0 {
			line.LowerBound = &only.Bound
		}
	}
	for _, s := range board.Searches {
		search := jsonSearch{s.Goal, s.Heuristic, s.Bound, s.Generated, s.Elapsed.Seconds(), s.Remaining.Seconds()}
		line.Searches = append(line.Searches, search)
	}
	return line
}
