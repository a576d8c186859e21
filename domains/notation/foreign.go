package notation

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// foreign recognises a position in another solver's notation, which must not be taken for moves, boards
// or a title. It takes the rest of the position's lines, and says what it is. moves is nil among boards.
func (l *lines) foreign(line string, moves *vocabulary) error {
	if !strings.ContainsFunc(line, unicode.IsLetter) {
		return nil
	}
	if l.startsBlock(line, moves) {
		return l.takeBlock(line)
	}
	if l.takeReid(line) {
		return unread("a cube in Reid's notation (its pieces, named by their faces)", moves)
	}
	if stickers := l.takeFacelets(line, moves); stickers > 0 {
		return unread(fmt.Sprintf("a facelet string (the colours of a cube's %d stickers)", stickers), moves)
	}
	return nil
}

// unread is the fault of a cube in some notation.
func unread(notation string, moves *vocabulary) error {
	fault := "this looks like " + notation + ", which bpida does not read"
	if moves != nil {
		fault += "; if these are moves, put them in round brackets"
	}
	return errors.New(fault)
}
