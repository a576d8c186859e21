package output

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/bpida/bpida/internal/phrases"
	"github.com/bpida/bpida/runtime/batch"
)

// Judgement is what check makes of someone's solution.
type Judgement struct {
	Index int
	// Puzzle is nil, and Fault set, for bad input.
	Puzzle *Shown
	Fault  string
	// Denied is set if the claim was that there is no solution.
	Denied bool
	// Reason says why a solution is not valid.
	Valid, Optimal bool
	Reason         string
	Length, Cost   int
	// LowerBound is proven. Better is a solution of that cost, if one was found that is cheaper.
	LowerBound int
	Better     []string
	// TurnBack is as in an [Answer], and comes before Better. AsHeld is set if the given moves work without it.
	TurnBack string
	AsHeld   bool
}

type jsonJudgement struct {
	Index       int      `json:"index"`
	Status      string   `json:"status"`
	Error       string   `json:"error,omitzero"`
	Valid       bool     `json:"valid"`
	Optimal     *bool    `json:"optimal,omitzero"`
	Cost        *int     `json:"cost,omitzero"`
	Length      *int     `json:"length,omitzero"`
	OptimalCost *int     `json:"optimal_cost,omitzero"`
	Moves       []string `json:"optimal_moves,omitzero"`
	LowerBound  int      `json:"lower_bound,omitzero"`
	TurnBack    string   `json:"turn_back,omitzero"`
	AsHeld      bool     `json:"as_held,omitzero"`
}

func (j Judgement) status() (status, text string) {
	valid := "valid, " + phrases.Measure(j.Length, j.Cost)
	switch {
	case j.Fault != "":
		return string(batch.Invalid), "invalid: " + j.Fault
	case !j.Valid:
		return "wrong", "not valid: " + j.Reason
	case j.Denied:
		return string(batch.Unsolvable), "right, it is unsolvable for this goal"
	case j.Optimal:
		return "optimal", valid + ", optimal"
	case j.Better != nil:
		better := fmt.Sprintf("%s\n  %s", phrases.Measure(len(j.Better), j.LowerBound), strings.Join(j.Better, " "))
		return "suboptimal", valid + ", not optimal: there is a solution of " + strings.TrimSpace(better)
	case j.LowerBound > 0:
		const stopped = "%s; stopped before proving it optimal: no solution costs less than %d"
		return "valid", fmt.Sprintf(stopped, valid, j.LowerBound)
	}
	return "valid", valid
}

// frame says how the puzzle is held for the moves, after a scramble that leaves it rotated.
func (j Judgement) frame() string {
	const rotated = "\n  the scramble leaves the puzzle rotated; "
	switch {
	case j.TurnBack == "" || j.Denied || !j.Valid:
		return ""
	case !j.AsHeld:
		return rotated + "the moves are for it turned back with " + j.TurnBack
	case j.Better != nil:
		return rotated + "your moves go on from there, and the better ones follow " + j.TurnBack
	}
	return rotated + "the moves go on from there"
}

func (j Judgement) writeText(out io.Writer) error {
	_, text := j.status()
	text += j.frame()
	_, err := fmt.Fprintf(out, "board %d: %s\n", j.Index, text)
	return err
}

func (j Judgement) writeJSON(out io.Writer) error {
	line := jsonJudgement{Index: j.Index, Error: j.Fault + j.Reason, Valid: j.Valid, Moves: j.Better}
	line.Status, _ = j.status()
	line.TurnBack = j.TurnBack
	line.AsHeld = j.AsHeld
	if j.Valid && !j.Denied {
		line.Cost = &j.Cost
		line.Length = &j.Length
		if j.Optimal || j.Better != nil {
			line.Optimal = &j.Optimal
			line.OptimalCost = &j.LowerBound
		} else {
			line.LowerBound = j.LowerBound
		}
	}
	return json.NewEncoder(out).Encode(line)
}
