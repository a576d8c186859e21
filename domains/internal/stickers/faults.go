package stickers

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// colourFaults names the colours that appear too often, and then those that appear too seldom.
func (m *Map) colourFaults(s scheme, all []sticker) []string {
	p := m.puzzle
	wanted := map[byte]int{}
	for _, piece := range p.Goal[:p.Cells()] {
		for _, face := range []byte(p.Notation.PieceFaces[piece]) {
			wanted[face]++
		}
	}
	for _, each := range all {
		if each.cell == noCell {
			wanted[each.face]++
		}
	}
	var often, seldom []string
	colours, times := tally(all)
	for _, colour := range colours {
		want := wanted[s[colour]]
		fault := fmt.Sprintf("the colour %.24s appears %s, not %d", colour, spell(times[colour]), want)
		switch {
		case want == 0:
			often = append(often, fmt.Sprintf("the colour %.24s is that of no face", colour))
		case times[colour] > want:
			often = append(often, fault)
		case times[colour] < want:
			seldom = append(seldom, fault)
		}
	}
	return append(often, seldom...)
}

func spell(times int) string {
	switch times {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return fmt.Sprint(times, " times")
}

// impossible is the fault of a cell whose colours are those of no piece.
func (m *Map) impossible(cell int, colours []string, s scheme) string {
	noun := Noun(m.puzzle, cell)
	fault := fmt.Sprintf("the %s at %s has the colours %.80s", noun, m.name(cell), strings.Join(colours, " "))
	mirrored := slices.Clone(colours)
	slices.Reverse(mirrored)
	if _, found := m.pieces[s.faces(mirrored)]; found {
		return fault + ", which are in mirror order"
	}
	return fault + ", which no " + noun + " has"
}

func (m *Map) name(cell int) string { return m.puzzle.Notation.CellNames[cell] }

// surplus names the pieces that were found in more cells than the goal has them in.
func (m *Map) surplus(homes map[int][]int) (faults []string) {
	p := m.puzzle
	for _, piece := range p.Pieces() {
		cells := homes[int(piece)]
		if len(cells) <= bytes.Count(p.Goal[:p.Cells()], []byte{piece}) {
			continue
		}
		var names []string
		for _, cell := range cells {
			names = append(names, m.name(cell))
		}
		name := Noun(p, cells[0]) + " " + p.Notation.PieceFaces[piece]
		places := strings.Join(names, " and ")
		faults = append(faults, fmt.Sprintf("the %s appears %s, at %s", name, spell(len(cells)), places))
	}
	return faults
}
