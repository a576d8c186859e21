package notation

import "fmt"

// topsFaultyGrid reports whether so many rows are a small board only by chance.
func (l *layout) topsFaultyGrid(height, expected int) bool {
	if l.Puzzle != nil || height >= expected || !l.arrived(height) || l.ends(height) {
		return false
	}
	return l.heights(height, expected) == nil && l.looksLikeGrid()
}

// looksLikeGrid judges rows that are no valid board.
func (l *layout) looksLikeGrid() bool {
	width := l.rowWidth()
	switch {
	case l.Format == Grids:
		return true
	case l.Puzzle != nil:
		return l.Puzzle.Height() > 1 && !l.inLines && width <= l.Puzzle.Width+1
	case width > maxSide+1:
		return false
	}
	// A line's numbers are below its length, and most of a grid's are not.
	large, all := l.countLarge(width)
	followsGrid := l.height > 0 && !l.inLines && width <= l.width+1
	return followsGrid || all >= width && 4*large >= all
}

// countLarge counts the numbers of a likely grid, and those of them that are not below its width.
func (l *layout) countLarge(width int) (large, all int) {
	for i := range min(width, maxSide) {
		worthWaiting := large > 0 && !l.inLines
		if !l.arrived(i) && !worthWaiting {
			break
		}
		r := l.peek(i)
		if !r.plain() || len(r.words) > width+1 || len(r.words) < width-1 {
			break
		}
		if i > 0 && (r.apart || l.inLines && l.validLine(r)) {
			break
		}
		for _, word := range r.words[1:] {
			if piece, _, _ := parseCell(word); piece >= width {
				large++
			}
			all++
		}
	}
	return large, all
}

// faulty takes the rows of a board that is not valid, so that the next is read from its start.
func (l *layout) faulty(expected int, sized bool) Board {
	if !sized && !l.looksLikeGrid() {
		return l.line()
	}
	second := l.peek(1)
	shapeUnknown := l.height == 0 && l.Puzzle == nil && !sized
	if shapeUnknown && second.plain() && l.cells(1, 2) != nil {
		expected = min(len(second.words), maxSide) // The first row may be the faulty one.
	}
	height := l.faultyHeight(expected)
	board := l.takeGrid(height)
	if height == 1 && board.Err == nil {
		board.Err = fmt.Errorf("a row of %d numbers is not a whole grid", len(board.words))
	}
	return board
}

// faultyHeight guesses how many rows a faulty grid has.
func (l *layout) faultyHeight(expected int) int {
	widest := 2*len(l.peek(0).words) + 1
	end := 1
	for end < 2*expected && !l.ends(end) && len(l.peek(end).words) <= widest {
		end++
	}
	height := end
	if end == 2*expected {
		height = expected
	}
	// Without a clear end, the grid stops where a valid one starts.
	for _, next := range []int{expected + 1, expected - 1, expected} {
		if next > 0 && next < end && end > expected && l.fits(next, expected) {
			height = next
		}
	}
	return height
}
