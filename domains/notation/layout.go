package notation

import (
	"errors"
	"fmt"
)

// maxSide is that of the largest grid that is read without a puzzle.
const maxSide = 10

// layout groups rows into boards. It takes the reading that is valid, and falls back
// on the shape of the boards before to tell where a faulty one ends.
type layout struct {
	rows
	Options
	// width and height are those of the last grid.
	width, height int
	// inLines is set if the last board was a line.
	inLines bool
	// indexed is set after a line that had an index, and index is the last one.
	indexed bool
	index   int
	// extra is the column that this file has beside its boards, once that is settled.
	extra column
	// plainLines counts the boards that had a line to themselves, and doubted is set once a doubt was noted.
	plainLines int
	doubted    bool
	// count is that of the boards so far.
	count int
	// first is the number that the file began with, until it proves to be a size.
	first *row
	// header has the words of the last title before the first board.
	header []string
	table  table
	noted  map[topic]bool
	// movesMayBeNumbers is set if a faulty line of cells may be a scramble.
	movesMayBeNumbers bool
}

func newLayout(text *lines, options Options) *layout {
	text.cutsLists = true
	return &layout{
		rows:              rows{lines: text, puzzle: options.Puzzle},
		Options:           options,
		table:             table{votes: map[margins]int{}},
		noted:             map[topic]bool{},
		movesMayBeNumbers: options.hasNumberedMoves(),
	}
}

func (l *layout) at(r *row) Place { return Place{l.place.File, r.line} }

func (l *layout) next() (Board, bool) {
	markedAsGoal := false
	for r := l.peek(0); r != nil && r.title && l.passOver(r); r = l.peek(0) {
		l.takeOne()
		markedAsGoal = namesGoal(r.words[0]) && len(r.words) <= 2
	}
	if l.peek(0) == nil {
		return l.checkCount()
	}
	board := l.hinted(l.renumbered(l.board()))
	l.count++
	if markedAsGoal && board.Err == nil {
		board.Err = errors.New("this is marked as a goal, not a board; give it with --goal")
	}
	return board, true
}

// passOver reports whether a title is one. Among lines of boards, text is more likely a fault.
func (l *layout) passOver(title *row) bool {
	if l.count == 0 && l.header == nil {
		l.note(l.at(title), "passing over %.40q as a title%s", title.text(), l.movesHint(title.words))
	}
	if l.count == 0 {
		l.header = title.words
	}
	repeatsHeader := len(l.header) > 0 && title.words[0] == l.header[0]
	return !l.inLines || title.apart || namesGoal(title.words[0]) || repeatsHeader
}

func (l *layout) board() Board {
	r := l.peek(0)
	switch {
	case r.whole != nil:
		l.takeOne()
		r.whole.Place = l.at(r)
		return *r.whole
	case l.Format == Burns || l.Format == Auto && l.startsBurns():
		return l.burns()
	case r.title:
		l.takeOne()
		return Board{Place: l.at(r), Err: fmt.Errorf("%.40q is not a board%s", r.text(), l.movesHint(r.words))}
	case !r.plain() || l.Format == Lines || l.Format == Indexed || l.Format == Lengths:
		return l.line()
	case l.startsWithSize():
		return l.sized()
	}
	return l.lineOrGrid(0)
}
