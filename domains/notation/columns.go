package notation

import (
	"errors"
	"fmt"
	"slices"
)

// valid reports whether words are the cells of a board, in any numbering.
func (r *rows) valid(words []string) bool {
	if r.validAsWritten(words) {
		return true
	}
	usual, numbers := renumber(words, r.puzzle)
	return numbers != usualNumbers && r.validAsWritten(usual)
}

// validAsWritten is valid for the usual numbering alone.
func (r *rows) validAsWritten(words []string) bool {
	if r.puzzle == nil {
		return arePermutation(words)
	}
	if len(words) != r.puzzle.Cells() {
		return false
	}
	_, err := parseState(words, r.puzzle)
	return err == nil
}

// fillsLine reports whether so many words can be a board without a shape.
func (r *rows) fillsLine(words int) bool {
	if r.puzzle == nil {
		return squareSide(words) > 0
	}
	return words == r.puzzle.Cells()
}

// hasExtra reports whether a line has one word more than a board.
func (l *layout) hasExtra(r *row) bool {
	return !l.fillsLine(len(r.words)) && l.fillsLine(len(r.words)-1)
}

func (l *layout) validLine(r *row) bool {
	if r.clearWindow() && !r.readsWhole {
		return true
	}
	if !l.hasExtra(r) {
		return l.fillsLine(len(r.words)) && l.valid(r.words)
	}
	if len(r.words) == 5 && !l.inLines && l.Puzzle == nil && l.canBeRow(r) && !slices.ContainsFunc(r.words, isBlank) {
		return false // 1 to 4 after an index are as likely the first row of a grid.
	}
	if fit := l.fit(r); fit != lengthLast {
		return fit != noColumn
	}
	// Five different numbers, or those from 0 to 9, are as likely the first row of a grid.
	mayBeRow := l.Puzzle == nil && l.canBeRow(r) && (len(r.words) == 5 || arePermutation(r.words))
	return l.extra == lengthLast || !mayBeRow
}

// line reads one row as a board.
func (l *layout) line() Board {
	r := l.takeOne()
	board := Board{Place: l.at(r), words: r.words, width: r.width, Err: r.err}
	l.inLines = true
	if part, found := l.windowed(r); found {
		return part
	}
	if r.filled {
		l.noteEmptyCell(r)
	}
	switch {
	case !r.plain() || l.Format == Lines || len(r.words) == 1:
	case l.lacksCell(r):
		board.Err = errors.New("a field is empty, and other lines have one number more")
	case l.endsWithLength(r):
		board.words = r.words[:len(r.words)-1]
	case l.startsWithIndex(r):
		board.words = r.words[1:]
		board.Err = l.checkOblong(r)
		l.indexed = true
		l.index = r.number(0)
	case l.extra == lengthLast && l.valid(r.words):
		l.doubt(r, "reading this line as a board without a length; if every line has one, give --format lengths")
	case l.valid(r.words):
		l.plainLines++
	}
	return board
}

func (l *layout) startsWithIndex(r *row) bool {
	switch {
	case l.indexed && !r.apart && l.index >= 0 && r.number(0) == l.index+1:
		// A line that lacks a tile is valid by chance if its index is that tile.
		return true
	case l.Format == Indexed:
		return !l.fillsLine(len(r.words))
	case !l.hasExtra(r):
		return false
	case l.indexed || l.valid(r.words[1:]):
		return true
	}
	return l.count == 0 && !arePermutation(r.words)
}

// checkOblong faults a first line that is also a board with its index as a tile.
func (l *layout) checkOblong(r *row) (err error) {
	if l.Format != Auto || l.Puzzle != nil || l.count > 0 || !arePermutation(r.words) {
		return nil
	}
	const fault = "this is valid both as an index before %d cells and as %d cells; " +
		"give --format indexed, or a shape as in --domain tiles-%dx%d"
	cells := len(r.words)
	for height := 2; height*height < cells; height++ {
		if cells%height == 0 && cells/height <= maxSide {
			err = fmt.Errorf(fault, cells-1, cells, cells/height, height)
		}
	}
	return err
}
