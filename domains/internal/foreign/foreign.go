// Package foreign holds what the readers of other solvers' files share.
package foreign

import (
	"fmt"

	"github.com/bpida/bpida/domains/model"
)

// MaxOrientations is the most that a piece may have.
const MaxOrientations = 64

// Word is a piece of a text, and the byte at which it starts.
type Word struct {
	Text string
	At   int
}

// Fault is an error at some byte of a text.
type Fault struct {
	At      int
	Message string
}

func (f *Fault) Error() string { return f.Message }

// Errorf gives a [*Fault] at the word.
func (w Word) Errorf(format string, values ...any) error {
	return &Fault{w.At, fmt.Sprintf(format, values...)}
}

// Definition is a puzzle as its file gives it, before the checks that every description must pass.
type Definition struct {
	// Puzzle lacks its name and its operators.
	Puzzle model.Puzzle
	// Sets are the names of the puzzle's kinds.
	Sets  []Word
	Moves []Move
}

// Move is an operator and where the file gives it.
type Move struct {
	model.Operator
	At int
}
