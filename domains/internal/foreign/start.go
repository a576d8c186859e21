package foreign

import (
	"cmp"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Start is the state that some sets, one for each kind, describe. A set that is left out has the goal's pieces,
// untwisted. Messages count labels from base, as the file does.
func Start(p *model.Puzzle, sets []Set, base int) (model.State, error) {
	state := make(model.State, len(p.Goal))
	for k, part := range Parts(p) {
		pieces, err := part.pieces(p, sets[k], base)
		if err != nil {
			return nil, err
		}
		copy(state[part.First:], pieces)
		for i, slot := range sets[k].Slots {
			if slot.Twist > 0 {
				state[p.Cells()+part.First+i] = uint8(slot.Twist)
			}
		}
	}
	return state, nil
}

// pieces gives each slot one of the kind's pieces. A slot without a label gets one that is left.
func (p Part) pieces(puzzle *model.Puzzle, set Set, base int) ([]uint8, error) {
	pieces := slices.Clone(p.Solved)
	left := slices.Clone(p.Solved)
	for i, slot := range set.Slots {
		if slot.Label == 0 {
			continue
		}
		written := slot.Label - 1 + base
		piece, ok := p.Piece(slot.Label)
		if !ok {
			return nil, set.Name.Errorf("%s has no piece %d; here they count from %d", p.Name, written, base)
		}
		at := slices.Index(left, piece)
		if at < 0 {
			at = slices.IndexFunc(left, func(other uint8) bool { return alike(puzzle, piece, other) })
		}
		if at < 0 {
			return nil, set.Name.Errorf("%s has piece %d more often than the solved state does", p.Name, written)
		}
		pieces[i] = left[at]
		left = slices.Delete(left, at, at+1)
	}
	for i, slot := range set.Slots {
		if slot.Label == 0 {
			pieces[i] = left[0]
			left = left[1:]
		}
	}
	return pieces, nil
}

// alike reports whether no goal tells two pieces apart.
func alike(p *model.Puzzle, a, b uint8) bool {
	differs := func(w model.Wanted) bool { return slices.Contains(w.Pieces, a) != slices.Contains(w.Pieces, b) }
	tellsApart := func(t model.Target) bool { return slices.ContainsFunc(t, differs) }
	movesDiffer := p.Guarded() && min(a, b) == model.Blank
	return p.Targets != nil && !movesDiffer && !slices.ContainsFunc(p.Targets, tellsApart)
}

// Suffices reports whether the twist of one of the kind's pieces, known modulo some number, is all that the
// goals ask about.
func (p Part) Suffices(puzzle *model.Puzzle, piece uint8, modulus int) bool {
	if puzzle.Targets == nil {
		return modulus == p.Orientations
	}
	asksMore := func(w model.Wanted) bool {
		mayHold := w.Pieces == nil || slices.Contains(w.Pieces, piece)
		return mayHold && modulus%cmp.Or(w.Modulus, p.Orientations) != 0
	}
	for _, target := range puzzle.Targets {
		if slices.ContainsFunc(target[p.First:][:p.Cells], asksMore) {
			return false
		}
	}
	return true
}
