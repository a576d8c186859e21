package kpuzzle

import (
	"cmp"
	"slices"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// byOrbit gives an object's member for each kind, or nil.
func byOrbit(n *node, kinds []model.Kind) ([]*node, error) {
	members, err := n.members()
	if err != nil {
		return nil, err
	}
	orbits := make([]*node, len(kinds))
	for _, member := range members {
		k := slices.IndexFunc(kinds, func(kind model.Kind) bool { return kind.Name == member.Text })
		switch {
		case k >= 0:
			orbits[k] = member
		case member.Text != "$schema":
			return nil, member.Errorf("%.40q is not an orbit; %s", member.Text, foreign.ListSets(kinds))
		}
	}
	return orbits, nil
}

// readPattern gives a set for each kind.
func readPattern(pattern *node, kinds []model.Kind) ([]foreign.Set, error) {
	orbits, err := byOrbit(pattern, kinds)
	if err != nil {
		return nil, err
	}
	if kinds == nil {
		return nil, pattern.Errorf("%s", foreign.ListSets(nil))
	}
	sets := make([]foreign.Set, len(kinds))
	for k, kind := range kinds {
		if orbits[k] == nil {
			return nil, pattern.Errorf("the pattern lacks the orbit %s", kind.Name)
		}
		sets[k].Name = orbits[k].Word
		sets[k].Slots, err = readSlots(orbits[k], kind)
		if err != nil {
			return nil, err
		}
	}
	return sets, nil
}

func readSlots(orbit *node, kind model.Kind) (slots []foreign.Slot, err error) {
	found, err := orbit.fields(1, field{"pieces", "permutation"}, field{"orientation"}, field{"orientationMod"})
	if err != nil {
		return nil, err
	}
	pieces, err := found[0].numbers(kind.Cells, 0, model.MaxCells-2)
	if err != nil {
		return nil, err
	}
	twists, err := found[1].numbers(kind.Cells, 0, kind.Orientations-1)
	if err != nil {
		return nil, err
	}
	moduli, err := found[2].numbers(kind.Cells, 0, kind.Orientations)
	if err != nil {
		return nil, err
	}
	for i, piece := range pieces {
		modulus := cmp.Or(moduli[i], kind.Orientations)
		if kind.Orientations%modulus != 0 {
			const fault = "an orientationMod of %d does not divide the %d orientations"
			return nil, found[2].children[i].Errorf(fault, modulus, kind.Orientations)
		}
		slots = append(slots, foreign.Slot{Label: piece + 1, Twist: twists[i], Modulus: modulus})
	}
	return slots, nil
}

func parsePattern(text string, p *model.Puzzle) ([]foreign.Set, error) {
	root, err := parse(text, "a KPuzzle pattern")
	if err != nil {
		return nil, err
	}
	return readPattern(root, p.Kinds)
}

// ReadStart reads a pattern as a position to solve. It may leave open only what the puzzle's goals do.
func ReadStart(text string, p *model.Puzzle) (model.State, error) {
	sets, err := parsePattern(text, p)
	if err != nil {
		return nil, err
	}
	start, err := foreign.Start(p, sets, 0)
	if err != nil {
		return nil, err
	}
	for k, part := range foreign.Parts(p) {
		for i, slot := range sets[k].Slots {
			if !part.Suffices(p, start[part.First+i], slot.Modulus) {
				const fault = "orientationMod leaves open the twist of piece %d of %s, and the goal does not; " +
					"give a pattern that does with --goals"
				return nil, sets[k].Name.Errorf(fault, slot.Label-1, part.Name)
			}
		}
	}
	return start, nil
}

// ReadTarget reads a pattern as a goal.
func ReadTarget(text string, p *model.Puzzle) (target model.Target, err error) {
	sets, err := parsePattern(text, p)
	if err != nil {
		return nil, err
	}
	for k, part := range foreign.Parts(p) {
		if err := sets[k].CheckModuli(); err != nil {
			return nil, err
		}
		pieces, err := meanings(sets[k], part)
		if err != nil {
			return nil, err
		}
		for _, slot := range sets[k].Slots {
			target = append(target, slot.Wanted(pieces[slot.Label]))
		}
	}
	return target, p.CheckTarget(target)
}

// meanings gives the pieces that each label of a target stands for. If the labels are the puzzle's own in some
// order, each is one piece. Otherwise the pattern is a mask on the goal: a label is the pieces whose homes it marks.
func meanings(set foreign.Set, part foreign.Part) (map[int][]uint8, error) {
	own := map[int][]uint8{}
	mask := map[int][]uint8{}
	var listed []uint8
	for i, slot := range set.Slots {
		if piece, ok := part.Piece(slot.Label); ok {
			own[slot.Label] = []uint8{piece}
			listed = append(listed, piece)
		}
		mask[slot.Label] = append(mask[slot.Label], part.Solved[i])
	}
	slices.Sort(listed)
	if slices.Equal(listed, slices.Sorted(slices.Values(part.Solved))) {
		return own, nil
	}
	counts := countsUp(set.Slots)
	for _, slot := range set.Slots {
		pieces := mask[slot.Label]
		elsewhere := own[slot.Label] != nil && !slices.Contains(pieces, own[slot.Label][0])
		if elsewhere && (len(pieces) == 1 || !counts) {
			const unclear = "it is unclear whether %d in %s is that piece, or those whose homes it marks; " +
				"among identical pieces, give each slot the number of a piece that may be there"
			return nil, set.Name.Errorf(unclear, slot.Label-1, part.Name)
		}
	}
	for label, pieces := range mask {
		slices.Sort(pieces)
		mask[label] = slices.Compact(pieces)
	}
	return mask, nil
}

// countsUp reports whether labels merely count the classes of pieces as they come, as in 0 0 1 1.
func countsUp(slots []foreign.Slot) bool {
	highest := 0
	for _, slot := range slots {
		if slot.Label > highest+1 {
			return false
		}
		highest = max(highest, slot.Label)
	}
	return true
}
