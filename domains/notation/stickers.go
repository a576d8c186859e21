package notation

import (
	"errors"
	"fmt"
	"strings"

	"github.com/bpida/bpida/domains/internal/stickers"
	"github.com/bpida/bpida/domains/model"
)

// knowPuzzle lets the lines be read as the stickers of a puzzle, which may be nil.
func (l *lines) knowPuzzle(p *model.Puzzle) {
	l.puzzle = p
	if p != nil {
		l.stickers, _ = stickers.New(p) // A puzzle without sound names for its stickers is read without.
	}
}

// takeStickers takes a position that is given by its colours: as facelets, or in Reid's notation.
func (l *lines) takeStickers(line string, moves *vocabulary) (board Board, found bool) {
	board, found = l.takeOwnStickers(line, moves)
	if !found {
		board, found = l.takeCube(line, moves)
	}
	if board.Err != nil && moves != nil && moves.hasAll(cubeWords(line)) {
		board.Err = fmt.Errorf("%w; if these are moves, put them in round brackets", board.Err)
	}
	return board, found
}

func (l *lines) takeOwnStickers(line string, moves *vocabulary) (board Board, found bool) {
	if l.stickers == nil {
		return Board{}, false
	}
	if hasSeveralPositions(line, l.puzzle) {
		return Board{Err: errors.New("this line has several facelet strings; put each on a line of its own")}, true
	}
	if pieces := l.takeOwnReid(line, l.stickers); pieces != nil {
		return l.stickered(func(m *stickers.Map) (model.State, error) { return m.Reid(pieces) }), true
	}
	if orders := l.takeOwnFacelets(line, moves); orders != nil {
		return l.faceletBoard(orders...), true
	}
	return Board{}, false
}

func (l *lines) faceletBoard(orders ...[]string) Board {
	return l.stickered(func(m *stickers.Map) (model.State, error) { return m.Facelets(orders...) })
}

// stickered is the board that a reading of stickers gives. Its pieces do not depend on the puzzle's goal.
func (l *lines) stickered(read func(*stickers.Map) (model.State, error)) Board {
	state, err := read(l.stickers)
	if err != nil {
		return Board{Err: err}
	}
	return Board{resolve: func(p *model.Puzzle) (model.State, error) { return state, p.Check(state) }}
}

// takeCube recognises the notations of the two usual cubes where the puzzle is another, or the text has slips.
func (l *lines) takeCube(line string, moves *vocabulary) (board Board, found bool) {
	var own model.Notation
	if l.stickers != nil {
		own = l.puzzle.Notation
	}
	if cube := l.takeReid(line); cube > 0 {
		return Board{Err: l.unreadReid(cube, own.Reid)}, true
	}
	letters, cube := l.takeFacelets(line, moves)
	if cube == 0 {
		return Board{}, false
	}
	if cube == len(own.Facelets) {
		return l.faceletBoard(strings.Split(letters, "")), true
	}
	const fault = "this looks like a facelet string (the colours of a cube's %d stickers); give %s"
	return Board{Err: fmt.Errorf(fault, cube, cubeDomain(cube))}, true
}

func (l *lines) unreadReid(cube int, order []string) error {
	const fault = "this looks like a cube in Reid's notation (its pieces, named by their faces)"
	if len(order) == 0 {
		return errors.New(fault + "; give " + cubeDomain(cube))
	}
	const misfit = "%s, but %s takes its pieces in the order %s; for a whole cube with such pieces give %s"
	if len(l.puzzle.Notation.Facelets) != cube {
		return fmt.Errorf(misfit, fault, l.puzzle.Name, strings.Join(order, " "), cubeDomain(cube))
	}
	return fmt.Errorf("%s, but it needs one piece for each of %s", fault, strings.Join(order[:l.puzzle.Cells()], " "))
}

// cubeDomain is the flag for the built-in cube of so many stickers.
func cubeDomain(stickers int) string {
	if stickers == smallCube {
		return "--domain cube2"
	}
	return "--domain cube3"
}

// showsStickers reports whether a text gives a position by its colours, with or without faults. p may be nil.
func showsStickers(text string, p *model.Puzzle) bool {
	_, found, _ := cubeState(text, p)
	return found
}

// cubeState reads a whole text as one position that is given by its colours. found is false for other text.
func cubeState(text string, p *model.Puzzle) (s model.State, found bool, err error) {
	l := newLines("", strings.NewReader(strings.TrimSpace(text)))
	l.live = false
	l.knowPuzzle(p)
	line, _ := l.next()
	board, found := l.takeStickers(line, nil)
	if !found {
		return nil, false, nil
	}
	for rest, ok := l.next(); ok; rest, ok = l.next() {
		if len(cubeWords(rest)) > 0 {
			return nil, true, fmt.Errorf("%.24q follows the last sticker", rest)
		}
	}
	s, err = board.Start(p)
	return s, true, err
}
