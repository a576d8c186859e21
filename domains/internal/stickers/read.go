package stickers

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// Facelets gives the state that has some colours, in the order of the puzzle's facelets. A text that may be meant
// in several orders is given in each, and just one must make sense.
func (m *Map) Facelets(orders ...[]string) (model.State, error) {
	var all []outcome
	for _, colours := range orders {
		if len(colours) != len(m.facelets) {
			return nil, fmt.Errorf("there are %d stickers, and %s has %d", len(colours), m.puzzle.Name, len(m.facelets))
		}
		all = append(all, m.read(m.facelets, colours))
	}
	best, alone := fewestFaults(all)
	if !alone {
		return nil, errors.New("the lines may run on, or have the faces side by side; put the stickers on one line")
	}
	return best.result()
}

// Reid gives the state that has some pieces in the puzzle's Reid order, each named by the colours that it shows on
// the cell's faces. Centres at the end may be left out, and are then at home.
func (m *Map) Reid(pieces []string) (model.State, error) {
	colours := strings.Split(strings.Join(pieces, ""), "")
	if !m.FitsReid(pieces) || len(colours) > len(m.reid) {
		return nil, fmt.Errorf("the pieces must be in the order %s", strings.Join(m.puzzle.Notation.Reid, " "))
	}
	for _, centre := range m.reid[len(colours):] {
		colours = append(colours, string(centre.face))
	}
	return m.read(m.reid, colours).result()
}

// FitsReid reports whether some words are as many and as long as Reid's notation has them.
func (m *Map) FitsReid(pieces []string) bool {
	names := m.puzzle.Notation.Reid
	if len(names) == 0 || len(pieces) != len(names) && len(pieces) != m.puzzle.Cells() {
		return false
	}
	stickers := 0
	for i, piece := range pieces {
		if len([]rune(piece)) != len(Faces(names[i])) {
			return false
		}
		stickers += len(Faces(names[i]))
	}
	return !slices.ContainsFunc(m.reid[stickers:], func(left place) bool { return left.cell != noCell })
}

// outcome is a state, or else what is wrong with the colours.
type outcome struct {
	state  model.State
	faults []string
	// misfits counts the stickers or pieces behind the faults.
	misfits int
}

func failure(fault string, misfits int) outcome {
	return outcome{faults: []string{fault}, misfits: misfits}
}

func (o outcome) result() (model.State, error) {
	const mostFaults = 4
	switch {
	case o.faults == nil:
		return o.state, nil
	case len(o.faults) > mostFaults:
		const more = "%s; and more: check the order of the stickers"
		return nil, fmt.Errorf(more, strings.Join(o.faults[:mostFaults], "; "))
	}
	return nil, errors.New(strings.Join(o.faults, "; "))
}

// fewestFaults gives the best of some outcomes, and false if another without faults has a different state.
func fewestFaults(all []outcome) (best outcome, alone bool) {
	best = slices.MinFunc(all, func(a, b outcome) int { return a.misfits - b.misfits })
	rivals := func(o outcome) bool { return o.faults == nil && !slices.Equal(o.state, best.state) }
	return best, !slices.ContainsFunc(all, rivals)
}

func (m *Map) read(places []place, colours []string) outcome {
	all := make([]sticker, len(places))
	for i, at := range places {
		all[i] = sticker{at, colours[i]}
	}
	centres, err := centreScheme(all)
	if err != nil {
		return failure(err.Error(), len(all))
	}
	fixed := m.withFixedPieces(centres, all)
	best := m.readInBest(schemes(fixed, all), all)
	if best.faults == nil || len(fixed) == len(centres) {
		return best
	}
	// A slip on a piece that never moves puts all the others in the wrong.
	if other := m.readInBest(schemes(centres, all), all); other.misfits > 0 && other.misfits < best.misfits {
		return other
	}
	return best
}

func (m *Map) readInBest(schemes []scheme, all []sticker) outcome {
	var outcomes []outcome
	for _, s := range schemes {
		o := m.readIn(s, all)
		if o.faults == nil && s.byName() {
			return o
		}
		outcomes = append(outcomes, o)
	}
	best, alone := fewestFaults(outcomes)
	if !alone {
		return failure("nothing tells which face each colour belongs on; write each as its face's letter", 0)
	}
	return best
}

func (m *Map) readIn(s scheme, all []sticker) outcome {
	p := m.puzzle
	shown := make([][]string, p.Cells())
	for cell := range shown {
		shown[cell] = make([]string, p.Orientations(cell))
	}
	for _, each := range all {
		if each.cell != noCell {
			shown[each.cell][each.side] = each.colour
		}
	}
	o := outcome{state: make(model.State, len(p.Goal)), faults: m.colourFaults(s, all)}
	// homes has the cells in which each piece was found.
	homes := map[int][]int{}
	for cell, colours := range shown {
		found, ok := m.pieces[s.faces(colours)]
		if !ok {
			o.faults = append(o.faults, m.impossible(cell, colours, s))
			continue
		}
		homes[found.piece] = append(homes[found.piece], cell)
		o.state[cell] = uint8(found.piece)
		if found.twist > 0 {
			o.state[p.Cells()+cell] = uint8(found.twist)
		}
	}
	o.faults = append(o.faults, m.surplus(homes)...)
	o.misfits = len(o.faults)
	return o
}

// faces are those that some colours belong on. A colour that has none gives a byte that is no letter.
func (s scheme) faces(colours []string) string {
	faces := make([]byte, len(colours))
	for i, colour := range colours {
		faces[i] = s[colour]
	}
	return string(faces)
}
