package notation

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// goalWords cuts the text of a goal into a word for each cell, in the puzzle's own numbers.
// It reads what a board may have, and cells without spaces. Words that are no cells, such as ?, stay as they are.
func goalWords(text string, p *model.Puzzle) []string {
	words, _ := numberedGoalWords(text, p)
	return words
}

// numberedGoalWords is goalWords, with the numbering that the text seems to have.
func numberedGoalWords(text string, p *model.Puzzle) (words []string, written numbering) {
	text = inNumbers(text, p)
	words = split(text)
	if len(words) != p.Cells() {
		words = goalCells(text, p)
	}
	if len(words) == p.Cells() {
		words, written = renumber(words, p)
	}
	for i, word := range words {
		if piece, twist, ok := parseCell(word); ok && twist == 0 && !strings.Contains(word, ":") {
			words[i] = strconv.Itoa(piece)
		}
		words[i] = strings.Replace(words[i], "−", "-", 1)
	}
	return words, written
}

// goalCells reads a goal that has not a word for each cell. If it finds no cells, it gives the words.
func goalCells(text string, p *model.Puzzle) []string {
	words := split(text)
	if cells := unpack(words, p); cells != nil {
		return cells
	}
	if !p.Guarded() || len(words) != p.Cells()-1 || slices.ContainsFunc(words, isBlank) {
		return words
	}
	rows := strings.FieldsFunc(text, func(r rune) bool { return r == '/' || r == '\n' })
	if cells := fillGrid(rows); cells != nil {
		return cells
	}
	empties := space(text).empties()
	at := slices.Index(empties, 1)
	if at < 0 || slices.Max(slices.Delete(empties, at, at+1)) > 0 {
		return words
	}
	return slices.Insert(words, at, blankWord)
}

// packedGoal is a goal, or a row of one, with a character for each cell.
var packedGoal = regexp.MustCompile(`^(?i)[\d_x.*?a-f-]*[\d?][\d_x.*?a-f-]*$`)

// unpack gives the cells of one word, or of a word for each row, with a character for each. Tiles past 9 are letters.
func unpack(words []string, p *model.Puzzle) (cells []string) {
	isRagged := func(word string) bool { return len(word)*len(words) != p.Cells() }
	packed := strings.Join(words, "")
	byRows := len(words) == 1 || len(words) == p.Height()
	if !byRows || slices.ContainsFunc(words, isRagged) || !packedGoal.MatchString(packed) {
		return nil
	}
	for _, sign := range strings.Split(packed, "") {
		if tile, err := strconv.ParseUint(sign, 16, 8); err == nil && p.Sliding() {
			sign = strconv.Itoa(int(tile))
		}
		cells = append(cells, sign)
	}
	return cells
}
