package notation

import "fmt"

// cells joins so many rows from the one given, or is nil unless they are equally long.
func (l *layout) cells(from, height int) (words []string) {
	for i := from; i < from+height; i++ {
		if r := l.peek(i); !r.plain() || len(r.words) != len(l.peek(from).words) {
			return nil
		}
		words = append(words, l.peek(i).words...)
	}
	return words
}

func (l *layout) tallest() int {
	if l.Puzzle == nil {
		return maxSide
	}
	return max(maxSide, l.Puzzle.Height())
}

// fits reports whether so many rows, from the one given, are a valid grid.
func (l *layout) fits(from, height int) bool {
	if height < 2 || height > l.tallest() {
		return false
	}
	words := l.cells(from, height)
	if len(words) <= height {
		return false
	}
	// A whole grid of the wrong size is taken as one, so that it is one fault.
	otherSize := l.Puzzle != nil && len(words) != l.Puzzle.Cells() && l.Puzzle.Shifting()
	return l.valid(words) || otherSize && arePermutation(words)
}

// expected is the height of a grid that has the next row, if all goes as before.
func (l *layout) expected(stated int) int {
	switch width := len(l.peek(0).words); {
	case l.Puzzle != nil && l.Puzzle.Height() > 1:
		return l.Puzzle.Height()
	case stated > 0:
		return min(stated, maxSide)
	case l.height > 0 && max(width-l.width, l.width-width) <= 1 && (width == l.width || l.cells(0, 2) == nil):
		return l.height
	default:
		return min(width, maxSide)
	}
}

// heights lists the rows, from the one given, that make a valid board: 1 for a line.
// It waits for no row once it has a board that is likely to be whole.
func (l *layout) heights(from, expected int) (valid []int) {
	first := l.peek(from)
	if !first.plain() {
		return nil
	}
	if l.Format != Grids && l.validLine(first) {
		valid = append(valid, 1)
		mayStartGrid := len(first.words) == 4 && !l.inLines
		if l.Puzzle != nil || !l.arrived(from+1) && !mayStartGrid {
			return valid
		}
	}
	if !l.canBeRow(first) {
		return valid
	}
	for height := 2; height <= l.tallest(); height++ {
		words := l.cells(from, height)
		// No more rows can mend a grid that has a tile twice.
		if words == nil || l.Puzzle == nil && !distinctBelow(words, maxSide*maxSide) {
			break
		}
		if !l.fits(from, height) {
			continue
		}
		valid = append(valid, height)
		if height >= expected && !l.arrived(from+height) {
			break
		}
	}
	return valid
}

// canBeRow reports whether a valid grid can have this row.
func (l *layout) canBeRow(r *row) bool {
	width := len(r.words)
	if l.Puzzle == nil {
		return width <= maxSide && distinctBelow(r.words, maxSide*maxSide)
	}
	return (width <= maxSide || width == l.Puzzle.Width) && width < l.Puzzle.Cells()
}

// lineOrGrid reads the next board. stated is its height, if a line before gave that.
func (l *layout) lineOrGrid(stated int) Board {
	if !l.peek(0).plain() {
		return l.line()
	}
	expected := l.expected(stated)
	heights := l.heights(0, expected)
	if len(heights) == 0 {
		return l.faulty(expected, stated > 0)
	}
	height := heights[len(heights)-1]
	for _, shorter := range heights[:len(heights)-1] {
		if !l.arrived(height) || l.ends(height) {
			break
		}
		if l.ends(shorter) && l.heights(shorter, expected) != nil {
			height = shorter
			continue
		}
		if end := l.commonEnd(shorter, height, expected); end > 0 && stated == 0 {
			const fault = "the first board here is valid both with %d rows and with %d; " +
				"put an empty line after each, or give --domain tiles-WxH"
			board := l.grid(end)
			board.Err = fmt.Errorf(fault, shorter, height)
			return board
		}
	}
	if l.topsFaultyGrid(height, expected) {
		return l.faulty(expected, stated > 0)
	}
	if height == 1 {
		return l.line()
	}
	return l.grid(height)
}

// ends reports whether something other than a row comes after so many.
func (l *layout) ends(rows int) bool {
	r := l.peek(rows)
	return !r.plain() || r.apart || len(r.words) == 1
}

// commonEnd is the rows of two boards that are valid whichever height the first has, or 0.
func (l *layout) commonEnd(shorter, taller, expected int) int {
	for _, second := range l.heights(taller, expected) {
		if end := taller + second; l.fits(shorter, end-shorter) && l.arrived(end) && l.ends(end) {
			return end
		}
	}
	return 0
}

// grid reads so many rows as a board, and expects more of its shape.
func (l *layout) grid(height int) Board {
	board := l.takeGrid(height)
	l.width, l.height = board.width, height
	return board
}

func (l *layout) takeGrid(height int) Board {
	taken := l.take(height)
	board := Board{Place: l.at(taken[0]), width: len(taken[0].words)}
	for _, r := range taken {
		board.words = append(board.words, r.words...)
		if len(r.words) != board.width && board.Err == nil {
			const fault = "this row has %d numbers, and the one on line %d has %d"
			board.Err = fmt.Errorf(fault, board.width, r.line, len(r.words))
		}
	}
	l.inLines = false
	return board
}
