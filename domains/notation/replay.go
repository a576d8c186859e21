package notation

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// reading is what a text of moves comes down to.
type reading struct {
	// moves are the names of operators and, in a scramble, of extras.
	moves []string
	// held is the frame in which the moves leave the puzzle.
	held frame
	// doubts tell of parts of the text that were read in the likelier of two ways.
	doubts []string
}

// playable is the puzzle with every move that may be used as an operator.
func (v *vocabulary) playable() *model.Puzzle {
	if v.use == solving || len(v.puzzle.Notation.Extras) == 0 {
		return v.puzzle
	}
	p := *v.puzzle
	p.Operators = slices.Concat(p.Operators, p.Notation.Extras)
	return &p
}

// operators names the operators that make some steps from a state.
func (v *vocabulary) operators(steps []step, start model.State) (reading, error) {
	e := v.newExpansion()
	var moves []string
	var err error
	if v.puzzle.Guarded() {
		moves, err = e.guarded(steps, start)
	} else {
		moves, err = e.unguarded(steps)
	}
	if err != nil {
		return reading{}, err
	}
	return reading{moves: moves, held: e.held}, nil
}

// guarded names the operators of a puzzle with a blank.
func (e *expansion) guarded(steps []step, start model.State) ([]string, error) {
	w := walk{puzzle: e.playable(), operators: len(e.puzzle.Operators), state: start}
	made := 0
	for _, s := range steps {
		singles, err := e.next(s)
		if err != nil {
			return nil, err
		}
		for _, move := range singles {
			made++
			if move.undone && e.style == TileNumber && !e.puzzle.Sliding() {
				return nil, fmt.Errorf("move %d cannot be undone, as a number does not say how many tiles slid", made)
			}
			possible := w.take(move, e.style)
			if len(w.moves) > mostMoves {
				return nil, errTooManyMoves
			}
			if !possible {
				return nil, fmt.Errorf("move %d, %.24q, is not possible there", made, move)
			}
		}
	}
	return w.moves, nil
}

// unguarded names the operators of a puzzle in which each always applies.
func (e *expansion) unguarded(steps []step) (moves []string, err error) {
	u := undoer{puzzle: e.playable(), known: map[string][]string{}}
	g := gatherer{puzzle: e.puzzle, known: map[string][]string{}}
	isForbidden := func(name string) bool { return e.use == solving && e.kinds[name] == anExtra }
	for _, s := range steps {
		singles, err := e.next(s)
		if err != nil {
			return nil, err
		}
		more := u.names(singles)
		if len(moves)+len(more) > mostMoves {
			return nil, errTooManyMoves
		}
		if e.counted && e.use == solving {
			more = g.gather(more)
		}
		if at := slices.IndexFunc(more, isForbidden); at >= 0 {
			return nil, e.forbidden(more[at])
		}
		moves = append(moves, more...)
	}
	return moves, nil
}

// undoer remembers what undoes each move.
type undoer struct {
	puzzle *model.Puzzle
	known  map[string][]string
}

// names gives the operators for some moves. It stops once they are past the limit.
func (u *undoer) names(singles []single) (names []string) {
	for _, s := range singles {
		if len(names) > mostMoves {
			break
		}
		if !s.undone {
			names = append(names, s.name)
			continue
		}
		if u.known[s.name] == nil {
			u.known[s.name] = undoing(u.puzzle, s.name)
		}
		names = append(names, u.known[s.name]...)
	}
	return names
}

// undoing gives the operator that undoes a move, or else the move as many times as does that.
func undoing(p *model.Puzzle, name string) []string {
	moves := p.Operators
	if !slices.ContainsFunc(moves, func(o model.Operator) bool { return o.Name == name }) {
		moves = slices.Concat(moves, p.Notation.Extras)
	}
	o := named(moves, name)
	for _, other := range moves {
		if other.Undoes(o) {
			return []string{other.Name}
		}
	}
	return slices.Repeat([]string{name}, order(o)-1)
}

// order is the number of times after which an operator has changed nothing, or some number above mostMoves.
func order(o *model.Operator) int {
	const tooMany = mostMoves + 2
	all := 1
	for _, cell := range o.Moved() {
		period := period(o, cell)
		multiple := all
		for multiple%period != 0 && multiple < tooMany {
			multiple += all
		}
		all = min(multiple, tooMany)
	}
	return all
}

// period is the number of times after which an operator has brought a cell's piece back as it was.
func period(o *model.Operator, cell int) int {
	at, turned := cell, 0
	for times := 1; ; times++ {
		next, twist := o.Image(at)
		at = next
		turned += twist
		if at == cell && (o.Twists == nil || turned%o.Twists[cell].Of == 0) {
			return times
		}
	}
}
