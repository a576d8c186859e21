package notation

import (
	"slices"
	"strings"
)

// isBare reports whether words are so plainly one board, valid or not, that no part of them need be tried.
// Most lines are, and this spares them the search.
func (r *rows) isBare(line string, words []string) bool {
	if !r.fillsLine(len(words)) || strings.ContainsAny(line, "\t\"'"+bars) || hasEmptyField(line) {
		return false
	}
	isOther := func(word string) bool {
		piece, _, ok := parseCell(word)
		return !ok || piece >= len(words)
	}
	return !strings.HasSuffix(line, ",") && !slices.ContainsFunc(words, isOther)
}

// isWhole reports whether a row is a board as it stands, or with one index or length.
func (r *rows) isWhole(next *row) bool {
	words := next.words
	last := len(words) - 1
	switch {
	case next.err != nil:
		return false
	case next.width > 0 || r.fillsLine(len(words)):
		return r.valid(words)
	}
	return r.fillsLine(last) && (r.valid(words[1:]) || isLength(words[last]) && r.valid(words[:last]))
}

// findWindows gives a row of cells its windows. One that is a board as it stands may still have an empty cell.
func (r *rows) findWindows(next *row) {
	if next.title || next.whole != nil || next.windows != nil || r.isBare(next.raw, next.words) {
		return
	}
	next.readsWhole = r.isWhole(next)
	if next.readsWhole && (next.width > 0 || !slices.ContainsFunc(space(next.raw).empties(), isPositive)) {
		return
	}
	next.windows = r.windows(next.raw)
	if next.readsWhole {
		// Only a 0 can be an index or a length as well as the blank.
		hasSign := slices.ContainsFunc(next.words, isBlankSign)
		next.windows = slices.DeleteFunc(next.windows, func(w window) bool { return w.empty < 0 || hasSign })
	}
}

// addAmongText takes a line that is mostly text, or has brackets, if a part of it is a board.
func (r *rows) addAmongText(line string, words []string) (taken bool) {
	bracketed := hasBracket(line)
	balanced := countAny(line, opening) == countAny(line, closing)
	if r.open != nil || !bracketed && !r.isMostlyText(words) || !balanced || r.isBare(line, words) {
		return false
	}
	next := &row{line: r.place.Line, words: words, windows: r.windows(line), err: errAmongText}
	if bracketed {
		next.windows = slices.DeleteFunc(next.windows, func(w window) bool { return !w.apartFromLists })
	}
	if len(next.windows) == 0 || bracketed && !next.clearWindow() {
		return false
	}
	r.emit(next)
	return true
}

// besideList reports whether brackets on the line hold other rows or boards than the words from start up to end.
func (s spaced) besideList(start, end int) bool {
	inRows := start < end && slices.ContainsFunc(s.gaps[start+1:end], hasBracket)
	for i, word := range s.words {
		if i >= start && i < end || !strings.ContainsAny(s.gaps[i], opening) || !isCell(word) {
			continue
		}
		goesOn := i+1 < len(s.words) && isCell(s.words[i+1]) && !hasBracket(s.gaps[i+1])
		if goesOn || inRows && strings.ContainsAny(s.gaps[i], "[") {
			return true
		}
	}
	return false
}

func hasBracket(text string) bool { return strings.ContainsAny(text, opening+closing) }
