package notation

import (
	"errors"
	"fmt"
	"slices"
)

// startsWithSize reports whether the next row is a size or a count.
func (l *layout) startsWithSize() bool {
	r := l.peek(0)
	switch {
	case len(r.words) > 2 || r.number(0) < 0 || l.Puzzle != nil && len(r.words) == l.Puzzle.Cells():
		return false
	case len(r.words[0]) >= 8 || r.clearWindow(): // It has a 3x3 board without spaces, perhaps with a slip.
		return false
	case len(r.words) == 1 && l.isShortRow():
		return false
	case len(r.words) == 1 && l.inLines:
		return l.arrived(1) && l.fits(1, r.number(0))
	case len(r.words) == 1:
		next := l.peek(1)
		return next != nil && (len(next.words) > 1 || next.title)
	}
	if l.rowWidth() == 3 && l.arrivedRow(2) != nil && !l.arrived(3) && l.fits(0, 3) {
		return false // It is a row with an empty cell, and no more need come.
	}
	follows := func(width, height int) bool {
		return l.fits(1, height) && len(l.cells(1, height)) == width*height
	}
	return follows(r.number(1), r.number(0)) || follows(r.number(0), r.number(1))
}

// isShortRow reports whether a number alone is a row of two cells, one of them empty: no blank follows it.
func (l *layout) isShortRow() bool {
	if l.inLines && !l.arrived(1) || l.cells(0, 2) == nil || len(l.peek(1).words) != 2 {
		return false
	}
	for i := 2; i <= l.peek(0).number(0) && i <= maxSide; i++ {
		r := l.arrivedRow(i)
		if !r.plain() || r.apart || len(r.words) != 2 {
			break
		}
		if slices.ContainsFunc(r.words, isBlank) {
			return false
		}
	}
	return true
}

// sized reads the board after a line that gives its size, the number of boards, or an index.
func (l *layout) sized() Board {
	size := l.takeOne()
	for l.peek(0) != nil && l.peek(0).title {
		l.takeOne()
	}
	if l.peek(0) == nil {
		return Board{Place: l.at(size), Err: errors.New("no board follows this number")}
	}
	side := size.number(0)
	height := statedHeight(size, l.rowWidth())
	board := l.lineOrGrid(height)
	cells := len(board.words)
	isSize := len(size.words) == 2 || side*side == cells || side == cells || height > 0 && board.Err != nil
	switch {
	case l.count > 0:
		l.first = nil // Numbers before several boards are indexes.
	case isSize:
	case height > 0 && l.peek(0) == nil:
		board.Err = fmt.Errorf("the size is %d, and the grid has %d rows", side, cells/side)
	default:
		l.first = size
	}
	return board
}

// statedHeight is the height that a size gives a grid of some width, or 0.
func statedHeight(size *row, width int) int {
	switch {
	case size.number(0) == width:
		return size.number(len(size.words) - 1)
	case len(size.words) == 2:
		return size.number(0)
	}
	return 0
}

// checkCount faults a file that began with a number that was neither its boards' size nor their count.
func (l *layout) checkCount() (Board, bool) {
	first := l.first
	l.first = nil
	if first == nil || first.number(0) == l.count {
		return Board{}, false
	}
	const fault = "%d is neither the size of the board after it nor the number of boards, %d"
	return Board{Place: l.at(first), Err: fmt.Errorf(fault, first.number(0), l.count)}, true
}
