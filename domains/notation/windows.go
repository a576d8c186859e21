package notation

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

const (
	// mostBefore limits the words before a board, and mostWords those of a line that is searched for one.
	mostBefore = 24
	mostWords  = 8 * model.MaxCells
)

// window is a stretch of a line that is a valid board, with a name or an index before it and results after it.
type window struct {
	before, cells, after []string
	// gaps are those before each cell, and the one after the last.
	gaps []string
	// empty is the cell that was an empty field, or -1.
	empty int
	// width is 0 unless signs stand between the rows.
	width int
	// apartFromLists is set unless brackets make the board, or words beside it, rows of a list.
	apartFromLists bool
	// weak is set if the line may as well be a larger board with a slip in it. Other lines must then be like it.
	weak bool
	margins
}

// emptyInside reports whether the blank is an empty field between two cells. One at an end may be a spare separator.
func (w *window) emptyInside() bool { return w.empty > 0 && w.empty < len(w.cells)-1 }

// margins describe what a line has around its board. The lines of a table agree in them.
type margins struct {
	// lead and tail count the numbers right before and after the board.
	lead, tail int
	// named is set if there is text before it.
	named bool
	// torn is set if the board starts or ends within a field, as in "Korf 1,0,2,3".
	torn bool
}

// windows finds the boards that a line may hold beside other words, or with an empty field. All have one size.
func (r *rows) windows(line string) []window {
	s := space(r.spaceAfterColon(line))
	if len(s.words) > mostWords {
		return nil
	}
	if found := r.windowsIn(s); found != nil || !slices.ContainsFunc(s.words, isPacked) {
		return found
	}
	return r.windowsIn(s.unpacked())
}

func (r *rows) windowsIn(s spaced) []window {
	for _, size := range r.boardSizes(len(s.words) + 1) {
		found := r.validStretches(s, size)
		if found == nil {
			continue
		}
		if r.holdsBoard(found[0].after, size) {
			return nil // It may be a start and a goal.
		}
		return r.plausible(found)
	}
	return nil
}

// unpacked has a word for each cell of a board without spaces, and a slash on each side to keep them together.
func (s spaced) unpacked() spaced {
	all := spaced{gaps: []string{s.gaps[0]}}
	for i, word := range s.words {
		cells := []string{word}
		after := s.gaps[i+1]
		if isPacked(word) {
			cells = strings.Split(word, "")
			all.gaps[len(all.words)] += "/"
			after += "/"
		}
		all.words = append(all.words, cells...)
		all.gaps = append(all.gaps, make([]string, len(cells)-1)...)
		all.gaps = append(all.gaps, after)
	}
	return all
}

var (
	nameAndColon   = regexp.MustCompile(`^([^:]*\pL[^:]*:)(\S)`)
	letterAndColon = regexp.MustCompile(`^([^:]*\pL\d*:)(\S)`)
)

// spaceAfterColon parts a name from the first cell, as in "hard:8 6 7". Where pieces turn, 12:1 is a cell.
func (r *rows) spaceAfterColon(line string) string {
	if !strings.Contains(line, ":") {
		return line
	}
	if r.puzzle != nil && r.puzzle.Turns() > 1 {
		return letterAndColon.ReplaceAllString(line, "$1 $2")
	}
	return nameAndColon.ReplaceAllString(line, "$1 $2")
}

// boardSizes lists the cells that a board on a line can have, up to a limit, the most first.
func (r *rows) boardSizes(limit int) (sizes []int) {
	if r.puzzle != nil {
		return []int{r.puzzle.Cells()}
	}
	for side := maxSide; side >= 2; side-- {
		if side*side <= limit {
			sizes = append(sizes, side*side)
		}
	}
	return sizes
}

func (r *rows) isBoard(words []string) bool {
	return !slices.ContainsFunc(words, isText) && r.valid(words)
}

func (r *rows) holdsBoard(words []string, size int) bool {
	for start := 0; start+size <= len(words); start++ {
		if r.isBoard(words[start : start+size]) {
			return true
		}
	}
	return false
}

// validStretches finds the stretches of so many cells that are boards, from left to right.
// One that has an empty field must have it as its blank.
func (r *rows) validStretches(s spaced, size int) (found []window) {
	empties := s.empties()
	for start := 0; start <= mostBefore && start+size-1 <= len(s.words); start++ {
		end := start + size - 1
		for _, gap := range r.blankGaps(empties[start : end+1]) {
			if r.isBoard(slices.Insert(slices.Clone(s.words[start:end]), gap, blankWord)) {
				found = append(found, s.stretch(start, end).withEmpty(gap))
			}
		}
		end++
		if end > len(s.words) || slices.ContainsFunc(empties[start+1:end], isPositive) {
			continue
		}
		if r.isBoard(s.words[start:end]) {
			found = append(found, s.stretch(start, end))
		}
	}
	return found
}

func isPositive(n int) bool { return n > 0 }

// blankGaps lists those of the gaps around some words whose empty field may be the blank.
func (r *rows) blankGaps(empties []int) (gaps []int) {
	last := len(empties) - 1
	if !r.allowsBlank() || last < 1 {
		return nil
	}
	inner := empties[1:last]
	if at := slices.IndexFunc(inner, isPositive); at >= 0 {
		if inner[at] > 1 || slices.ContainsFunc(inner[at+1:], isPositive) {
			return nil
		}
		return []int{at + 1}
	}
	for _, outer := range []int{0, last} {
		if empties[outer] > 0 {
			gaps = append(gaps, outer)
		}
	}
	return gaps
}

// stretch is the window of the words from start up to end.
func (s spaced) stretch(start, end int) window {
	w := window{before: s.words[:start], cells: s.words[start:end], after: s.words[end:], empty: -1}
	w.gaps = s.gaps[start : end+1]
	left := strings.Join(s.gaps[:start+1], "")
	enclosed := countAny(left, opening) > countAny(left, closing)
	resultsFollow := len(w.after) > 0 && strings.ContainsAny(s.gaps[end], closing)
	w.apartFromLists = (!enclosed || resultsFollow) && !s.besideList(start, end)
	return w
}

// withEmpty puts the blank in one of the gaps. Brackets, slashes and other signs stay on their side of it.
func (w window) withEmpty(at int) window {
	gap := w.gaps[at]
	cut := strings.Index(gap, shade)
	if cut < 0 {
		cut = emptyFieldIn(gap, at == 0)
	}
	w.cells = slices.Concat(w.cells[:at], []string{blankWord}, w.cells[at:])
	w.gaps = slices.Concat(w.gaps[:at], []string{gap[:cut], gap[cut:]}, w.gaps[at+1:])
	w.empty = at
	return w
}

// emptyFieldIn is where a gap's last field sign is, or for any other than a board's first gap, where its first ends.
func emptyFieldIn(gap string, leads bool) int {
	sign := fieldSign(gap)
	if leads {
		return strings.LastIndexAny(gap, sign)
	}
	rest := gap[strings.IndexAny(gap, sign):]
	first := string([]rune(rest)[0])
	return len(gap) - len(rest) + len(first)
}

// isMeasure reports whether a word is a number of any kind, such as a count of nodes or of seconds.
func isMeasure(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil
}
