package notation

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

var (
	errNoCells   = errors.New("this is not a row of cells")
	errAmongText = errors.New("this looks like a board, but the words around it may be more of its cells; " +
		"put it in brackets, or give --domain")
)

// row is a line of cells, or the cells inside a pair of brackets.
type row struct {
	line  int
	words []string
	// width is set if the row is a whole grid, joined by slashes.
	width int
	// title is set for text, and apart after an empty line or a list's end.
	title, apart bool
	// whole is set for text that is neither cells nor a title: a position in a notation of its own, or a fault.
	whole *Board
	err   error
	// setOff is the column that the line's punctuation sets apart from the rest, if there is one.
	setOff column
	// emptyField is set if a field before the last cell has nothing in it.
	emptyField bool
	// fit caches the columns that leave a valid board.
	fit *column
	// raw is the text of the cells, with all that is between and around them.
	raw string
	// windows are the parts of the row that are boards. readsWhole is set if it has some and needs none.
	windows    []window
	readsWhole bool
	// voted is set once the margins of its window were counted.
	voted bool
	// filled is set if the row is a whole grid whose blank was an empty cell.
	filled bool
}

// plain reports whether the row could be one of a grid's.
func (r *row) plain() bool { return r != nil && !r.title && r.width == 0 && r.err == nil }

func (r *row) text() string { return strings.Join(r.words, " ") }

// number is one of the row's words as a number, or -1.
func (r *row) number(word int) int {
	n, err := strconv.Atoi(r.words[word])
	if err != nil {
		return -1
	}
	return n
}

// rows turns lines into rows, and lets a reader look ahead.
type rows struct {
	*lines
	// puzzle is nil for tiles of any shape.
	puzzle *model.Puzzle
	ahead  []*row
	// open has the cells so far of a bracket that was not closed on its line.
	open *row
	// comma is set if the last line ended with one.
	comma bool
	// apart is set if the next row is, and begun once there was one that is no title.
	apart, begun bool
	// numberedHeader is a line that names columns by numbers. It is no board if it comes again.
	numberedHeader string
}

// allowsBlank reports whether the puzzle has a blank, which an empty cell can stand for.
func (r *rows) allowsBlank() bool { return r.puzzle == nil || r.puzzle.Guarded() }

// peek gives the row so many ahead, or nil at the end.
func (r *rows) peek(i int) *row {
	for len(r.ahead) <= i {
		line, ok := r.next()
		if !ok && r.open == nil {
			return nil
		}
		r.add(line)
	}
	return r.ahead[i]
}

// arrived reports whether a row is there or on its way, so that peek will not wait for an answer's sake.
func (r *rows) arrived(i int) bool {
	return r.arrivedRow(i) != nil || r.open != nil || r.moreComing()
}

// arrivedRow is peek, but gives nil rather than wait, or read on through many lines without a row.
func (r *rows) arrivedRow(i int) *row {
	for range lookAhead {
		if i < len(r.ahead) {
			return r.ahead[i]
		}
		line, ok := r.arrivedLine(0)
		if !ok || opensBlock(line) { // A block is read to its end, which may not have come.
			return nil
		}
		r.skip(1)
		r.add(line)
	}
	return nil
}

func (r *rows) take(count int) []*row {
	taken := r.ahead[:count:count]
	r.ahead = r.ahead[count:]
	return taken
}

func (r *rows) takeOne() *row { return r.take(1)[0] }

func (r *rows) emit(next *row) {
	if len(next.words) == 0 {
		return
	}
	r.findWindows(next)
	next.apart = r.apart
	r.apart = next.title
	r.begun = r.begun || !next.title
	r.ahead = append(r.ahead, next)
}

func (r *rows) closeBracket() {
	if r.open != nil {
		r.emit(r.open)
		r.open = nil
	}
}

func (r *rows) add(line string) {
	line = inNumbers(line, r.puzzle)
	words := split(line)
	start := r.place.Line
	tail := r.tail
	if board, found := r.foreign(line, nil); found {
		r.addWhole(start, words, board)
		return
	}
	if r.open != nil && !r.listGoesOn(line, words) {
		r.closeBracket()
	}
	r.comma = strings.HasSuffix(line, ",")
	switch {
	case len(words) == 0 && r.open != nil && !strings.ContainsAny(line, opening+closing):
		r.open.raw += line // It may be a pair of quotes, for the blank.
		r.apart = r.apart || !isRule(line) && !quoted.MatchString(line)
	case len(words) == 0 && !strings.ContainsAny(line, opening+closing):
		r.apart = r.apart || !isRule(line)
	case isRule(line):
	case line == r.numberedHeader || !r.begun && r.isHeader(line, words):
		r.numberedHeader = line
		r.closeBracket()
		r.emit(&row{line: start, words: words, title: true})
	case r.addAmongText(line+tail, words):
	case r.isMostlyText(words) && !opensList(line):
		r.addText(line, words)
	case r.open != nil || strings.ContainsAny(line, opening) || len(words) == 0 || strings.Contains(line, "]"):
		r.addBrackets(line)
	default:
		r.emit(r.joined(line + tail))
	}
}

// addText takes a line that is no board: as a title, unless it looks like data.
func (r *rows) addText(line string, words []string) {
	if err := misplaced(line, r.puzzle); err != nil {
		r.refuse(r.place.Line, words, err)
		return
	}
	r.closeBracket()
	r.emit(&row{line: r.place.Line, words: words, title: true})
}

func (r *rows) refuse(line int, words []string, err error) {
	r.addWhole(line, words, Board{Err: err})
}

func (r *rows) addWhole(line int, words []string, board Board) {
	r.closeBracket()
	if len(words) == 0 {
		words = []string{"{"} // JSON may start with only that.
	}
	r.emit(&row{line: line, words: words, whole: &board, err: errNoCells})
}

// listGoesOn reports whether a line continues the open bracket: after a comma, where it is indented,
// or with one cell to a line. Otherwise the closing bracket is missing.
func (r *rows) listGoesOn(line string, words []string) bool {
	if line == "" || len(r.open.words) > model.MaxCells {
		return false
	}
	return r.comma || isSpace(rune(line[0])) || len(words) <= 1
}

func (r *rows) addBrackets(line string) {
	for line != "" {
		at := strings.IndexAny(line, opening+closing)
		if at < 0 {
			r.addCells(line, false)
			return
		}
		opens := strings.Contains(opening, line[at:at+1])
		r.addCells(line[:at], opens)
		if opens {
			r.openBracket()
		} else {
			r.apart = r.apart || r.open == nil
			r.closeBracket()
		}
		line = line[at+1:]
	}
}

// addCells takes the text between two brackets.
func (r *rows) addCells(text string, beforeOpening bool) {
	next := r.joined(text)
	switch {
	case r.open != nil && len(r.open.words) > 0:
		r.open.words = append(r.open.words, next.words...)
		r.open.raw += " " + next.raw
	case r.open != nil:
		next.raw = r.open.raw + next.raw
		r.open = next
	case beforeOpening:
		r.open = next
	case r.isMostlyText(next.words):
		r.addText(text, next.words)
	default:
		r.emit(next)
	}
}

// openBracket starts a row. What came before it is an index or a name, unless it is cells of its own.
func (r *rows) openBracket() {
	before := r.open
	before.title = slices.ContainsFunc(before.words, namesGoal)
	onlyCells := len(before.words) > 1 && !slices.ContainsFunc(before.words, isText)
	if before.title || onlyCells || longestRun(before.words) >= 4 {
		r.emit(before)
	}
	r.open = &row{line: r.place.Line}
}
