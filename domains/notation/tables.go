package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// mostOddLines limits the notes on lines that have a number fewer than the rest.
const mostOddLines = 5

// table is what a file has shown of its lines with names, results or empty fields.
type table struct {
	// votes counts the margins of the lines that hold one board beyond doubt.
	votes map[margins]int
	// last is the window of the last such line.
	last *window
	// oddLines counts those that were noted for having a number fewer.
	oddLines int
}

// windowed reads the board that is part of a line, or gives false if the line is to be read as a whole.
func (l *layout) windowed(r *row) (Board, bool) {
	windows := l.allowedWindows(r)
	if len(windows) == 0 {
		l.checkName(r)
		return l.faultyInTable(r)
	}
	l.survey(r)
	if l.Format == Auto {
		windows = l.likeliest(r, windows)
	}
	if len(windows) == 0 {
		return l.faultyInTable(r)
	}
	w, err := l.chooseWindow(r, windows)
	if err == nil {
		err = l.checkMargins(r, w)
	}
	if err != nil {
		return Board{Place: l.at(r), Err: err}, true
	}
	l.noteMargins(r, w)
	l.table.last = &w
	return Board{Place: l.at(r), words: w.cells, width: w.width}, true
}

// allowedWindows are those of a row that the format has room for.
func (l *layout) allowedWindows(r *row) []window {
	return slices.DeleteFunc(slices.Clone(r.windows), func(w window) bool {
		switch {
		case l.Format == Lines || l.Format == Grids:
			return len(w.before)+len(w.after) > 0
		case l.Format != Auto && r.readsWhole && !w.emptyInside() && slices.ContainsFunc(r.words, isBlank):
			return true
		case l.Format == Indexed:
			return len(w.before) == 0
		case l.Format == Lengths:
			return len(w.after) == 0
		}
		return false
	})
}

// clearWindow reports whether a row has a window that needs no other line to bear it out.
func (r *row) clearWindow() bool {
	return slices.ContainsFunc(r.windows, func(w window) bool { return !w.weak })
}

// survey counts the margins of a row, and where they leave a doubt, those of the rows that have arrived.
func (l *layout) survey(r *row) {
	first := len(l.table.votes) == 0
	if certain := l.vote(r); certain && !first {
		return
	}
	for i := range lookAhead {
		next := l.arrivedRow(i)
		if next == nil {
			return
		}
		l.vote(next)
	}
}

// vote counts a row's margins, once, if it has one reading.
func (l *layout) vote(r *row) (certain bool) {
	certain = len(r.windows) == 1 && !r.windows[0].weak && !r.readsWhole
	if certain && !r.voted {
		l.table.votes[r.windows[0].margins]++
		r.voted = true
	}
	return certain
}

// support is the votes for margins, and for any that have as many numbers after the board. Names vary more.
func (t *table) support(m margins) (votes int) {
	for other, n := range t.votes {
		if other.tail == m.tail && other.named == m.named {
			votes += n
		}
	}
	return votes + t.votes[m]
}

// likeliest keeps the windows that other lines, or else the header, bear out best.
func (l *layout) likeliest(r *row, windows []window) []window {
	windows = slices.DeleteFunc(windows, func(w window) bool {
		return l.table.votes[w.margins] == 0 && !l.headerFits(w) && (w.weak || l.prefersWhole(r, w))
	})
	score := func(w window) int {
		if l.headerFits(w) {
			return 2*l.table.support(w.margins) + 1
		}
		return 2 * l.table.support(w.margins)
	}
	best := 0
	for _, w := range windows {
		best = max(best, score(w))
	}
	return slices.DeleteFunc(windows, func(w window) bool { return score(w) < best })
}

// prefersWhole reports whether a line that is valid also without its empty field is read so, and notes that.
func (l *layout) prefersWhole(r *row, w window) bool {
	inside := w.emptyInside()
	if !r.readsWhole || inside && !slices.ContainsFunc(r.words, isBlank) {
		return false
	}
	if _, _, plain := l.poll(r); !w.named && (inside || plain+l.plainLines <= 1) {
		l.doubt(r, "passing over an empty field; if it is the blank, "+w.remedy())
	}
	return true
}

// remedy says how to have the empty field of a window read as its blank.
func (w *window) remedy() string {
	switch {
	case !w.emptyInside():
		return "write 0 there"
	case len(w.before) > 0:
		return "give --format indexed"
	}
	return "give --format lengths"
}

// cellHeading is what a table calls the column of a cell: 3, t3, r0c2 or a.
var cellHeading = regexp.MustCompile(`\d|^[a-mA-M]$`)

// headerFits reports whether the header has a cell's heading over each cell of a window, and another after them.
func (l *layout) headerFits(w window) bool {
	start := len(w.before)
	end := start + len(w.cells)
	if len(l.header) < end {
		return false
	}
	first := slices.IndexFunc(l.header, cellHeading.MatchString)
	if first >= 0 && count(l.header[start:end], cellHeading.MatchString) == len(w.cells) {
		return first == start && len(l.header) == end+len(w.after)
	}
	return false
}

// chooseWindow picks among windows that nothing else tells apart.
func (l *layout) chooseWindow(r *row, windows []window) (window, error) {
	first, last := windows[0], windows[len(windows)-1]
	switch {
	case len(windows) == 1:
		return first, nil
	case len(first.before) == len(last.before) && first.empty >= 0 && last.empty >= 0:
		return first, errors.New("the empty field before these numbers may be the blank, and so may the one after; " +
			"write 0 for the blank")
	case l.Format == Lengths:
		return first, nil
	case l.Format == Indexed:
		return last, nil
	case l.mayEndWithLength(first):
		const doubt = "reading %s as the board; if it starts later, give --format indexed"
		l.doubt(r, fmt.Sprintf(doubt, quoteWords(first.cells)))
		return first, nil
	case !last.named && !l.startsWithIndexColumn(first):
		return first, errors.New("this is valid both with an index before the board and without; " +
			"give --format indexed or --format lengths")
	}
	const doubt = "reading %s as the board; if it starts earlier, give --format lengths"
	l.doubt(r, fmt.Sprintf(doubt, quoteWords(last.cells)))
	return last, nil
}

// mayEndWithLength reports whether a window is tiles so near to a usual goal that the next number can be its length.
// Where the board may also start later, that number is a tile, and so too small for most boards.
func (l *layout) mayEndWithLength(w window) bool {
	tiles, width := l.tilesOf(w)
	if tiles == nil || w.tail == 0 {
		return false
	}
	return highestPiece(w.after[:1]) >= min(manhattan(tiles, width, 0), manhattan(tiles, width, 1))
}

// startsWithIndexColumn reports whether the header, or else a number that cannot be a length, speaks for an index.
func (l *layout) startsWithIndexColumn(withoutIndex window) bool {
	tiles, _ := l.tilesOf(withoutIndex)
	return tiles != nil || len(l.header) > 0 && slices.Contains(indexHeadings, strings.ToLower(l.header[0]))
}

// tilesOf is [Board.tiles] for a window.
func (l *layout) tilesOf(w window) (tiles []int, width int) {
	if l.Puzzle != nil && !l.Puzzle.Sliding() {
		return nil, 0
	}
	words, _ := renumber(w.cells, l.Puzzle)
	return Board{words: words, width: w.width}.tiles(l.Puzzle)
}

// checkMargins looks for a line that lacks a cell, and is a board only because its index, name or length fills in.
func (l *layout) checkMargins(r *row, w window) error {
	votes := l.table.votes
	withIndex := margins{lead: w.lead + 1, tail: w.tail, named: w.named}
	withLength := w.margins
	withLength.tail++
	lacksIndex := votes[withIndex] > votes[w.margins]
	switch {
	case l.Format != Auto:
	case lacksIndex && (w.torn || !w.named):
		return errors.New("other lines have one number more, so a cell may be missing")
	case lacksIndex || votes[withLength] > votes[w.margins]:
		l.noteOddLine(r, w.cells)
	}
	return nil
}

// checkName is checkMargins for a board after one word, where the names of others end with a number.
func (l *layout) checkName(r *row) {
	votes := l.table.votes
	if len(votes) > 0 && r.readsWhole && isText(r.words[0]) && votes[margins{lead: 1, named: true}] > 1 {
		l.noteOddLine(r, r.words[1:])
	}
}

func (l *layout) noteOddLine(r *row, cells []string) {
	if l.table.oddLines < mostOddLines {
		l.note(l.at(r), "other lines have one number more; reading %s as the board", quoteWords(cells))
	}
	l.table.oddLines++
}

// noteMargins tells of the first empty field, name and results of a file.
func (l *layout) noteMargins(r *row, w window) {
	if w.empty >= 0 {
		l.noteEmptyCell(r)
	}
	if len(w.before) > 1 || w.torn && w.named {
		l.noteOnce(aName, r.line, "passing over %s before the board as its name", quoteWords(w.before))
	}
	if len(w.after) > 0 {
		l.noteOnce(results, r.line, "passing over %s after the board as results", quoteWords(w.after))
	}
}

func quoteWords(words []string) string {
	const most = 60
	text := []rune(strings.Join(words, " "))
	if len(text) > most {
		return `"` + string(text[:most]) + `..."`
	}
	return `"` + string(text) + `"`
}

// faultyInTable cuts a line without a valid board as the last line was cut, so that its fault can be named.
func (l *layout) faultyInTable(r *row) (Board, bool) {
	last := l.table.last
	if last == nil || r.readsWhole || r.width > 0 || len(last.before)+len(last.after) < 2 {
		return Board{}, false
	}
	if len(r.words) != len(last.before)+len(last.cells)+len(last.after) || l.fillsLine(len(r.words)) {
		return Board{}, false
	}
	cells := r.words[len(last.before):][:len(last.cells)]
	return Board{Place: l.at(r), words: cells}, !l.valid(cells)
}
