package notation

import "strings"

// column is where a line has a word that is no cell.
type column int

const (
	noColumn column = iota
	indexFirst
	lengthLast
	// eitherColumn is for a line that is valid both without its first word and without its last.
	eitherColumn
)

// fit says which column of a line can be left out to give a valid board.
func (l *layout) fit(r *row) column {
	if r.fit == nil {
		fit := l.findFit(r)
		r.fit = &fit
	}
	return *r.fit
}

func (l *layout) findFit(r *row) column {
	if !r.plain() || !l.hasExtra(r) {
		return noColumn
	}
	last := len(r.words) - 1
	index := l.valid(r.words[1:])
	length := isLength(r.words[last]) && l.valid(r.words[:last])
	switch {
	case index && length && !l.validAsWritten(r.words[1:]) && l.validAsWritten(r.words[:last]):
		return lengthLast // The usual numbering comes first.
	case index && length && l.validAsWritten(r.words[1:]) && !l.validAsWritten(r.words[:last]):
		return eitherColumn // That is an index, unless other lines have lengths.
	case index && length && r.setOff != noColumn:
		return r.setOff
	case index && length:
		return eitherColumn
	case index:
		return indexFirst
	case length:
		return lengthLast
	}
	return noColumn
}

func isLength(word string) bool {
	_, whole := parseWhole(word)
	return whole || isNumber(word)
}

// setOff finds a first or last word that has another separator than the rest, as in "1 0 2 3,1".
func setOff(line string, words []string) column {
	if len(words) < 4 {
		return noColumn
	}
	gapAfter := func(word int) string {
		rest := line
		for _, before := range words[:word+1] {
			_, rest, _ = strings.Cut(rest, before)
		}
		gap, _, _ := strings.Cut(rest, words[word+1])
		return strings.ReplaceAll(gap, " ", "") // Spaces also align columns.
	}
	first, inner, last := gapAfter(0), gapAfter(1), gapAfter(len(words)-2)
	switch {
	case first == inner && last != inner:
		return lengthLast
	case first != inner && last == inner:
		return indexFirst
	}
	return noColumn
}

// lacksCell reports whether a line with an empty field is a board only because its index or length fills in.
func (l *layout) lacksCell(r *row) bool {
	if !r.emptyField || l.Format != Auto || !l.fillsLine(len(r.words)) {
		return false
	}
	if l.extra != noColumn {
		return true
	}
	indexes, lengths, plain := l.poll(r)
	return indexes+lengths >= plain+l.plainLines && indexes+lengths > 0
}

// endsWithLength reports whether the last word of a line is a length. A file has lengths or indexes, not both.
func (l *layout) endsWithLength(r *row) bool {
	if l.Format != Auto || !l.hasExtra(r) {
		return l.Format == Lengths
	}
	if l.extra == noColumn {
		l.settleExtra(r)
	}
	return l.extra == lengthLast
}

// settleExtra decides between an index and a length, if a line and those after it allow that.
func (l *layout) settleExtra(r *row) {
	fit := l.fit(r)
	if fit == indexFirst {
		l.extra = indexFirst
	}
	if fit == indexFirst || fit == noColumn {
		return
	}
	indexes, lengths, plain := l.poll(r)
	switch {
	case lengths > indexes+plain+l.plainLines:
		l.extra = lengthLast
		l.note(l.at(r), "passing over the last number of each line as the length of its solution")
	case indexes > lengths:
		l.extra = indexFirst
	case fit == eitherColumn:
		l.doubt(r, "reading an index and then a board; if this is a board and then its length, give --format lengths")
	}
}

// poll counts the lines, from one on, that are valid only with an index, only with a length, and with neither.
// It looks at none that has not arrived.
func (l *layout) poll(r *row) (indexes, lengths, plain int) {
	for i := 0; r != nil && i < lookAhead; i++ {
		switch fit := l.fit(r); {
		case fit == indexFirst:
			indexes++
		case fit == lengthLast && !endsWithNextPiece(r):
			lengths++
		case r.plain() && l.fillsLine(len(r.words)) && l.valid(r.words):
			plain++
		}
		r = l.arrivedRow(i)
	}
	return indexes, lengths, plain
}

// endsWithNextPiece reports whether a line may be a board of one more cell, and so says nothing of lengths.
func endsWithNextPiece(r *row) bool {
	last := len(r.words) - 1
	return highestPiece(r.words[last:]) == highestPiece(r.words[:last])+1
}

// doubt notes the first line of a file that could be read in another way.
func (l *layout) doubt(r *row, note string) {
	if !l.doubted {
		l.note(l.at(r), "%s", note)
	}
	l.doubted = true
}
