package domains

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/internal/ksolve"
	"github.com/bpida/bpida/domains/model"
)

// ParseTWS reads a definition in ksolve's format, as twsearch does: every power
// of a move is a move, and whole-puzzle rotations (x, y, z, Uv) are not moves.
// The pieces of each set are numbered on from those of the set before.
func ParseTWS(file string, text []byte) (*Description, error) {
	text, err := decode(file, text)
	if err != nil {
		return nil, err
	}
	source := &source{file: file, text: text}
	given, err := ksolve.ReadTWS(string(text))
	if fault, ok := errors.AsType[*foreign.Fault](err); ok {
		return nil, source.at(fault.At, fault.Message)
	}
	d := &Description{Puzzle: given.Puzzle}
	p := &d.Puzzle
	p.Name = "puzzle"
	if base := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)); isName(base) {
		p.Name = base
	}
	for _, set := range given.Sets {
		if !isName(set.Text) {
			return nil, source.at(set.At, "a name "+nameRule)
		}
	}
	for _, move := range given.Moves {
		if err := addPowers(p, move.Operator); err != nil {
			return nil, source.at(move.At, err.Error())
		}
	}
	d.defineDefaults()
	return d, nil
}

func addPowers(p *model.Puzzle, o model.Operator) error {
	if !isName(o.Name) {
		return errors.New("a name " + nameRule)
	}
	family := derive(o, derivePowers)
	if family == nil || len(p.Operators)+len(family) > maxBranching {
		return fmt.Errorf("with the powers of this move there are more than %d moves, the limit", maxBranching)
	}
	for _, member := range family {
		if slices.ContainsFunc(p.Operators, func(known model.Operator) bool { return known.Name == member.Name }) {
			return fmt.Errorf("%q already names a move or one of its powers", member.Name)
		}
		if !isName(member.Name) {
			return errors.New("the name is too long for its powers")
		}
	}
	p.Operators = append(p.Operators, family...)
	return nil
}
