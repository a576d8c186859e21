package notation

// topic is something that a user is told of once a file.
type topic int

const (
	anEmptyCell topic = iota
	aName
	results
	// aNumbering is the first of several: one for each numbering.
	aNumbering
)

func (l *layout) noteOnce(about topic, line int, format string, values ...any) {
	if !l.noted[about] {
		l.note(Place{l.place.File, line}, format, values...)
	}
	l.noted[about] = true
}

func (l *layout) noteEmptyCell(r *row) {
	l.noteOnce(anEmptyCell, r.line, "reading an empty cell as the blank")
}

// renumbered gives a board in the usual numbering, if it is valid in another.
func (l *layout) renumbered(board Board) Board {
	words, numbers := renumber(board.words, l.Puzzle)
	if numbers == usualNumbers || board.Err != nil || l.validAsWritten(board.words) || !l.validAsWritten(words) {
		return board
	}
	if l.Puzzle != nil || board.width > 0 || l.fillsLine(len(words)) {
		l.noteOnce(aNumbering+topic(numbers), board.Place.Line, "%s", numbers.meaning(len(words)))
		board.words = words
		board.FromZero = numbers == fromZero
	}
	return board
}
