// Package kpuzzle reads the definitions and patterns, in JSON, of cubing.js and the solver twips.
package kpuzzle

import (
	"slices"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// reader makes a definition.
type reader struct {
	foreign.Definition
	table *foreign.Table
}

// Read reads a definition, in today's form or an older one.
func Read(text string) (*foreign.Definition, error) {
	root, err := parse(text, "a KPuzzle definition")
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(root.children, func(n *node) bool { return n.Text == "orbits" }) {
		const fault = `this is no KPuzzle definition, as it has no "orbits"; a pattern is input, not a domain`
		return nil, root.Errorf(fault)
	}
	found, err := root.fields(3,
		field{"orbits"}, field{"defaultPattern", "startStateData", "startPieces"}, field{"moves"},
		field{"derivedMoves", "experimentalDerivedMoves"}, field{"name"}, field{"$schema"}, field{"svg"},
	)
	if err != nil {
		return nil, err
	}
	orbits, solved, moves, derived := found[0], found[1], found[2], found[3]
	r := &reader{Definition: foreign.Definition{OpenMetric: true}}
	if err := r.orbits(orbits); err != nil {
		return nil, err
	}
	if err := r.solved(solved); err != nil {
		return nil, err
	}
	r.table = foreign.NewTable(r.Puzzle.Kinds)
	if err := r.moves(moves); err != nil {
		return nil, err
	}
	return &r.Definition, r.derivedMoves(derived)
}

// orbits reads a list or, in older files, an object.
func (r *reader) orbits(orbits *node) error {
	if len(orbits.children) == 0 {
		return orbits.Errorf("orbits must list at least one orbit")
	}
	fields := []field{{"numPieces"}, {"numOrientations", "orientations"}}
	if orbits.token == list {
		fields = append(fields, field{"orbitName"})
	}
	for _, orbit := range orbits.children {
		found, err := orbit.fields(len(fields), fields...)
		if err != nil {
			return err
		}
		if err := r.orbit(orbit.Word, found); err != nil {
			return err
		}
	}
	return nil
}

// orbit reads the numbers of pieces and of orientations, and any name, which is otherwise the orbit's key.
func (r *reader) orbit(name foreign.Word, found []*node) error {
	cells, err := found[0].number(1, model.MaxCells-1)
	if err != nil {
		return err
	}
	orientations, err := found[1].number(1, foreign.MaxOrientations)
	if err == nil && len(found) > 2 {
		name, err = found[2].word()
	}
	if err != nil {
		return err
	}
	return r.AddSet(name, cells, orientations)
}

func (r *reader) solved(pattern *node) error {
	sets, err := readPattern(pattern, r.Puzzle.Kinds)
	if err != nil {
		return err
	}
	return r.SetSolved(pattern.Word, sets)
}

func (r *reader) moves(moves *node) error {
	members, err := moves.members()
	if err != nil {
		return err
	}
	if len(members) == 0 {
		return moves.Errorf("the definition has no move")
	}
	for _, move := range members {
		change, err := r.transformation(move)
		if err != nil {
			return err
		}
		change.Turns = !foreign.NamesRotation(move.Text)
		r.table.Add(move.Text, change)
		if err := r.addMove(move.Word, change); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addMove(name foreign.Word, change foreign.Change) error {
	role := foreign.Turn
	if foreign.NamesRotation(name.Text) || !change.Turns {
		role = foreign.Rotation
	}
	return r.AddMove(name, change.Operator(name.Text), role)
}

// transformation reads a move. An orbit that it leaves out stays as it is.
func (r *reader) transformation(move *node) (foreign.Change, error) {
	change := foreign.Unchanged(r.Puzzle.Kinds)
	orbits, err := byOrbit(move, r.Puzzle.Kinds)
	if err != nil {
		return change, err
	}
	for k, part := range foreign.Parts(&r.Puzzle) {
		if orbits[k] == nil {
			continue
		}
		if err := permute(change, orbits[k], part); err != nil {
			return change, err
		}
	}
	return change, nil
}

// permute adds what a move does to one orbit.
func permute(change foreign.Change, orbit *node, part foreign.Part) error {
	found, err := orbit.fields(1, field{"permutation"}, field{"orientationDelta", "orientation"})
	if err != nil {
		return err
	}
	sources, err := found[0].numbers(part.Cells, 0, part.Cells-1)
	if err != nil {
		return err
	}
	twists, err := found[1].numbers(part.Cells, 1-part.Orientations, part.Orientations-1)
	if err != nil {
		return err
	}
	for to, from := range sources {
		if slices.Contains(sources[:to], from) {
			return found[0].children[to].Errorf("the permutation has %d twice", from)
		}
		change.Send(part.First+from, part.First+to, twists[to])
	}
	return nil
}

func (r *reader) derivedMoves(derived *node) error {
	members, err := derived.members()
	if err != nil {
		return err
	}
	algorithms := make([]foreign.Word, len(members))
	for i, move := range members {
		algorithms[i], err = move.word()
		if err != nil {
			return err
		}
		r.table.AddAlgorithm(move.Text, algorithms[i])
	}
	for i, move := range members {
		change, err := r.table.Perform(algorithms[i])
		if err != nil {
			return err
		}
		if err := r.addMove(move.Word, change); err != nil {
			return err
		}
	}
	return nil
}
