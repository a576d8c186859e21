// Package output prints answers, notes and progress.
package output

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/charts"
	"github.com/bpida/bpida/internal/phrases"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/search"
)

// Answer is one board's, with how it is to be shown.
type Answer struct {
	batch.Answer
	// Puzzle is nil for an invalid board.
	Puzzle *Shown
	// Show asks for the boards along the solution.
	Show bool
	// TurnBack has the rotations that come between a scramble and its solution, if any do.
	TurnBack string
	// Listed is told of each solution that is listed, as the names of operators.
	Listed func(moves []string)

	// solutions are those to list, in the puzzle's style.
	solutions iter.Seq[[]string]
	// otherGoals names the usual goals that an unsolvable board can reach.
	otherGoals []string
	// reason says why a board is unsolvable, if that is simple to say.
	reason string
}

// A line of JSON is written in three parts, as the list of solutions in the middle may be of any length.
type (
	jsonHead struct {
		Index      int          `json:"index"`
		Status     batch.Status `json:"status"`
		Error      string       `json:"error,omitzero"`
		Reason     string       `json:"reason,omitzero"`
		TurnBack   string       `json:"turn_back,omitzero"`
		Cost       *int         `json:"cost,omitzero"`
		Length     *int         `json:"length,omitzero"`
		Moves      []string     `json:"moves,omitzero"`
		LowerBound *int         `json:"lower_bound,omitzero"`
		Solutions  uint64       `json:"solutions,omitzero"`
	}
	jsonTail struct {
		Boards     []string           `json:"boards,omitzero"`
		OtherGoals []string           `json:"solvable_for,omitzero"`
		Iterations []search.Iteration `json:"iterations,omitzero"`
		Heuristic  string             `json:"heuristic,omitzero"`
		Backend    string             `json:"backend,omitzero"`
		Hardware   string             `json:"hardware,omitzero"`
		Device     *search.Simulated  `json:"device,omitzero"`
		Seconds    float64            `json:"seconds"`
	}
)

func (a *Answer) writeJSON(out io.Writer) error {
	head, err := json.Marshal(a.head())
	if err != nil {
		return err
	}
	tail, err := json.Marshal(a.tail())
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%s", head[:len(head)-1])
	separator := `,"all_moves":[`
	closing := ""
	for moves := range a.solutions {
		list, _ := json.Marshal(moves) // Strings always can be.
		if _, err := fmt.Fprintf(out, "%s%s", separator, list); err != nil {
			return err
		}
		separator = ","
		closing = "]"
	}
	_, err = fmt.Fprintf(out, "%s,%s\n", closing, tail[1:])
	return err
}

func (a *Answer) head() jsonHead {
	head := jsonHead{Index: a.Index, Status: a.Status, Reason: a.reason, TurnBack: a.turnBack()}
	switch a.Status {
	case batch.Invalid:
		head.Error = a.Err.Error()
	case batch.Stopped, batch.Bounded:
		head.LowerBound = &a.LowerBound
	}
	if a.hasMoves() {
		head.Cost = &a.Cost
		head.Length = new(len(a.Moves))
		head.Moves = a.styled(a.Moves)
		head.Solutions = a.Solutions
	}
	return head
}

// hasMoves reports whether there is a solution to show. Only that of a Solved board is known to be optimal.
func (a *Answer) hasMoves() bool { return a.Status == batch.Solved || a.Cost > a.LowerBound }

func (a *Answer) tail() jsonTail {
	tail := jsonTail{
		OtherGoals: a.otherGoals,
		Iterations: a.Iterations,
		Heuristic:  a.Heuristic,
		Backend:    a.Backend,
		Hardware:   a.Hardware,
		Device:     a.Simulated,
		Seconds:    float64(a.Elapsed.Microseconds()) / 1e6,
	}
	for _, state := range a.path() {
		tail.Boards = append(tail.Boards, a.Puzzle.Format(state))
	}
	return tail
}

func (a *Answer) styled(moves []string) []string {
	return a.Puzzle.style.Write(&a.Puzzle.Puzzle, a.Board.Start, moves)
}

// path is the start and the board after each move, if they are to be shown.
func (a *Answer) path() []model.State {
	if !a.Show || !a.hasMoves() {
		return nil
	}
	path := []model.State{a.Board.Start}
	for i := range a.Moves {
		next, _, _ := a.Puzzle.Replay(path[i], a.Moves[i:i+1]) // The search has replayed them.
		path = append(path, next)
	}
	return path
}

func (a *Answer) writeText(out io.Writer) error {
	fmt.Fprintf(out, "board %d: %s\n", a.Index, a.summary())
	if !a.hasMoves() || len(a.Moves) == 0 && !a.Show {
		return nil
	}
	if a.turnBack() != "" {
		fmt.Fprintf(out, "  %s\n", turnBackFirst(a.TurnBack))
	}
	moves := a.styled(a.Moves)
	listed := false
	for solution := range a.solutions {
		if err := writeMoves(out, solution); err != nil {
			return err
		}
		listed = true
	}
	if !listed {
		if err := writeMoves(out, moves); err != nil {
			return err
		}
	}
	for i, state := range a.path() {
		caption := "start"
		if i > 0 {
			caption = fmt.Sprintf("move %d: %s", i, moves[i-1])
		}
		fmt.Fprintf(out, "\n  %s\n%s", caption, a.Puzzle.draw(state))
	}
	return nil
}

// turnBack is TurnBack if there are moves that depend on it.
func (a *Answer) turnBack() string {
	if len(a.Moves) == 0 {
		return ""
	}
	return a.TurnBack
}

func turnBackFirst(rotations string) string {
	return "the scramble leaves the puzzle rotated; first turn it back with " + rotations
}

func writeMoves(out io.Writer, moves []string) (err error) {
	if len(moves) > 0 {
		_, err = fmt.Fprintf(out, "  %s\n", strings.Join(moves, " "))
	}
	return err
}

func (a *Answer) summary() string {
	switch {
	case a.Status == batch.Invalid:
		return "invalid: " + a.Err.Error()
	case a.Status == batch.Unsolvable && a.otherGoals == nil && a.reason != "":
		return "unsolvable for this goal: " + a.reason
	case a.Status == batch.Unsolvable:
		return "unsolvable for this goal" + a.goalHint()
	case a.Status == batch.Bounded:
		return a.bounded()
	case a.Status == batch.Stopped && a.hasMoves():
		return "stopped short of --within; " + a.bounded()
	case a.Status == batch.Stopped:
		return fmt.Sprintf("stopped; no solution costs less than %d (%s)", a.LowerBound, a.effort())
	case a.Solutions > 0:
		solutions := phrases.Plural(a.Solutions, "optimal solution")
		return fmt.Sprintf("%s, %s (%s)", phrases.Measure(len(a.Moves), a.Cost), solutions, a.effort())
	}
	return fmt.Sprintf("%s, optimal (%s)", phrases.Measure(len(a.Moves), a.Cost), a.effort())
}

func (a *Answer) bounded() string {
	const bounded = "%s; no solution costs less than %d%s (%s)"
	moves := phrases.Measure(len(a.Moves), a.Cost)
	return fmt.Sprintf(bounded, moves, a.LowerBound, factor(a.Cost, a.LowerBound), a.effort())
}

// factor says how far from the optimum a cost can be. It rounds up, so that what it says is proven.
func factor(cost, lowerBound int) string {
	if lowerBound == 0 {
		return ""
	}
	hundredths := (100*cost + lowerBound - 1) / lowerBound
	return fmt.Sprintf(", so it is within %d.%02d times the least", hundredths/100, hundredths%100)
}

func (a *Answer) goalHint() string {
	if a.otherGoals == nil {
		return ""
	}
	return "; it is solvable with --goal " + strings.Join(a.otherGoals, " or --goal ")
}

func (a *Answer) effort() string {
	var generated uint64
	for _, iteration := range a.Iterations {
		generated += iteration.Generated
	}
	effort := fmt.Sprintf("%s nodes in %s", charts.Count(float64(generated)), phrases.Duration(a.Elapsed))
	if a.Backend == "" {
		return effort
	}
	if d := a.Simulated; d != nil && d.Estimate != nil {
		const estimate = "%s, %s; estimate for the %s: %s, of which it waits %s, with %d launches and %d copies"
		took, waiting := seconds(d.Seconds), seconds(d.WaitingSeconds)
		return fmt.Sprintf(estimate, effort, a.Heuristic, a.Hardware, took, waiting, d.Launches, d.Copies)
	}
	if d := a.Simulated; d != nil {
		instructions := charts.Count(float64(d.WarpInstructions))
		return fmt.Sprintf("%s of simulation, %s; on a %s, %s warp instructions with %.0f%% of lanes active",
			effort, a.Heuristic, a.Hardware, instructions, 100*d.LaneEfficiency)
	}
	return fmt.Sprintf("%s, %s, %s %s", effort, a.Heuristic, a.Backend, a.Hardware)
}

func seconds(s float64) string { return phrases.Duration(time.Duration(s * float64(time.Second))) }
