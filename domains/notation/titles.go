package notation

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// opensList reports whether a line's bracket starts cells, as in "array([[1, 2],".
func opensList(line string) bool {
	_, list, found := strings.Cut(line, "[")
	return found && !slices.ContainsFunc(split(list), isText)
}

func isText(word string) bool { return !isCell(word) && !isIndex(word) }

func namesGoal(word string) bool { return strings.EqualFold(strings.TrimSuffix(word, ":"), "goal") }

// shortRule is a border of narrow cells, as in +--+--+, |:-:|:-:| and __ __.
var shortRule = regexp.MustCompile(
	`^\s*(?:[-=]*(?:\+ ?[-=]+ ?)+\+?|\|?(?: *:?-+:? *\|){2,}(?: *:?-+:?)?|(?:[_-]{2,} +)+[_-]{2,}|_{4,})$`,
)

// isRule reports whether a line only draws a border.
func isRule(line string) bool {
	drawn := strings.Contains(line, "---") || strings.Contains(line, "===") || strings.Contains(line, "──")
	if !drawn {
		return shortRule.MatchString(line)
	}
	isWritten := func(word string) bool { return strings.Trim(word, "-+:") != "" }
	return !slices.ContainsFunc(split(line), isWritten)
}

// isMostlyText tells text from a board with a name or a slip in it.
func (r *rows) isMostlyText(words []string) bool {
	texts := count(words, isText)
	if texts == 0 || arePermutation(strings.Split(strings.Join(words, ""), "")) {
		return false
	}
	if r.fillsLine(len(words)-1) && r.valid(words[1:]) {
		return false
	}
	startsWithWord := isText(words[0]) && len(words[0]) > 3
	return 2*texts >= len(words) || startsWithWord && len(words)-texts < 4
}

func count(words []string, holds func(string) bool) int {
	n := 0
	for _, word := range words {
		if holds(word) {
			n++
		}
	}
	return n
}

// indexHeadings are what a table's first column is called. The others may as well name a board,
// and so count only in a spreadsheet's file.
var (
	indexHeadings = []string{"id", "idx", "index", "n", "no", "no.", "nr", "num", "number", "row", "name", "label"}
	otherHeadings = []string{"board", "puzzle", "instance", "problem", "case"}
)

// isHeader recognises a table's columns that are numbered, after one for the index.
// After any other name than that of a column, such numbers are a board if they can be one.
func (r *rows) isHeader(line string, words []string) bool {
	if len(words) < 4 {
		return false
	}
	if headsResults(line, words) {
		return true
	}
	if isText(words[0]) {
		name := strings.ToLower(words[0])
		inTable := strings.ContainsAny(line, ",;\t") && !strings.ContainsAny(line, opening)
		isHeading := slices.Contains(indexHeadings, name) || inTable && slices.Contains(otherHeadings, name)
		return countsUp(words[1:]) && (isHeading || !r.validAsWritten(words[1:]))
	}
	unnamed := startsWithAny(strings.TrimPrefix(line, `""`), ",;")
	if !unnamed || !countsUp(words) {
		return false
	}
	return words[0] == "0" || !r.startsWithEmptyCell(words) && (r.fillsLine(len(words)) || len(words) <= maxGridHeader)
}

// startsWithEmptyCell reports whether the numbers from 1 up, after an empty field, are a board or its first row.
func (r *rows) startsWithEmptyCell(words []string) bool {
	if r.puzzle != nil && (!r.puzzle.Guarded() || r.fillsLine(len(words)+1)) {
		return r.puzzle.Guarded()
	}
	tiles := append([]string{blankWord}, words...)
	for i := range words {
		line, _ := r.arrivedLine(i)
		below := split(line)
		if len(below) != len(words)+1 {
			return i > 0 && r.valid(tiles)
		}
		tiles = append(tiles, below...)
		if !distinctTiles(tiles) {
			return false
		}
	}
	return true
}

// headsResults recognises numbered columns that are followed by named ones, as in id,0,1,2,3,length.
func headsResults(line string, words []string) bool {
	name := strings.ToLower(words[0])
	hasHeading := slices.Contains(indexHeadings, name) || slices.Contains(otherHeadings, name)
	if hasHeading {
		words = words[1:]
	}
	end := slices.IndexFunc(words, isText)
	if end < 3 || !countsUp(words[:end]) || slices.ContainsFunc(words[end:], isMeasure) {
		return false
	}
	return (hasHeading || strings.ContainsAny(line, ",;\t|")) && !usualMoves.MatchString(words[end])
}

// maxGridHeader is the most columns that are taken for those of a grid, and not for a board that lacks its blank.
const maxGridHeader = 7

// countsUp reports whether words are the numbers from 0 or 1, in order.
func countsUp(words []string) bool {
	first := 0
	if words[0] == "1" {
		first = 1
	}
	for i, word := range words {
		if word != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
