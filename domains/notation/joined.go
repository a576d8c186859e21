package notation

import (
	"fmt"
	"slices"
	"strings"
)

// joined reads a line, which may be a grid with a sign between its rows.
func (r *rows) joined(line string) *row {
	whole := &row{line: r.place.Line, words: split(line), raw: line}
	whole.emptyField = hasEmptyField(strings.TrimRightFunc(line, isSpace))
	if len(whole.words) > 1 && isIndex(whole.words[0]) {
		_, line, _ = strings.Cut(line, whole.words[0])
		whole.words = whole.words[1:]
		whole.setOff = lengthLast // The line has had its index.
	}
	if whole.setOff == noColumn {
		whole.setOff = setOff(line, whole.words)
	}
	if len(whole.words) == 1 && isPacked(whole.words[0]) {
		whole.words = strings.Split(whole.words[0], "")
	}
	sign := rowSign(line)
	if sign == "" {
		return whole
	}
	slashes := sign == "/"
	grid := splitRows(line, sign, slashes && len(whole.words) <= 5)
	if len(grid) < 2 {
		return whole
	}
	if filled := fillJoined(line, sign, grid); filled != nil && r.allowsBlank() {
		whole.words = filled
		whole.width = len(filled) / len(grid)
		whole.filled = true
		return whole
	}
	width := len(grid[1])
	if len(grid[0]) == width+1 && !arePermutation(slices.Concat(grid...)) {
		grid[0] = grid[0][1:] // It is an index.
	}
	ragged := slices.ContainsFunc(grid, func(words []string) bool { return len(words) != width })
	switch {
	case ragged && slashes:
		whole.err = fmt.Errorf("the %d rows between the slashes differ in length", len(grid))
	case !ragged && (slashes || width > 1):
		whole.words = slices.Concat(grid...)
		whole.width = width
	}
	return whole
}

// isPacked reports whether a word is a 3x3 board without spaces.
func isPacked(word string) bool {
	if len(word) != 9 {
		return false
	}
	tiles, _ := renumber(strings.Split(word, ""), nil)
	return arePermutation(tiles)
}

// fillJoined gives the tiles of a grid on one line, if its rows are a board with an empty cell for the blank.
func fillJoined(line, sign string, grid [][]string) []string {
	shortest := slices.MinFunc(grid, func(a, b []string) int { return len(a) - len(b) })
	if len(slices.Concat(grid...)) != (len(shortest)+1)*len(grid)-1 {
		return nil
	}
	rows := slices.DeleteFunc(strings.Split(line, sign), func(part string) bool { return len(split(part)) == 0 })
	if tiles := fillGrid(rows); tiles != nil && arePermutation(tiles) {
		return tiles
	}
	return nil
}

// hasEmptyField looks for nothing between two commas or semicolons, or before the first, other than at the end.
func hasEmptyField(line string) bool {
	line = strings.TrimRight(line, ",; ")
	return startsWithAny(line, ",;") || strings.Contains(line, ",,") || strings.Contains(line, ";;")
}

// rowSign is what may stand between the rows of a grid on this line, or empty.
func rowSign(line string) string {
	if strings.Contains(line, "/") {
		return "/"
	}
	if at := strings.IndexAny(line, ";|"); at >= 0 {
		return line[at : at+1]
	}
	return ""
}

// splitRows cuts a line at a sign. If packed, a row may have no spaces, as in 123/456/780.
func splitRows(line, sign string, packed bool) (grid [][]string) {
	for part := range strings.SplitSeq(line, sign) {
		words := split(part)
		if packed && len(words) == 1 {
			words = strings.Split(words[0], "")
		}
		if len(words) > 0 {
			grid = append(grid, words)
		}
	}
	return grid
}
