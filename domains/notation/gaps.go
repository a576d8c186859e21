package notation

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	bars = "|│┃║┆┇┊┋╎╏"
	// shade fills a cell that is drawn empty. It also stands in for a pair of quotes with nothing between them.
	shade = "░"
)

// fieldSigns may each end a field. Where a gap has several, the first is the one that does.
var fieldSigns = []string{bars, ",", ";", "\t"}

// spaced is a line's words with the gaps around them, which show where a cell was left empty.
type spaced struct {
	words []string
	// gaps has the text before each word, and then that after the last.
	gaps []string
}

var quoted = regexp.MustCompile(`"[^"]*"|'[^']*'|“[^”]*”|‘[^’]*’`)

func space(line string) spaced {
	if strings.ContainsAny(line, `"'“‘`) {
		line = quoted.ReplaceAllStringFunc(line, shadeIfEmpty)
	}
	s := spaced{words: split(line)}
	s.gaps = make([]string, 0, len(s.words)+1)
	for _, word := range s.words {
		var gap string
		gap, line, _ = strings.Cut(line, word)
		s.gaps = append(s.gaps, gap)
	}
	s.gaps = append(s.gaps, line)
	return s
}

func shadeIfEmpty(quotation string) string {
	if strings.Trim(quotation, `"'“”‘’ `) == "" {
		return shade
	}
	return quotation
}

// fieldSign is the one of fieldSigns that ends fields in a gap, or empty.
func fieldSign(gap string) string {
	for _, sign := range fieldSigns {
		if strings.ContainsAny(gap, sign) {
			return sign
		}
	}
	return ""
}

func countAny(text, signs string) (n int) {
	for _, r := range text {
		if strings.ContainsRune(signs, r) {
			n++
		}
	}
	return n
}

// empties counts the empty fields in each gap.
func (s spaced) empties() []int {
	last := len(s.words)
	counts := make([]int, last+1)
	if last == 0 {
		return counts
	}
	for i := 1; i < last; i++ {
		counts[i] = max(0, countAny(s.gaps[i], fieldSign(s.gaps[i]))-1)
	}
	counts[0], counts[last] = s.outerEmpties()
	for i, gap := range s.gaps {
		if strings.Contains(gap, shade) {
			counts[i] = max(counts[i], 1)
		}
	}
	return counts
}

// outerEmpties counts the empty fields before the first word and after the last.
// Only the sign that stands between words makes one: a tab before words with spaces is an indent.
func (s spaced) outerEmpties() (leading, trailing int) {
	last := len(s.words)
	before := s.gaps[0][strings.LastIndexAny(s.gaps[0], opening)+1:]
	after := s.gaps[last]
	if at := strings.IndexAny(after, closing); at >= 0 {
		after = after[:at]
	}
	firstSign := fieldSign(s.gaps[1])
	lastSign := fieldSign(s.gaps[last-1])
	if last == 1 {
		firstSign = fieldSign(before + after)
		lastSign = firstSign
	}
	leading = countAny(before, firstSign)
	trailing = countAny(after, lastSign)
	if framed := firstSign == bars && leading > 0 && trailing > 0; framed {
		return leading - 1, trailing - 1
	}
	return leading, trailing
}

// fields gives the field of each word, and the number of fields.
func (s spaced) fields() (of []int, all int) {
	for _, empty := range s.empties() {
		of = append(of, all+empty)
		all += empty + 1
	}
	return of[:len(s.words)], all - 1
}

// emptyCell is the column of a full row in which a row with a word less has nothing, or -1.
func emptyCell(short, full spaced) int {
	if len(short.words)+1 != len(full.words) {
		return -1
	}
	if at := emptyField(short, full); at >= 0 {
		return at
	}
	return emptyColumn(short, full)
}

// emptyField is emptyCell by the signs between fields.
func emptyField(short, full spaced) int {
	shortFields, shortCount := short.fields()
	fullFields, fullCount := full.fields()
	at := leftOut(shortFields, fullFields, func(a, b int) bool { return a == b })
	if at == len(shortFields) && shortCount < fullCount {
		return -1 // The row just ends early.
	}
	return at
}

// span is where a word starts and ends, in characters.
type span struct{ start, end int }

func (s spaced) spans() (of []span, length int) {
	for i, word := range s.words {
		start := length + utf8.RuneCountInString(s.gaps[i])
		length = start + utf8.RuneCountInString(word)
		of = append(of, span{start, length})
	}
	return of, length + utf8.RuneCountInString(s.gaps[len(s.words)])
}

// emptyColumn is emptyCell for words that spaces set one below another.
func emptyColumn(short, full spaced) int {
	hasSign := func(gap string) bool { return fieldSign(gap) != "" }
	if slices.ContainsFunc(full.gaps[1:len(full.words)], hasSign) {
		return -1
	}
	shortSpans, length := short.spans()
	fullSpans, _ := full.spans()
	at := leftOut(shortSpans, fullSpans, func(a, b span) bool { return a.start == b.start || a.end == b.end })
	if at == len(shortSpans) && length < fullSpans[at].end {
		return -1
	}
	return at
}

// leftOut is the one item of full that short lacks, or -1 if they differ in more.
func leftOut[Item any](short, full []Item, same func(a, b Item) bool) int {
	at := 0
	for at < len(short) && same(short[at], full[at]) {
		at++
	}
	if !slices.EqualFunc(short[at:], full[at+1:], same) {
		return -1
	}
	return at
}

// fillGrid joins rows of which one has an empty cell, with the blank in that. It gives nil for any other rows.
func fillGrid(lines []string) (words []string) {
	var grid []spaced
	for _, line := range lines {
		grid = append(grid, space(line))
	}
	full := slices.MaxFunc(grid, func(a, b spaced) int { return len(a.words) - len(b.words) })
	for _, r := range grid {
		if slices.ContainsFunc(r.words, isBlank) {
			return nil
		}
		if at := emptyCell(r, full); at >= 0 {
			r.words = slices.Insert(r.words, at, blankWord)
		}
		if len(r.words) != len(full.words) {
			return nil
		}
		words = append(words, r.words...)
	}
	if count(words, isBlank) != 1 {
		return nil
	}
	return words
}
