package stickers

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// sticker is a colour in a place.
type sticker struct {
	place
	colour string
}

// scheme has the face that each colour belongs on.
type scheme map[string]byte

func (s scheme) colourOf(face byte) (colour string, found bool) {
	for colour, other := range s {
		if other == face {
			return colour, true
		}
	}
	return "", false
}

// byName reports whether each colour is the letter of its face.
func (s scheme) byName() bool {
	for colour, face := range s {
		if colour != string(face) {
			return false
		}
	}
	return true
}

// schemes lists the ways to give colours to faces that agree with the stickers that never move.
func (m *Map) schemes(all []sticker) ([]scheme, error) {
	// Beyond this many faces that nothing decides, there are too many ways to try.
	const mostOpen = 6
	fixed, err := m.fixedScheme(all)
	if err != nil {
		return nil, err
	}
	var open []byte
	for _, s := range all {
		if _, found := fixed.colourOf(s.face); !found && !slices.Contains(open, s.face) {
			open = append(open, s.face)
		}
	}
	if len(open) <= mostOpen {
		return completions(fixed, open, spareColours(all, fixed, len(open))), nil
	}
	for _, face := range open {
		if _, taken := fixed[string(face)]; !taken {
			fixed[string(face)] = face
		}
	}
	return []scheme{fixed}, nil
}

// fixedScheme goes by the centres and, on faces without one, by the pieces that never move.
func (m *Map) fixedScheme(all []sticker) (scheme, error) {
	fixed := scheme{}
	for _, s := range all {
		if s.cell != noCell {
			continue
		}
		if face, taken := fixed[s.colour]; taken {
			return nil, fmt.Errorf("the centres %c and %c both have the colour %s", face, s.face, s.colour)
		}
		fixed[s.colour] = s.face
	}
	p := m.puzzle
	moved := movedCells(p)
	for _, s := range all {
		if s.cell == noCell || moved[s.cell] {
			continue
		}
		face := twisted(p.Notation.PieceFaces[p.Goal[s.cell]], p.Goal.Twist(s.cell, p.Cells()))[s.side]
		_, hasColour := fixed.colourOf(face)
		if _, hasFace := fixed[s.colour]; !hasColour && !hasFace {
			fixed[s.colour] = face
		}
	}
	return fixed, nil
}

func movedCells(p *model.Puzzle) (moved [model.MaxCells]bool) {
	for _, o := range slices.Concat(p.Operators, p.Notation.Extras) {
		for _, cell := range o.Moved() {
			moved[cell] = true
		}
	}
	return moved
}

// tally lists the colours as they first appear, and counts each.
func tally(all []sticker) (colours []string, times map[string]int) {
	times = map[string]int{}
	for _, s := range all {
		if times[s.colour] == 0 {
			colours = append(colours, s.colour)
		}
		times[s.colour]++
	}
	return colours, times
}

// spareColours are the commonest that have no face yet, up to so many.
func spareColours(all []sticker, fixed scheme, most int) []string {
	colours, times := tally(all)
	colours = slices.DeleteFunc(colours, func(colour string) bool { return fixed[colour] != 0 })
	slices.SortStableFunc(colours, func(a, b string) int { return cmp.Compare(times[b], times[a]) })
	return colours[:min(most, len(colours))]
}

// completions are the schemes that give each of some colours one of some faces.
func completions(begun scheme, faces []byte, colours []string) (all []scheme) {
	if len(colours) == 0 {
		return []scheme{begun}
	}
	for i, face := range faces {
		next := maps.Clone(begun)
		next[colours[0]] = face
		others := slices.Concat(faces[:i], faces[i+1:])
		all = append(all, completions(next, others, colours[1:])...)
	}
	return all
}
