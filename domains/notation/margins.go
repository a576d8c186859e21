package notation

import (
	"slices"
	"strings"
)

// What is below judges whether the words around a valid stretch of a line are a name and results.
// A board with a slip in it often has a smaller one inside.

const (
	// longestName is in words. More, with no sign before the board, are a sentence.
	longestName = 6
	// manyTiles is the count of numbers beside a board from which they seem to be part of it.
	manyTiles = 4
)

// strength ranks the signs in a gap by how much they set apart.
type strength int

const (
	spaces strength = iota
	comma
	fieldEnd
	rowEnd
	lineEnd
)

func strengthOf(gap string) strength {
	switch {
	case strings.ContainsAny(gap, "/"+opening+closing):
		return rowEnd
	case strings.ContainsAny(gap, ";"+bars):
		return fieldEnd
	case strings.Contains(gap, ","):
		return comma
	case strings.Contains(gap, "\t"):
		return fieldEnd
	}
	return spaces
}

// plausible keeps the windows that are likely to be meant, with their margins.
func (r *rows) plausible(found []window) (kept []window) {
	for _, w := range found {
		inner, regular := w.findWidth()
		left, right := w.edges()
		w.measureMargins()
		w.torn = left < inner || right < inner
		if !regular || w.cutsQuotation() || !w.startsWithName(left > inner) || w.endsWithSlip(right > inner) {
			continue
		}
		setApart := left > inner && right > inner
		w.weak = !setApart && (w.amongTiles(r.puzzle == nil) || right <= inner && r.inLargerBoard(w))
		kept = append(kept, w)
	}
	// A board that keeps to its fields beats one that does not.
	isTorn := func(w window) bool { return w.torn }
	if whole := slices.DeleteFunc(slices.Clone(kept), isTorn); len(whole) > 0 {
		return whole
	}
	return kept
}

// findWidth gives the strength of the gaps between cells. Stronger ones are regular if they end rows of one width.
func (w *window) findWidth() (inner strength, regular bool) {
	var between []strength
	for _, gap := range w.gaps[1:len(w.cells)] {
		between = append(between, strengthOf(gap))
	}
	if between == nil {
		return spaces, true
	}
	inner = slices.Min(between)
	w.width = 1 + slices.IndexFunc(between, func(s strength) bool { return s > inner })
	if w.width == 0 {
		return inner, true
	}
	for i, s := range between {
		if endsRow := (i+1)%w.width == 0; endsRow != (s > inner) {
			return inner, false
		}
	}
	return inner, len(w.cells)%w.width == 0
}

// edges gives the strength of what parts the board from the words before it, and from those after.
func (w *window) edges() (left, right strength) {
	edge := func(gap string, beyond []string) strength {
		if len(beyond) == 0 {
			return lineEnd
		}
		if strings.Count(gap, `"`) == 1 && !strings.Contains(w.gaps[1], `"`) {
			return rowEnd
		}
		return strengthOf(gap)
	}
	left = edge(w.gaps[0], w.before)
	if len(w.before) > 0 && strings.HasSuffix(w.before[len(w.before)-1], ":") {
		left = rowEnd
	}
	return left, edge(w.gaps[len(w.cells)], w.after)
}

// cutsQuotation reports whether the first cell is the end of a name in quotes.
func (w *window) cutsQuotation() bool {
	const quotes = `"'“”‘’`
	return len(w.before) > 0 && strings.ContainsAny(w.gaps[1], quotes) && !strings.ContainsAny(w.gaps[0], quotes) &&
		w.empty != 0
}

func (w *window) measureMargins() {
	w.named = slices.ContainsFunc(w.before, isText)
	for w.lead < len(w.before) && isCell(w.before[len(w.before)-1-w.lead]) {
		w.lead++
	}
	for w.tail < len(w.after) && isMeasure(w.after[w.tail]) {
		w.tail++
	}
}

// startsWithName reports whether what is before the board can be a name, an index, or nothing.
func (w *window) startsWithName(setApart bool) bool {
	switch {
	case slices.ContainsFunc(w.before, namesGoal) || longestRun(w.before) >= 3:
		return false
	case setApart:
		return true
	case w.named:
		return w.lead <= 2 && (len(w.before) <= longestName || strengthOf(w.gaps[0]) > spaces)
	}
	return len(w.before) <= 1
}

// endsWithSlip reports whether the one word after the board is a cell too many, such as a second blank.
func (w *window) endsWithSlip(setApart bool) bool {
	if setApart || len(w.after) != 1 {
		return false
	}
	word := w.after[0]
	return isCell(word) && !isLength(word) && !strings.EqualFold(word, "NaN")
}

// amongTiles reports whether the words around the board look like more of its cells.
func (w *window) amongTiles(anyShape bool) bool {
	around := slices.Concat(w.before, w.after)
	size := len(w.cells)
	if anyShape && size == 4 { // So few numbers are often a board by chance.
		cells := count(around, isCell)
		mayBeRow := cells > 1 || distinctTiles(slices.Concat(around, w.cells))
		return cells >= manyTiles || cells > 0 && cells == len(around) && mayBeRow
	}
	limit := size + len(around) + 2
	further := count(around, func(word string) bool {
		piece, _, ok := parseCell(word)
		return ok && piece >= size && piece <= limit
	})
	return further >= manyTiles && 2*further >= len(around)
}

// inLargerBoard reports whether the numbers after a board, with or without its index, go on from its highest.
func (r *rows) inLargerBoard(w window) bool {
	highest := highestPiece(w.cells)
	goOn := func(words []string) bool {
		for next := highest + 1; next <= highest+len(words); next++ {
			isNext := func(word string) bool { return highestPiece([]string{word}) == next }
			if !slices.ContainsFunc(words, isNext) {
				return false
			}
		}
		return true
	}
	// Tiles come in rows, so one number more makes no board of them.
	anyCount := r.puzzle != nil && r.puzzle.Height() == 1
	alone := len(w.after) > 1 || len(w.after) == 1 && anyCount
	return alone && goOn(w.after) || len(w.before) > 0 && len(w.after) > 0 && goOn(slices.Concat(w.before, w.after))
}

func highestPiece(words []string) (highest int) {
	for _, word := range words {
		piece, _, _ := parseCell(word)
		highest = max(highest, piece)
	}
	return highest
}
