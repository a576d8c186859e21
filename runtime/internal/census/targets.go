package census

import (
	"context"
	"errors"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// counted is the puzzle whose states are counted. For one goal, states that differ only in what it leaves open are one.
func counted(p *model.Puzzle) *model.Puzzle {
	if p.Targets == nil {
		return p
	}
	if aims := p.Aims(); len(aims) == 1 {
		return &aims[0].Puzzle
	}
	several := *p
	several.Goal = p.AnySolved()
	return &several
}

// oneSolved reports whether Goal is the only solved state of a puzzle that is counted.
func oneSolved(p *model.Puzzle) bool { return len(p.Targets) <= 1 && !p.Loose() }

// blur has, by cell and piece, the modulus of the twist that matters. It is nil if all of every twist does.
type blur [][model.MaxCells]uint8

func newBlur(p *model.Puzzle) blur {
	if !p.Loose() || p.Turns() == 1 {
		return nil
	}
	wanted := p.Wanted()
	contents := p.WantedContents()
	b := make(blur, len(wanted))
	for _, orbit := range p.Orbits() {
		var moduli [model.MaxCells]uint8
		for _, cell := range orbit {
			for _, content := range contents[cell] {
				own := &moduli[content/p.Turns()]
				known, more := int64(max(*own, 1)), int64(wanted[cell].Modulus)
				*own = uint8(known * more / gcd(known, more))
			}
		}
		for _, cell := range orbit {
			b[cell] = moduli
		}
	}
	return b
}

func (b blur) apply(s model.State) {
	for cell := range b {
		s[len(b)+cell] %= b[cell][s[cell]]
	}
}

// addSolved makes the first layer.
func (l *lister) addSolved(ctx context.Context) error {
	key := make([]uint64, l.packing.words)
	own, again := slices.Clone(l.puzzle.Goal), slices.Clone(l.puzzle.Goal)
	for s := range l.puzzle.SolvedStates() {
		copy(own, s)
		l.blur.apply(own)
		l.packing.pack(own, key)
		l.packing.unpack(key, again)
		if !slices.Equal(own, again) {
			return errors.New("the goals differ in which pieces can reach which cells; count from each by itself")
		}
		if err := errors.Join(ctx.Err(), l.states.add(ctx, key)); err != nil {
			return err
		}
	}
	return nil
}
