package notation

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// Board is one position of the input, not yet checked against a puzzle.
type Board struct {
	// Index counts from 1 across all files.
	Index int
	Place Place
	// Goal is the goal that the input states, as [WithGoal] reads it. It is usually empty.
	Goal string
	// Metric, unless it is empty, is how the input wants moves counted, where the puzzle that it was read for
	// counts them otherwise: "half" or "quarter". [Board.Start] needs the puzzle in that metric.
	Metric string
	// GiveUp, unless it is 0, is the cost from which the input wants no solution.
	GiveUp int
	// FromZero is set if the text counts from 0 the pieces that the puzzle counts from 1.
	// [Goals.For] then reads a partial goal likewise.
	FromZero bool
	// Err says why the text is not a board.
	Err error

	words []string
	// width is 0 unless the input gave the shape.
	width int
	// scramble is empty unless the position is given as moves, which are named in the style.
	scramble string
	style    Style
	// resolve is set for a position in a notation of its own, which takes the puzzle to make sense of.
	resolve func(p *model.Puzzle) (model.State, error)
}

// Place is where a board starts.
type Place struct {
	File string
	Line int
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Shape is that of a board of tiles: the one that the input gave, or else a square.
func (b Board) Shape() (width, height int, err error) {
	if b.Err != nil {
		return 0, 0, b.Err
	}
	cells := len(b.words)
	if b.width > 0 {
		return b.width, cells / b.width, nil
	}
	if side := squareSide(cells); side > 0 {
		return side, side, nil
	}
	if cells == 1 {
		return 0, 0, fmt.Errorf("%.24q is not a board", b.words[0])
	}
	return 0, 0, fmt.Errorf("%d numbers do not make a square board; for another shape give --domain tiles-WxH", cells)
}

// squareSide is the side of a square of so many cells, or 0.
func squareSide(cells int) int {
	for side := 2; side*side <= cells; side++ {
		if side*side == cells {
			return side
		}
	}
	return 0
}

// Start is the state that the board stands for: its cells, or the puzzle's goal after its scramble.
func (b Board) Start(p *model.Puzzle) (model.State, error) {
	switch {
	case b.Err != nil:
		return nil, b.Err
	case b.resolve != nil:
		return b.resolve(p)
	case b.scramble != "":
		return b.scrambled(p)
	case b.width > 0 && p.Height() > 1 && b.width != p.Width:
		return nil, fmt.Errorf("the grid is %d wide and %d high, and %s is %d wide and %d high",
			b.width, len(b.words)/b.width, p.Name, p.Width, p.Height())
	}
	return parseState(b.words, p)
}

func (b Board) scrambled(p *model.Puzzle) (model.State, error) {
	return b.style.scramble(p, p.Goal, b.scramble)
}

// ChooseGoal gives the goal to solve the board for, as [WithGoal] reads it: the one that the
// input states, or else the one asked for. If there are both, they must agree.
func (b Board) ChooseGoal(p *model.Puzzle, asked string) (string, error) {
	if b.Goal == "" {
		return asked, nil
	}
	if strings.Contains(b.Goal, "?") && b.resolve != nil {
		if asked != "" {
			return "", errors.New("with ? the scramble states a goal, so --goal cannot name another")
		}
		return b.Goal, nil
	}
	stated, err := parseState(split(b.Goal), p)
	if err != nil {
		return "", fmt.Errorf("its goal does not fit %s: %w", p.Name, err)
	}
	if asked == "" {
		return p.Format(stated), nil
	}
	if goal, err := wholeGoal(asked, "--goal", p); err != nil || !slices.Equal(goal, stated) {
		return "", fmt.Errorf("the file states the goal %v, which is not that of --goal", stated)
	}
	return p.Format(stated), nil
}
