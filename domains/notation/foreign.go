package notation

import (
	"strings"
	"unicode"
)

// foreign recognises a position in another solver's notation, which must not be taken for moves, boards
// or a title. It takes the rest of the position's lines. The board has no place yet. moves is nil among boards.
func (l *lines) foreign(line string, moves *vocabulary) (board Board, found bool) {
	if board, found := l.takeSolverText(line, moves); found {
		return board, true
	}
	if !strings.ContainsFunc(line, unicode.IsLetter) {
		return l.takeOwnStickers(line, moves)
	}
	return l.takeStickers(line, moves)
}
