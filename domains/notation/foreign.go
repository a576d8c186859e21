package notation

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// foreign recognises a position in another solver's notation, which must not be taken for moves, boards
// or a title. It takes the rest of the position's lines. The board has no place yet. moves is nil among boards.
func (l *lines) foreign(line string, moves *vocabulary) (board Board, found bool) {
	if !strings.ContainsFunc(line, unicode.IsLetter) {
		return Board{}, false
	}
	if l.startsBlock(line, moves) {
		return Board{Err: l.takeBlock(line)}, true
	}
	return l.takeCube(line, moves)
}

func (l *lines) takeCube(line string, moves *vocabulary) (board Board, found bool) {
	if l.takeReid(line) {
		return Board{Err: unread("a cube in Reid's notation (its pieces, named by their faces)", moves)}, true
	}
	if stickers := l.takeFacelets(line, moves); stickers > 0 {
		described := fmt.Sprintf("a facelet string (the colours of a cube's %d stickers)", stickers)
		return Board{Err: unread(described, moves)}, true
	}
	return Board{}, false
}

// unread is the fault of a cube in some notation.
func unread(notation string, moves *vocabulary) error {
	fault := "this looks like " + notation + ", which bpida does not read"
	if moves != nil {
		fault += "; if these are moves, put them in round brackets"
	}
	return errors.New(fault)
}
