package model

import (
	"errors"
	"fmt"
	"strings"
)

// NewState checks that the numbers are 0 to cells-1, once each.
func NewState[N int | uint8](numbers []N, cells int) (State, error) {
	if len(numbers) != cells {
		return nil, fmt.Errorf("%d numbers for %d cells", len(numbers), cells)
	}
	if cells > MaxCells {
		return nil, fmt.Errorf("%d cells; the limit is %d", cells, MaxCells)
	}
	var seen [MaxCells]int
	var faults []string
	state := make(State, cells)
	for cell, number := range numbers {
		if number < 0 || int(number) >= cells {
			faults = append(faults, fmt.Sprintf("tile %d is outside 0 to %d", number, cells-1))
			continue
		}
		state[cell] = uint8(number)
		seen[number]++
	}
	for piece, times := range seen[:cells] {
		if times == 2 {
			faults = append(faults, fmt.Sprintf("tile %d appears twice", piece))
		} else if times > 2 {
			faults = append(faults, fmt.Sprintf("tile %d appears %d times", piece, times))
		}
	}
	for piece, times := range seen[:cells] {
		if times == 0 {
			faults = append(faults, fmt.Sprintf("%d is missing", piece))
		}
	}
	const mostFaults = 6
	if len(faults) > mostFaults {
		faults = append(faults[:mostFaults], "and more")
	}
	if len(faults) > 0 {
		return nil, errors.New(strings.Join(faults, ", "))
	}
	return state, nil
}

// InOrder is the goal that has the blank in the given cell and the tiles in
// rising order around it.
func InOrder(cells, blank int) State {
	goal := make(State, cells)
	for cell := range goal {
		if cell < blank {
			goal[cell] = uint8(cell + 1)
		} else if cell > blank {
			goal[cell] = uint8(cell)
		}
	}
	return goal
}

// Snail is the goal whose tiles spiral clockwise inward from the top left.
func Snail(width, height int) State {
	goal := make(State, width*height)
	x, y, dx, dy := 0, 0, 1, 0
	for tile := 1; tile < len(goal); tile++ {
		goal[y*width+x] = uint8(tile)
		if nx, ny := x+dx, y+dy; nx < 0 || nx >= width || ny < 0 || ny >= height || goal[ny*width+nx] != Blank {
			dx, dy = -dy, dx
		}
		x, y = x+dx, y+dy
	}
	return goal
}
