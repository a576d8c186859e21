package player

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/batch"
)

// board is one answer.
type board struct {
	Index   int          `json:"index"`
	Status  batch.Status `json:"status"`
	Summary string       `json:"summary"`
	// Start is nil for an invalid board.
	Start    *position `json:"start,omitzero"`
	TurnBack string    `json:"turnBack,omitzero"`
	// Solution has no moves if none was found. Listed takes its place where solutions were listed.
	Solution      *solution   `json:"solution,omitzero"`
	Listed        []*solution `json:"listed,omitzero"`
	ListedLeftOut int         `json:"listedLeftOut,omitzero"`

	puzzle *puzzle
	start  model.State
}

// position is a state, and the number of its puzzle in the page.
type position struct {
	Puzzle int   `json:"puzzle"`
	Pieces []int `json:"pieces"`
	Twists []int `json:"twists,omitempty"`
}

// solution is some moves, as the numbers of operators.
type solution struct {
	Moves []int `json:"moves"`
	// Names are nil if they are the operators' own.
	Names []string `json:"names,omitzero"`
	// Goal is the number of the one that the moves end nearest to.
	Goal int `json:"goal"`
}

func newBoard(a batch.Answer, p *puzzle, turnBack string) (b *board, err error) {
	b = &board{Index: a.Index, Status: a.Status, Summary: summary(a, p), puzzle: p, start: a.Board.Start}
	if p == nil {
		return b, nil
	}
	cells := p.rules.Cells()
	b.Start = &position{Puzzle: p.number, Pieces: numbers(b.start[:cells]), Twists: numbers(b.start[cells:])}
	if len(a.Moves) > 0 {
		b.TurnBack = turnBack
	}
	b.Solution, err = p.follow(b.start, a.Moves)
	return b, err
}

// follow finds the operator that each move means where it is made.
func (p *puzzle) follow(start model.State, moves []string) (*solution, error) {
	s := &solution{Moves: make([]int, len(moves))}
	state := start
	for i, name := range moves {
		possible := p.sites[p.rules.Site(state)]
		found := slices.IndexFunc(possible, func(o int) bool { return p.rules.Operators[o].Name == name })
		if found < 0 {
			return nil, fmt.Errorf("internal error: move %d of a solution, %q, is not possible there", i+1, name)
		}
		s.Moves[i] = possible[found]
		state = p.rules.Operators[s.Moves[i]].Apply(state)
	}
	if names := p.style.Write(p.rules, start, moves); !slices.Equal(names, moves) {
		s.Names = names
	}
	s.Goal = p.nearestGoal(state)
	return s, nil
}

// summary calls nothing optimal but what is Solved.
func summary(a batch.Answer, p *puzzle) string {
	bound := fmt.Sprintf("no solution costs less than %d", a.LowerBound)
	switch {
	case a.Status == batch.Invalid:
		return a.Err.Error()
	case a.Status == batch.Unsolvable:
		return p.whyNot(a.Board.Start)
	case a.Status == batch.Solved && a.Solutions > 0:
		solutions := english.PluralWord(int(min(a.Solutions, 2)), "optimal solution", "")
		return fmt.Sprintf("%s, %d %s", measure(a), a.Solutions, solutions)
	case a.Status == batch.Solved:
		return measure(a) + ", optimal"
	case len(a.Moves) > 0:
		return measure(a) + "; " + bound
	}
	return bound
}

func measure(a batch.Answer) string {
	moves := english.Plural(len(a.Moves), "move", "")
	if a.Cost == len(a.Moves) {
		return moves
	}
	return fmt.Sprintf("%s at cost %d", moves, a.Cost)
}

// whyNot says what is known of a state that is unsolvable.
func (p *puzzle) whyNot(s model.State) string {
	const unsolvable = "no moves reach this goal"
	if goals := p.reachableGoals(s); goals != nil {
		return unsolvable + "; it is solvable with --goal " + strings.Join(goals, " or --goal ")
	}
	if reason := p.whyUnsolvable(s); reason != "" {
		return unsolvable + ": " + reason
	}
	return unsolvable
}

// numbers keeps JSON from writing bytes in base 64. It gives nil for none.
func numbers(bytes []uint8) (all []int) {
	for _, b := range bytes {
		all = append(all, int(b))
	}
	return all
}
