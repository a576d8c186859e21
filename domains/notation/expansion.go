package notation

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/internal/spelling"
	"github.com/bpida/bpida/domains/model"
)

// mostWork limits the names that are looked up for one text, as aliases and rotations may come down to no move.
const mostWork = 8 * mostMoves

// single is an operator or an extra, made or undone once.
type single struct {
	name   string
	undone bool
	// aliased is set if the name is from the description, and so not in the reader's style.
	aliased bool
}

func (s single) String() string {
	if s.undone {
		return s.name + "'"
	}
	return s.name
}

// expansion brings steps down to single moves, named as they are when the puzzle is held as at the start.
type expansion struct {
	*vocabulary
	held frame
	// singles are those of the current step. counted is set if a count had a part in them.
	singles []single
	counted bool
	// depth counts the aliases that are being expanded, and renamings the changed names.
	depth, renamings int
	work             int
}

func (v *vocabulary) newExpansion() *expansion {
	return &expansion{vocabulary: v, held: v.first}
}

// next expands the next step of a text. The result holds until the next call.
func (e *expansion) next(s step) ([]single, error) {
	e.singles = e.singles[:0]
	e.counted = false
	err := e.add(s)
	return e.singles, err
}

func (e *expansion) add(s step) error {
	e.counted = e.counted || s.Times > 1
	for range s.Times {
		if err := e.addOnce(s.Name, s.Undone); err != nil {
			return err
		}
	}
	return nil
}

func (e *expansion) addOnce(name string, undone bool) error {
	e.work++
	if e.work > mostWork || len(e.singles) > mostMoves {
		return errTooManyMoves
	}
	if e.depth > len(e.aliases)+deepest || e.renamings > deepest {
		return errors.New("the puzzle's aliases and rotations go round in a circle")
	}
	if e.style == TileNumber || e.frames.isUpright(e.held) {
		return e.addAsNamed(name, undone)
	}
	if meaning := e.frames.meaning(name, e.held); meaning != name {
		return e.addRenamed(meaning, undone)
	}
	if power, ok := e.renamedPower(name); ok {
		return e.add(undoneIf(undone, power))
	}
	return e.addAsNamed(name, undone)
}

// renamedPower reads a name such as R2, which no rotation lists, as a power of one that has changed its meaning.
func (e *expansion) renamedPower(name string) (step, bool) {
	power, ok := spelling.Split(name, e.frames.renames)
	return power, ok && !e.frames.renames(name) && e.frames.meaning(power.Name, e.held) != power.Name
}

// addRenamed makes a move that is named as at the start. It may turn the puzzle itself, as D does where only U moves.
func (e *expansion) addRenamed(name string, undone bool) error {
	held := e.held
	e.held = e.frames.upright
	e.renamings++
	err := e.addAsNamed(name, undone)
	e.renamings--
	e.held = e.held.then(held)
	return err
}

func (e *expansion) addAsNamed(name string, undone bool) error {
	switch kind := e.kinds[name]; {
	case e.style == TileNumber:
	case kind == anAlias:
		return e.addAlias(name, undone)
	case kind == aRotation:
		e.rotate(name, undone)
		return nil
	case kind == anExtra && e.use == solving:
		return e.addForExtra(name, undone)
	}
	e.singles = append(e.singles, single{name: name, undone: undone, aliased: e.depth > 0})
	return nil
}

func (e *expansion) rotate(name string, undone bool) {
	rotation := e.frames.rotations[name]
	if undone {
		rotation = rotation.inverse()
	}
	e.held = e.held.then(rotation)
}

func (e *expansion) addAlias(name string, undone bool) error {
	e.depth++
	defer func() { e.depth-- }()
	words := slices.All(e.aliases[name])
	if undone {
		words = slices.Backward(e.aliases[name])
	}
	for _, word := range words {
		e.work++
		power, ok := e.power(word)
		if !ok {
			return fmt.Errorf("in the alias %s: %w", name, e.unknown(word))
		}
		if err := e.add(undoneIf(undone, power)); err != nil {
			return err
		}
	}
	return nil
}

// addForExtra lets a solution have an extra that is only a power of an operator, as R2 is among quarter turns.
func (e *expansion) addForExtra(name string, undone bool) error {
	isOperator := func(name string) bool { return e.kinds[name] == anOperator }
	power, ok := spelling.Split(name, isOperator)
	if e.puzzle.Guarded() {
		return e.forbidden(name)
	}
	if !ok || !isPower(e.puzzle, named(e.puzzle.Notation.Extras, name), power) {
		// With the rest of its word it may yet make an operator, as R does in M2 where only R2 is allowed.
		e.singles = append(e.singles, single{name: name, undone: undone})
		return nil
	}
	once := single{name: power.Name, undone: undone != power.Undone}
	e.singles = append(e.singles, slices.Repeat([]single{once}, power.Times)...)
	return nil
}

func (v *vocabulary) forbidden(extra string) error {
	return fmt.Errorf("%s is a move that scrambles of %s may use, but solutions may not", extra, v.puzzle.Name)
}

// isPower reports whether a move does just what a power of an operator does.
func isPower(p *model.Puzzle, move *model.Operator, power step) bool {
	times := power.Times
	if power.Undone {
		times = -times
	}
	repeated := named(p.Operators, power.Name).Power(times)
	return slices.Equal(effect(p, move), effect(p, &repeated))
}
