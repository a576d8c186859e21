package notation

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// scramblesHint ends a message about text that may be moves.
const scramblesHint = "; to read moves give --scrambles"

// cubeMove is a turn or a slide as people write one, whatever the puzzle.
var cubeMove = regexp.MustCompile(`^(?:\d?[UDLRFBMESudlrfbxyz][wv]?\d?[+-]?)$`)

// mayBeMoves reports whether all the words, but for an index, are moves. It asks less than hasOnlyMoves,
// as it only decides on a hint.
func mayBeMoves(words []string, o Options) bool {
	if len(words) > 1 && isIndex(words[0]) {
		words = words[1:]
	}
	if len(words) == 0 {
		return false
	}
	if o.Style == TileNumber && count(words, isNumber) == len(words) {
		return true
	}
	if o.Puzzle != nil && count(words, newVocabulary(o.Puzzle, BlankWay).has) == len(words) {
		return true
	}
	return count(words, cubeMove.MatchString) == len(words) || hasOnlyMoves(strings.Join(words, " "), nil)
}

// movesHint is scramblesHint if words may be moves, and else empty.
func (o Options) movesHint(words []string) string {
	switch {
	case !mayBeMoves(words, o):
		return ""
	case o.Puzzle == nil:
		return scramblesHint + " and --domain"
	}
	return scramblesHint
}

// hinted faults a line that is no board and may be moves, as those of pancakes are numbers.
func (l *layout) hinted(board Board) Board {
	if board.Err != nil || board.width > 0 || len(board.words) == 0 || !l.movesMayBeNumbers {
		return board
	}
	if l.fillsLine(len(board.words)) && l.valid(board.words) {
		return board
	}
	_, _, err := board.Shape()
	if l.Puzzle != nil {
		_, err = board.Start(l.Puzzle)
	}
	if hint := l.movesHint(board.words); hint != "" && err != nil {
		board.Err = fmt.Errorf("%w%s", err, hint)
	}
	return board
}

// hasNumberedMoves reports whether a scramble can be mistaken for cells.
func (o Options) hasNumberedMoves() bool {
	hasDigit := func(o model.Operator) bool { return strings.ContainsFunc(o.Name, isDigit) }
	return o.Style == TileNumber || o.Puzzle != nil && slices.ContainsFunc(o.Puzzle.Operators, hasDigit)
}
