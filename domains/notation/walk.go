package notation

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// walk makes the moves of a puzzle with a blank, where a name stands for another operator in each cell.
type walk struct {
	puzzle *model.Puzzle
	// operators counts those of the puzzle's moves that are not extras.
	operators int
	// style is that of the move being made.
	style Style
	state model.State
	moves []string
}

// take makes or undoes a move of a text in some style, if that is possible.
func (w *walk) take(move single, style Style) bool {
	w.style = style
	if move.aliased {
		w.style = BlankWay
	}
	if move.undone && style != TileNumber {
		return w.undo(move.name)
	}
	return w.make(move.name)
}

// name is what the style calls a move. An extra that is no slide has only its own name.
func (w *walk) name(move int) string {
	o := &w.puzzle.Operators[move]
	if move >= w.operators && !o.Slides() {
		return o.Name
	}
	return w.style.name(w.puzzle, o, w.state)
}

func (w *walk) apply(o *model.Operator) {
	w.state = o.Apply(w.state)
	w.moves = append(w.moves, o.Name)
}

// make makes a move, if it is possible.
func (w *walk) make(name string) bool {
	for i := range w.puzzle.Operators {
		if o := &w.puzzle.Operators[i]; o.Applies(w.state) && w.name(i) == name {
			w.apply(o)
			return true
		}
	}
	return false
}

// undo goes to the state from which a move leads here: by one operator, or else by making the move on and on.
func (w *walk) undo(name string) bool {
	last := w.arrival(name)
	if last == nil {
		return false
	}
	for i := range w.puzzle.Operators {
		if o := &w.puzzle.Operators[i]; o.Undoes(last) {
			w.apply(o)
			return true
		}
	}
	back := last.Inverse()
	before := back.Apply(w.state)
	for !slices.Equal(w.state, before) {
		if len(w.moves) > mostMoves || !w.make(name) {
			return false
		}
	}
	return true
}

// arrival is the operator of some name that takes the blank to where it is, or nil unless there is just one.
func (w *walk) arrival(name string) (found *model.Operator) {
	blank := w.state.BlankCell()
	for i := range w.puzzle.Operators {
		o := &w.puzzle.Operators[i]
		if o.Target() != blank || w.name(i) != name {
			continue
		}
		if found != nil {
			return nil
		}
		found = o
	}
	return found
}
