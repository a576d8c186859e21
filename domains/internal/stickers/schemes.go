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

func (s scheme) hasColourFor(face byte) bool {
	return slices.Contains(slices.Collect(maps.Values(s)), face)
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

// schemes lists the ways to complete a scheme.
func schemes(fixed scheme, all []sticker) []scheme {
	// Beyond this many faces that nothing decides, there are too many ways to try.
	const mostOpen = 6
	var open []byte
	for _, s := range all {
		if !fixed.hasColourFor(s.face) && !slices.Contains(open, s.face) {
			open = append(open, s.face)
		}
	}
	if len(open) <= mostOpen {
		return completions(fixed, open, spareColours(all, fixed, len(open)))
	}
	fixed = maps.Clone(fixed)
	for _, face := range open {
		if _, taken := fixed[string(face)]; !taken {
			fixed[string(face)] = face
		}
	}
	return []scheme{fixed}
}

// centreScheme has the colours of the centres.
func centreScheme(all []sticker) (scheme, error) {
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
	return fixed, nil
}

// withFixedPieces adds to a scheme the colours of the pieces that never move.
func (m *Map) withFixedPieces(centres scheme, all []sticker) scheme {
	fixed := maps.Clone(centres)
	p := m.puzzle
	moved := movedCells(p)
	for _, s := range all {
		if s.cell == noCell || moved[s.cell] {
			continue
		}
		face := twisted(p.Notation.PieceFaces[p.Goal[s.cell]], p.Goal.Twist(s.cell, p.Cells()))[s.side]
		if _, hasFace := fixed[s.colour]; !hasFace && !fixed.hasColourFor(face) {
			fixed[s.colour] = face
		}
	}
	return fixed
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
