// Package obstacles says why a state cannot reach a puzzle's goal. Each reason is something that no operator changes
// and that the goal has otherwise, so it is a proof. Some unsolvable states have none that is this simple.
package obstacles

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/stickers"
	"github.com/bpida/bpida/domains/model"
)

// Finder has what the operators of a puzzle leave unchanged.
type Finder struct {
	puzzle *model.Puzzle
	orbits [][]int
	// ways has, by cell and twist, a number that is the same for all the ways to lie that one piece can reach.
	ways [][]int
	// twistSteps has, by orbit, the modulus in which no operator changes the sum of its twists.
	twistSteps []int
	changes    []change
}

// New studies a puzzle's operators.
func New(p *model.Puzzle) *Finder {
	f := &Finder{puzzle: p, orbits: p.Orbits(), ways: ways(p)}
	for _, orbit := range f.orbits {
		f.twistSteps = append(f.twistSteps, twistStep(p, orbit))
	}
	for i := range p.Operators {
		f.changes = append(f.changes, f.changeOf(&p.Operators[i]))
	}
	return f
}

// Find gives the reasons that keep a state from every one of the puzzle's goals.
func (f *Finder) Find(s model.State) []string {
	targets := f.puzzle.Targets
	if targets == nil {
		targets = []model.Target{f.puzzle.Exactly(f.puzzle.Goal)}
	}
	common := f.against(targets[0], s)
	for _, t := range targets[1:] {
		if len(common) == 0 {
			break
		}
		reasons := f.against(t, s)
		common = slices.DeleteFunc(common, func(reason string) bool { return !slices.Contains(reasons, reason) })
	}
	return common
}

func (f *Finder) against(t model.Target, s model.State) []string {
	if stranded := f.stranded(t, s); stranded != nil {
		return stranded
	}
	return append(f.twisted(t, s), f.swapped(t, s)...)
}

// ways groups the cells and twists that operators take into one another.
func ways(p *model.Puzzle) [][]int {
	type way struct{ cell, twist int }
	all := make([][]int, p.Cells())
	for cell := range all {
		all[cell] = make([]int, p.Orientations(cell))
	}
	var spread func(from way, group int)
	spread = func(from way, group int) {
		if all[from.cell][from.twist] != 0 {
			return
		}
		all[from.cell][from.twist] = group
		// Operators are permutations, so what can be reached can also be left again.
		for i := range p.Operators {
			to, by := p.Operators[i].Image(from.cell)
			spread(way{to, (from.twist + by) % len(all[to])}, group)
		}
	}
	groups := 0
	for cell := range all {
		for twist := range all[cell] {
			groups++
			spread(way{cell, twist}, groups)
		}
	}
	return all
}

// stranded names the pieces that cannot get to where they are wanted, whatever becomes of the others.
func (f *Finder) stranded(t model.Target, s model.State) (reasons []string) {
	for home, w := range t {
		if len(w.Pieces) != 1 {
			continue
		}
		arrives, fits := f.arrival(w, home, s)
		var reason string
		switch {
		case fits:
			continue
		case arrives:
			reason = fmt.Sprintf("%s is %s in a way that no moves undo", f.pieceName(w, home), f.turned(home))
		default:
			reason = fmt.Sprintf("no moves bring %s to its place", f.pieceName(w, home))
		}
		if !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	return reasons
}

// arrival reports whether the piece that is wanted in a cell can get there at all, and with the right twist.
func (f *Finder) arrival(w model.Wanted, home int, s model.State) (arrives, fits bool) {
	for cell, piece := range s[:len(f.ways)] {
		if piece != w.Pieces[0] {
			continue
		}
		for twist, group := range f.ways[home] {
			if group == f.ways[cell][s.Twist(cell, len(f.ways))] {
				arrives = true
				fits = fits || w.Accepts(piece, twist)
			}
		}
	}
	return arrives, fits
}

func (f *Finder) pieceName(w model.Wanted, home int) string {
	piece := int(w.Pieces[0])
	noun := stickers.Noun(f.puzzle, home)
	if piece == model.Blank && f.puzzle.Guarded() {
		return "the blank"
	}
	for _, names := range [][]string{f.puzzle.Notation.PieceNames, f.puzzle.Notation.PieceFaces} {
		if piece < len(names) && names[piece] != "" {
			return "the " + noun + " " + names[piece]
		}
	}
	return fmt.Sprint(noun, " ", piece)
}

func (f *Finder) turned(cell int) string {
	if f.puzzle.Orientations(cell) == 2 {
		return "flipped"
	}
	return "twisted"
}

func twistStep(p *model.Puzzle, orbit []int) int {
	step := p.Orientations(orbit[0])
	for i := range p.Operators {
		sum := 0
		for _, cell := range orbit {
			_, by := p.Operators[i].Image(cell)
			sum += by
		}
		step = gcd(step, sum)
	}
	return step
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// twisted names the kinds of pieces whose twists do not add up to those of the goal.
func (f *Finder) twisted(t model.Target, s model.State) (reasons []string) {
	for i, orbit := range f.orbits {
		modulus := f.twistSteps[i]
		excess := 0
		for _, cell := range orbit {
			modulus = gcd(modulus, t[cell].Modulus)
			excess += s.Twist(cell, len(t)) - t[cell].Twist
		}
		reason := withArticle(stickers.Noun(f.puzzle, orbit[0])) + " is " + f.turned(orbit[0])
		if excess%modulus != 0 && !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	return reasons
}

func withArticle(noun string) string {
	if strings.IndexAny(noun, "aeiou") == 0 {
		return "an " + noun
	}
	return "a " + noun
}
