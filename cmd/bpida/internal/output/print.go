package output

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/bpida/bpida/runtime/batch"
)

// result is what there is to say of one board.
type result interface {
	writeText(io.Writer) error
	writeJSON(io.Writer) error
}

// Print prints an answer, after its goal if that has not been shown. It lists solutions as they are found,
// and reports whether the list is whole: an interrupt or the time limit may cut it short.
func (c *Console) Print(ctx context.Context, a Answer) (whole bool, err error) {
	if a.Status == batch.Unsolvable {
		a.otherGoals = a.Puzzle.goalsFor(a.Board.Start)
		a.reason = a.Puzzle.whyUnsolvable(a.Board.Start)
	}
	var listed uint64
	var failure error
	a.solutions = func(yield func([]string) bool) {
		for moves, err := range a.List(ctx) {
			failure = err
			if err != nil || !yield(a.styled(moves)) {
				return
			}
			a.Listed(moves)
			listed++
		}
	}
	if err := c.print(a.Index, a.Puzzle, &a); err != nil {
		return false, err
	}
	if c.json && a.otherGoals != nil && !c.hinted {
		c.hinted = true
		c.Note(fmt.Sprintf("board %d is unsolvable for this goal%s", a.Index, a.goalHint()))
	}
	if c.json && a.turnBack() != "" && !c.toldOfTurn {
		c.toldOfTurn = true
		c.Note(fmt.Sprintf("board %d: %s, as its field turn_back says", a.Index, turnBackFirst(a.TurnBack)))
	}
	if errors.Is(failure, context.Canceled) || errors.Is(failure, context.DeadlineExceeded) {
		c.Note(fmt.Sprintf("board %d: stopped after listing %d of its %d solutions", a.Index, listed, a.Solutions))
		return false, nil
	}
	return failure == nil, failure
}

// PrintJudgement is Print for what check found.
func (c *Console) PrintJudgement(j Judgement) error { return c.print(j.Index, j.Puzzle, j) }

func (c *Console) print(index int, p *Shown, r result) (err error) {
	if p != nil && !c.announced[p] {
		c.announced[p] = true
		c.announce(p)
	}
	if c.json {
		err = r.writeJSON(c.results)
	} else {
		err = r.writeText(c.results)
	}
	err = cmp.Or(err, c.results.Flush())
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.printed = index
	return err
}

func (c *Console) announce(p *Shown) {
	if !c.json {
		fmt.Fprint(c.results, p.heading())
	} else if p.assumed {
		c.Note(fmt.Sprintf("%s: assuming the goal %s; --goal changes it", p.Name, cmp.Or(p.goalName, p.Goal.String())))
	}
}
