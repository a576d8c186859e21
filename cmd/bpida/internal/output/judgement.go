package output

import (
	"encoding/json"
	"fmt"
	"strings"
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
}

func (j Judgement) status() (status, text string) {
	valid := "valid, " + measure(j.Length, j.Cost)
	switch {
	case j.Fault != "":
		return string(Invalid), "invalid: " + j.Fault
	case !j.Valid:
		return "wrong", "not valid: " + j.Reason
	case j.Denied:
		return string(Unsolvable), "right, it is unsolvable for this goal"
	case j.Optimal:
		return "optimal", valid + ", optimal"
	case j.Better != nil:
		return "suboptimal", strings.TrimSpace(fmt.Sprintf("%s, not optimal: there is a solution of %s\n  %s", valid, measure(len(j.Better), j.LowerBound), strings.Join(j.Better, " ")))
	case j.LowerBound > 0:
		return "valid", fmt.Sprintf("%s; stopped before proving it optimal: no solution costs less than %d", valid, j.LowerBound)
	}
	return "valid", valid
}

func (j Judgement) text() string {
	_, text := j.status()
	return fmt.Sprintf("board %d: %s\n", j.Index, text)
}

func (j Judgement) json() ([]byte, error) {
	line := jsonJudgement{Index: j.Index, Error: j.Fault + j.Reason, Valid: j.Valid, Moves: j.Better}
	if line.Status, _ = j.status(); j.Valid && !j.Denied {
		line.Cost, line.Length = &j.Cost, &j.Length
		if j.Optimal || j.Better != nil {
			line.Optimal, line.OptimalCost = &j.Optimal, &j.LowerBound
		} else {
			line.LowerBound = j.LowerBound
		}
	}
	return json.Marshal(line)
}
