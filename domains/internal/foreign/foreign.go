// Package foreign holds what the readers of other solvers' files share.
package foreign

import (
	"fmt"
	"regexp"

	"github.com/bpida/bpida/domains/model"
)

const (
	// MaxOrientations is the most that a piece may have.
	MaxOrientations = 64
	// MaxMoves is the most that a file may name, not counting their powers.
	MaxMoves = 2048
	// MaxCost is that of the dearest move.
	MaxCost = 1<<16 - 1
)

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
	// Puzzle lacks its name, its operators, and all notation but the names of pieces.
	Puzzle model.Puzzle
	// Sets are the names of the puzzle's kinds.
	Sets []Word
	// GoalAt is where the file gives the goal.
	GoalAt int
	Moves  []Move
	// Barred are the cells that no move may leave the blank in. The moves themselves then have no guards.
	Barred []int
	// OpenMetric is set if the format does not say what counts as one move.
	OpenMetric bool
	// Notes say how the file was taken, where that might not be what its writer meant.
	Notes []Word
}

// Notef adds a note about the text at a word.
func (d *Definition) Notef(at Word, format string, values ...any) {
	d.Notes = append(d.Notes, Word{fmt.Sprintf(format, values...), at.At})
}

// AddMove gives the definition another move, whose name is at some word.
func (d *Definition) AddMove(at Word, o model.Operator, role Role) error {
	if len(d.Moves) == MaxMoves {
		return at.Errorf("there are more than %d moves, the limit", MaxMoves)
	}
	d.Moves = append(d.Moves, Move{Operator: o, Role: role, At: at.At})
	return nil
}

// Move is an operator, what it is for, and where the file gives it.
type Move struct {
	model.Operator
	Role Role
	At   int
}

// Role is what a move is for.
type Role int

// The roles.
const (
	// Rule is an operator as it stands.
	Rule Role = iota
	// Turn is an operator, and so is each of its powers.
	Turn
	// Rotation is for scrambles only.
	Rotation
	// Synonym is another name for a turn, a rotation, or a power of one.
	Synonym
)

var rotationName = regexp.MustCompile(`^([xyz][2']?|[A-Z_]+v)$`)

// NamesRotation reports whether cubers give a name, such as x or Uv, to a turn of the whole puzzle.
func NamesRotation(name string) bool { return rotationName.MatchString(name) }
