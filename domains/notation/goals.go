package notation

import (
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/bpida/bpida/domains/model"
)

type namedGoal struct {
	name  string
	board func(*model.Puzzle) model.State
}

var namedGoals = []namedGoal{
	{"blank-first", func(p *model.Puzzle) model.State { return model.InOrder(p.Cells(), 0) }},
	{"blank-last", func(p *model.Puzzle) model.State { return model.InOrder(p.Cells(), p.Cells()-1) }},
	{"snail", func(p *model.Puzzle) model.State { return model.Snail(p.Width, p.Height()) }},
}

func findGoal(name string) int {
	return slices.IndexFunc(namedGoals, func(g namedGoal) bool { return g.name == name })
}

const goalForms = "give blank-first, blank-last, snail, or a board in quotes"

// CheckGoal finds what keeps a text from being a goal's name or a board, whatever the puzzle.
func CheckGoal(text string) error {
	if text == "" || findGoal(text) >= 0 {
		return nil
	}
	if words := split(text); len(words) > 0 && startsBoard(words[0]) {
		return nil
	}
	return fmt.Errorf("--goal %.40q: %s", text, goalForms)
}

func startsBoard(word string) bool {
	return isCell(word) || packedGoal.MatchString(word) || openWord.MatchString(word)
}

// WithGoal returns a copy of the puzzle with the goal that a text names: "blank-first", "blank-last", "snail",
// or anything else that [Goals] takes. An empty text keeps the puzzle's own.
func WithGoal(p *model.Puzzle, text string) (*model.Puzzle, error) { return Goals{Text: text}.Apply(p) }

// wholeGoal reads a goal that is one state. Messages call it by a name.
func wholeGoal(text, name string, p *model.Puzzle) (model.State, error) {
	goal, err := goalState(text, p)
	if err != nil {
		return nil, fmt.Errorf("%s does not fit %s: %w", name, p.Name, err)
	}
	if !slices.ContainsFunc(p.Operators, func(o model.Operator) bool { return o.Applies(goal) }) {
		const fault = "%s has the blank in cell %d, which no slide of %s reaches"
		return nil, fmt.Errorf(fault, name, goal.BlankCell(), p.Name)
	}
	return goal, nil
}

// goalState reads a goal's name or its cells.
func goalState(text string, p *model.Puzzle) (model.State, error) {
	named := findGoal(text)
	if named < 0 {
		return parseState(goalWords(text, p), p)
	}
	goal := namedGoals[named].board(p)
	if !p.Guarded() || p.Check(goal) != nil {
		return nil, fmt.Errorf("%s is for tiles numbered from 1, with a blank", text)
	}
	return goal, nil
}

// GoalName is the usual name of the puzzle's goal, or empty.
func GoalName(p *model.Puzzle) string {
	for _, g := range namedGoals {
		if p.Guarded() && p.Targets == nil && slices.Equal(g.board(p), p.Goal) {
			return g.name
		}
	}
	return ""
}

// ReachableGoals returns a function that names the usual goals that a state can reach.
func ReachableGoals(p *model.Puzzle) func(model.State) []string {
	type usual struct {
		name    string
		verdict func(model.State) model.Verdict
	}
	goals := sync.OnceValue(func() (goals []usual) {
		for name, other := range UsualGoals(p) {
			goals = append(goals, usual{name, other.Solvability()})
		}
		return goals
	})
	return func(s model.State) (names []string) {
		for _, goal := range goals() {
			if goal.verdict(s) == model.Solvable {
				names = append(names, goal.name)
			}
		}
		return names
	}
}

// UsualGoals gives the puzzle with each named goal that it can have, by the goal's name.
func UsualGoals(p *model.Puzzle) iter.Seq2[string, *model.Puzzle] {
	return func(yield func(string, *model.Puzzle) bool) {
		for _, g := range namedGoals {
			if other, err := WithGoal(p, g.name); err == nil && !yield(g.name, other) {
				return
			}
		}
	}
}
