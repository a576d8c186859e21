package notation

import (
	"fmt"
	"slices"
)

// cells joins so many rows from the one given, or is nil unless they are equally long. An empty cell counts.
func (l *layout) cells(from, height int) []string {
	words, _ := l.joinRows(from, height)
	return words
}

// joinRows is cells, and gives the row that has an empty cell, if one has.
func (l *layout) joinRows(from, height int) (words []string, short *row) {
	var taken []*row
	width := 0
	for i := from; i < from+height; i++ {
		r := l.peek(i)
		if !r.plain() {
			return nil, nil
		}
		taken = append(taken, r)
		words = append(words, r.words...)
		width = max(width, len(r.words))
		if len(words) < width*len(taken)-1 {
			return nil, nil
		}
	}
	if len(words) == width*height {
		return words, nil
	}
	return l.fillRows(taken, width)
}

// fillRows is joinRows for rows that lack one word.
func (l *layout) fillRows(taken []*row, width int) (words []string, short *row) {
	if !l.allowsBlank() {
		return nil, nil
	}
	var lines []string
	for _, r := range taken {
		lines = append(lines, r.raw)
		if len(r.words) < width {
			short = r
		}
	}
	words = fillGrid(lines)
	if len(words) != width*len(taken) {
		return nil, nil
	}
	return words, short
}

// rowWidth is the cells of the next row, with one that the row after it shows to be empty.
func (l *layout) rowWidth() int {
	first := l.peek(0)
	if len(first.words) >= maxSide || first.readsWhole || l.validLine(first) && first.windows == nil {
		return len(first.words)
	}
	if l.arrivedRow(1) != nil {
		return max(len(first.words), len(l.cells(0, 2))/2)
	}
	return len(first.words)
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
	switch width := l.rowWidth(); {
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
		mayStartGrid := first.smallBoard() && !l.inLines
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
		if words == nil || l.Puzzle == nil && !distinctTiles(words) {
			break
		}
		if !l.fits(from, height) {
			continue
		}
		if l.validAsWritten(words) {
			// The rows above a blank are a board of their own only by another numbering.
			valid = slices.DeleteFunc(valid, func(rows int) bool { return !l.hasBlank(from, rows) })
		}
		valid = append(valid, height)
		if height >= expected && !l.mayLackBlank(words, height) && !l.arrived(from+height) {
			break
		}
	}
	return valid
}

// smallBoard reports whether a row that is a board has four cells, as has a row of many a grid.
func (r *row) smallBoard() bool {
	return len(r.words) == 4 || !r.readsWhole && len(r.windows) > 0 && len(r.windows[0].cells) == 4
}

// hasBlank reports whether so many rows, from the one given, have a blank, written or empty.
func (l *layout) hasBlank(from, height int) bool {
	return slices.ContainsFunc(l.cells(from, height), isBlank)
}

// mayLackBlank reports whether a 2x2 grid, valid with 4 as its blank, may be the top of a taller one.
func (l *layout) mayLackBlank(words []string, height int) bool {
	_, numbers := renumber(words, nil)
	return l.Puzzle == nil && height == 2 && numbers == highestBlank && !l.noted[aNumbering+topic(numbers)]
}

// canBeRow reports whether a valid grid can have this row.
func (l *layout) canBeRow(r *row) bool {
	width := len(r.words)
	if l.Puzzle == nil {
		return width <= maxSide && distinctTiles(r.words)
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
	filled, short := l.joinRows(0, height)
	taken := l.take(height)
	l.inLines = false
	if short != nil {
		l.noteEmptyCell(short)
		return Board{Place: l.at(taken[0]), words: filled, width: len(filled) / height}
	}
	board := Board{Place: l.at(taken[0]), width: len(taken[0].words)}
	for _, r := range taken {
		board.words = append(board.words, r.words...)
		if len(r.words) != board.width && board.Err == nil {
			const fault = "this row has %d numbers, and the one on line %d has %d"
			board.Err = fmt.Errorf(fault, board.width, r.line, len(r.words))
		}
	}
	return board
}
