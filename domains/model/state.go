package model

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// BlankCell is the cell that holds the blank, in a puzzle with guards.
func (s State) BlankCell() int { return slices.Index(s, Blank) }

// String writes the state as a line of numbers. [Puzzle.Format] knows about twists.
func (s State) String() string { return strings.Trim(fmt.Sprintf("%d", []uint8(s)), "[]") }

// Twist is the orientation in a cell of a puzzle with so many cells.
func (s State) Twist(cell, cells int) int {
	if len(s) == cells {
		return 0
	}
	return int(s[cells+cell])
}

// Words writes each cell: its piece, negative if flipped where no piece has
// more than two orientations, and otherwise with any twist after a colon.
func (p *Puzzle) Words(s State) []string {
	words := make([]string, p.Cells())
	for cell := range words {
		words[cell] = strconv.Itoa(int(s[cell]))
		if twist := s.Twist(cell, len(words)); twist > 0 && p.Turns() == 2 && s[cell] != 0 {
			words[cell] = "-" + words[cell]
		} else if twist > 0 {
			words[cell] += ":" + strconv.Itoa(twist)
		}
	}
	return words
}

// Format writes a state on a line.
func (p *Puzzle) Format(s State) string { return strings.Join(p.Words(s), " ") }

// Check says what keeps s from being a state of the puzzle.
func (p *Puzzle) Check(s State) error {
	if len(s) != len(p.Goal) {
		return fmt.Errorf("%d numbers, and a state has %d", len(s), len(p.Goal))
	}
	numbers := make([]int, len(s))
	for i, number := range s {
		numbers[i] = int(number)
	}
	_, err := p.NewState(numbers[:p.Cells()], numbers[p.Cells():])
	return err
}

// NewState checks that pieces are the goal's in some order. Twists may be empty.
func (p *Puzzle) NewState(pieces, twists []int) (State, error) {
	cells := p.Cells()
	if len(pieces) != cells {
		return nil, fmt.Errorf("%d numbers for %d cells", len(pieces), cells)
	}
	noun := "piece"
	if p.Guarded() {
		noun = "tile"
	}
	var have, want [MaxCells]int
	for _, piece := range p.Goal[:cells] {
		want[piece]++
	}
	var faults, missing []string
	state := make(State, len(p.Goal))
	for cell, piece := range pieces {
		if piece < 0 || piece >= MaxCells || want[piece] == 0 {
			faults = append(faults, fmt.Sprintf("%s has no %s %d", p.Name, noun, piece))
			continue
		}
		state[cell] = uint8(piece)
		have[piece]++
	}
	for cell, twist := range twists {
		if most := p.Orientations(cell) - 1; twist < 0 || twist > most {
			faults = append(faults, fmt.Sprintf("%s %d has twist %d, and the most is %d", noun, pieces[cell], twist, most))
		} else if twist > 0 {
			state[cells+cell] = uint8(twist)
		}
	}
	for piece, times := range have {
		switch {
		case times == want[piece]:
		case times == 0:
			missing = append(missing, fmt.Sprintf("%d is missing", piece))
		case times == 2 && want[piece] == 1:
			faults = append(faults, fmt.Sprintf("%s %d appears twice", noun, piece))
		default:
			faults = append(faults, fmt.Sprintf("%s %d appears %d times, not %d", noun, piece, times, want[piece]))
		}
	}
	const mostFaults = 6
	if faults = append(faults, missing...); len(faults) > mostFaults {
		faults = append(faults[:mostFaults], "and more")
	}
	if len(faults) > 0 {
		return nil, errors.New(strings.Join(faults, ", "))
	}
	return state, nil
}
