package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// MaxTargets is the most goals that a puzzle may have.
const MaxTargets = 1024

// Target is a goal that may leave something open. It says what each cell must hold.
type Target []Wanted

// Wanted is what one cell must hold.
type Wanted struct {
	// Pieces are those that will do, rising. Nil is any piece.
	Pieces []uint8
	// Twist is wanted modulo Modulus, which divides the cell's orientations. A Modulus of 1 accepts
	// any twist, and one of 0 stands for the orientations.
	Twist, Modulus int
}

// Accepts reports whether a piece with a twist will do.
func (w Wanted) Accepts(piece uint8, twist int) bool {
	if w.Modulus > 0 {
		twist %= w.Modulus
	}
	return twist == w.Twist && w.takes(piece)
}

func (w Wanted) takes(piece uint8) bool { return w.Pieces == nil || slices.Contains(w.Pieces, piece) }

// Holds reports whether a state is as the target wants it.
func (t Target) Holds(s State) bool {
	for cell, w := range t {
		if !w.Accepts(s[cell], s.Twist(cell, len(t))) {
			return false
		}
	}
	return true
}

// Exactly is the target that only one state meets.
func (p *Puzzle) Exactly(s State) Target {
	t := make(Target, p.Cells())
	for cell := range t {
		t[cell] = Wanted{Pieces: []uint8{s[cell]}, Twist: s.Twist(cell, len(t)), Modulus: p.Orientations(cell)}
	}
	return t
}

// Solved reports whether a search may end in a state.
func (p *Puzzle) Solved(s State) bool {
	if p.Targets == nil {
		return slices.Equal(s, p.Goal)
	}
	return slices.ContainsFunc(p.Targets, func(t Target) bool { return t.Holds(s) })
}

// Wanted is the target that heuristics and kernels are made for. Goal meets it, each of its cells wants one piece
// or any, and no Modulus is 0. It is the puzzle's one target if that is of this form, as it is in the puzzle of
// an [Aim]. Otherwise it is exactly Goal.
func (p *Puzzle) Wanted() Target {
	if !p.wantsItsTarget() {
		return p.Exactly(p.Goal)
	}
	return p.withModuli(p.Targets[0])
}

func (p *Puzzle) wantsItsTarget() bool {
	several := func(w Wanted) bool { return len(w.Pieces) > 1 }
	return len(p.Targets) == 1 && p.Solved(p.Goal) && !slices.ContainsFunc(p.Targets[0], several)
}

// withModuli is a target in which no Modulus is 0.
func (p *Puzzle) withModuli(t Target) Target {
	t = slices.Clone(t)
	for cell := range t {
		t[cell].Modulus = cmp.Or(t[cell].Modulus, p.Orientations(cell))
	}
	return t
}

// Loose reports whether [Puzzle.Wanted] is met by other states than Goal, in which each orbit has the same pieces.
func (p *Puzzle) Loose() bool {
	if p.Targets == nil {
		return false
	}
	wanted := p.Wanted()
	loose := func(orbit []int) bool { return len(p.freePieces(wanted, orbit)) > 1 || p.twistsLoose(wanted, orbit) }
	return slices.ContainsFunc(p.Orbits(), loose)
}

// freePieces lists, each once, what Goal has in those of some cells that take any piece.
func (p *Puzzle) freePieces(wanted Target, cells []int) (free []uint8) {
	for _, cell := range cells {
		if wanted[cell].Pieces == nil && !slices.Contains(free, p.Goal[cell]) {
			free = append(free, p.Goal[cell])
		}
	}
	return free
}

// twistsLoose reports whether any of some cells takes more than one twist.
func (p *Puzzle) twistsLoose(wanted Target, cells []int) bool {
	return slices.ContainsFunc(cells, func(cell int) bool { return wanted[cell].Modulus < p.Orientations(cell) })
}

// CheckTarget says what keeps a target from being one of the puzzle's.
func (p *Puzzle) CheckTarget(t Target) error {
	if len(t) != p.Cells() {
		return fmt.Errorf("%d entries for %d cells", len(t), p.Cells())
	}
	var set [MaxCells][]uint8
	var asked [MaxCells]int
	copies := p.copies()
	for cell, w := range p.withModuli(t) {
		if err := p.checkWanted(w, p.Orientations(cell)); err != nil {
			return err
		}
		room := 0
		for _, piece := range w.Pieces {
			if set[piece] != nil && !slices.Equal(set[piece], w.Pieces) {
				return fmt.Errorf("%s %d is wanted in two different sets", p.noun(), piece)
			}
			set[piece] = w.Pieces
			room += copies[piece]
		}
		if w.Pieces == nil {
			continue
		}
		asked[w.Pieces[0]]++
		if asked[w.Pieces[0]] > room {
			return fmt.Errorf("%s %s is wanted in more cells than it can fill", p.noun(), piecesWord(w.Pieces))
		}
	}
	return cmp.Or(p.checkSets(t), p.checkBlank(t))
}

func (p *Puzzle) checkWanted(w Wanted, orientations int) error {
	for i, piece := range w.Pieces {
		if !slices.Contains(p.Goal[:p.Cells()], piece) {
			return fmt.Errorf("%s has no %s %d", p.Name, p.noun(), piece)
		}
		if i > 0 && piece <= w.Pieces[i-1] {
			return fmt.Errorf("the set %s must rise, and name each %s once", piecesWord(w.Pieces), p.noun())
		}
	}
	switch {
	case w.Pieces != nil && len(w.Pieces) == 0:
		return errors.New("a cell takes no piece at all")
	case w.Modulus < 1 || orientations%w.Modulus != 0:
		return fmt.Errorf("a twist cannot count modulo %d where there are %d orientations", w.Modulus, orientations)
	case w.Twist < 0 || w.Twist >= w.Modulus:
		return fmt.Errorf("a twist is %d, and the most there is %d", w.Twist, w.Modulus-1)
	}
	return nil
}

func (p *Puzzle) checkBlank(t Target) error {
	if !p.Guarded() {
		return nil
	}
	if home := p.meeting(t, p.Orbits()).BlankCell(); len(p.Sites()[home]) == 0 {
		return fmt.Errorf("it leaves the blank in cell %d, which no operator takes it from", home)
	}
	return nil
}

// checkSets refuses a set whose pieces a search would have to tell apart all the same.
func (p *Puzzle) checkSets(t Target) error {
	for _, w := range t {
		if len(w.Pieces) < 2 {
			continue
		}
		if p.Guarded() && w.Pieces[0] == Blank {
			return errors.New("the blank cannot be in a set; write ? where it may be")
		}
		differs := func(piece uint8) bool { return p.weight(piece) != p.weight(w.Pieces[0]) }
		if slices.ContainsFunc(w.Pieces, differs) {
			return fmt.Errorf("the tiles of the set %s differ in weight", piecesWord(w.Pieces))
		}
	}
	return nil
}

func (p *Puzzle) weight(piece uint8) int {
	if p.Weights == nil {
		return 1
	}
	return p.Weights[piece]
}
