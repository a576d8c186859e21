package notation

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// numbering is how a board names its pieces. No board is valid in two numberings, as only the
// usual one has a 0 where the puzzle has one, and none where it has none.
type numbering int

const (
	usualNumbers numbering = iota
	// highestBlank counts tiles from 1, and calls the blank by the number of cells.
	highestBlank
	minusOneBlank
	// fromZero counts from 0 the pieces of a puzzle that counts them from 1.
	fromZero
)

// blankWord is the blank in the usual numbering.
const blankWord = "0"

// meaning is what a user is told of the numbering of a board of so many cells.
func (n numbering) meaning(cells int) string {
	switch n {
	case highestBlank:
		return fmt.Sprintf("there is no 0, so the highest number, %d, is read as the blank", cells)
	case minusOneBlank:
		return "there is no 0, so -1 is read as the blank"
	default:
		return "there is a 0, so pieces are read as counted from 0: each number stands for the next"
	}
}

// renumber gives words in the usual numbering, and the one that they seem to have. It does not check that they are
// a board, and words that are no cells stay as they are. The puzzle is nil for tiles of any shape.
func renumber(words []string, p *model.Puzzle) ([]string, numbering) {
	if p != nil && !p.Guarded() {
		return countFromOne(words, p)
	}
	if slices.ContainsFunc(words, isBlank) {
		return words, usualNumbers
	}
	if at := slices.IndexFunc(words, isMinusOne); at >= 0 && (p == nil || p.Turns() == 1) {
		return withBlankAt(words, at), minusOneBlank
	}
	cells := len(words)
	isHighest := func(word string) bool { return isPiece(word, cells) }
	countsToCells := p == nil || int(slices.Max(p.Goal[:p.Cells()])) == cells-1
	if at := slices.IndexFunc(words, isHighest); at >= 0 && countsToCells {
		return withBlankAt(words, at), highestBlank
	}
	return words, usualNumbers
}

func isPiece(word string, wanted int) bool {
	piece, twist, ok := parseCell(word)
	return ok && piece == wanted && twist == 0
}

func isBlank(word string) bool { return isPiece(word, model.Blank) }

func isMinusOne(word string) bool { return word == "-1" || word == "−1" || word == "-1.0" }

func withBlankAt(words []string, at int) []string {
	words = slices.Clone(words)
	words[at] = blankWord
	return words
}

// countFromOne is renumber for a puzzle without a blank.
func countFromOne(words []string, p *model.Puzzle) ([]string, numbering) {
	if slices.Min(p.Goal[:p.Cells()]) != 1 || !slices.ContainsFunc(words, namesZero) {
		return words, usualNumbers
	}
	if raised := nextPieces(words); raised != nil {
		return raised, fromZero
	}
	return words, usualNumbers
}

// namesZero reports whether a cell has the piece 0, or a goal's cell has it in a set.
func namesZero(word string) bool {
	pieces, _, _ := strings.Cut(word, ":")
	for number := range strings.SplitSeq(pieces, "+") {
		if number != "" && isBlank(number) {
			return true
		}
	}
	return false
}

// nextPieces gives the nextPiece of each word, or nil if one has none.
func nextPieces(words []string) []string {
	raised := make([]string, len(words))
	for i, word := range words {
		next, ok := nextPiece(word)
		if !ok {
			return nil
		}
		raised[i] = next
	}
	return raised
}

// nextPiece adds one to the piece of a cell, and keeps its twist. A word for any piece stays as it is.
func nextPiece(word string) (next string, ok bool) {
	if openWord.MatchString(word) {
		return nextOfOpen(word), true
	}
	_, twist, twisted := strings.Cut(word, ":")
	piece, _, ok := parseCell(word)
	next = strconv.Itoa(piece + 1)
	switch {
	case !ok || isBlankSign(word) || piece < 0:
		return "", false
	case twisted:
		return next + ":" + twist, true
	case startsWithAny(word, "-−"): // It may be -0.
		return "-" + next, true
	}
	return next, true
}

// nextOfOpen is nextPiece for a goal's cell that has a set of pieces, or leaves something open.
func nextOfOpen(word string) string {
	set, _, _ := strings.Cut(word, ":")
	pieces := strings.Split(set, "+")
	for i, number := range pieces {
		if piece, err := strconv.Atoi(number); err == nil {
			pieces[i] = strconv.Itoa(piece + 1)
		}
	}
	return strings.Join(pieces, "+") + word[len(set):]
}

// distinctTiles reports whether words can be some of the cells of a grid, in any numbering.
func distinctTiles(words []string) bool {
	if at := slices.IndexFunc(words, isMinusOne); at >= 0 {
		words = withBlankAt(words, at)
	}
	return distinctBelow(words, maxSide*maxSide+1)
}
