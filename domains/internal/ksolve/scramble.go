package ksolve

import (
	"slices"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

// ReadScramble reads one Scramble, ScrambleState or StartState block, from its keyword to its End.
// The target is nil unless the block leaves open something that the puzzle's goal does not.
func ReadScramble(text string, p *model.Puzzle) (start model.State, target model.Target, err error) {
	lines := splitLines(text)
	if len(lines) == 0 {
		return nil, nil, foreign.Word{}.Errorf("the block is empty")
	}
	keyword := lines.next()[0]
	base := baseOf(keyword.Text)
	sets, err := lines.states(keyword, p.Kinds, base)
	if err != nil {
		return nil, nil, err
	}
	if p.Kinds == nil {
		return nil, nil, keyword.Errorf("%s", foreign.ListSets(nil))
	}
	start, err = foreign.Start(p, sets, base)
	if err != nil {
		return nil, nil, err
	}
	target, err = openTarget(p, sets, start)
	return start, target, err
}

// openness is what does not matter about a slot.
type openness struct {
	piece, twist bool
}

// openTarget is the puzzle's goal less what the wildcards leave open, or nil if that is nothing new.
func openTarget(p *model.Puzzle, sets []foreign.Set, start model.State) (target model.Target, err error) {
	for k, part := range foreign.Parts(p) {
		set := sets[k]
		pieces := start[part.First:][:part.Cells]
		open := make([]openness, part.Cells)
		loosens := false
		for i, slot := range set.Slots {
			unknown := slot.Modulus < part.Orientations
			unwanted := part.Suffices(p, pieces[i], 1)
			open[i] = openness{slot.Any, unknown || unwanted}
			loosens = loosens || slot.Any || unknown && !unwanted
		}
		if !loosens {
			continue
		}
		if len(p.Targets) > 1 {
			return nil, set.Name.Errorf("the wildcard ? in %s cannot be combined with several goals", part.Name)
		}
		if !isClosed(open, pieces, part.Solved) {
			const unclear = "it is unclear whether ? in %s means the slots or the pieces that are in them now; " +
				"give a whole state, and say with --goal what does not matter"
			return nil, set.Name.Errorf(unclear, part.Name)
		}
		if target == nil {
			target = onlyTarget(p)
		}
		loosen(target[part.First:], open)
	}
	return target, nil
}

// isClosed reports whether each piece is in a slot that is as open as its home.
// Pieces that may trade places must also agree on whether their twists matter.
func isClosed(open []openness, pieces, solved []uint8) bool {
	if slices.Contains(open, openness{true, true}) && slices.Contains(open, openness{true, false}) {
		return false
	}
	for now, piece := range pieces {
		for home, other := range solved {
			if piece == other && open[now] != open[home] {
				return false
			}
		}
	}
	return true
}

// onlyTarget is a copy of the puzzle's one goal.
func onlyTarget(p *model.Puzzle) model.Target {
	if p.Targets == nil {
		return p.Exactly(p.Goal)
	}
	return slices.Clone(p.Targets[0])
}

func loosen(cells model.Target, open []openness) {
	for i, o := range open {
		if o.piece {
			cells[i].Pieces = nil
		}
		if o.twist {
			cells[i].Twist = 0
			cells[i].Modulus = 1
		}
	}
}
