package model

import (
	"slices"
	"sync"
)

// wantedVerdict says whether a state, whose orbits have the pieces of Goal's, can meet [Puzzle.Wanted].
func (p *Puzzle) wantedVerdict() func(State) Verdict {
	var judges []func() func(State) Verdict
	for _, ending := range p.endings() {
		judges = append(judges, sync.OnceValue(ending.endingVerdict))
	}
	return p.orListed(func(s State) Verdict {
		overall := Unsolvable
		for _, judge := range judges {
			verdict := judge()(s)
			if verdict == Solvable {
				return Solvable
			}
			if verdict == Undecided {
				overall = Undecided
			}
		}
		return overall
	})
}

// endings has the puzzle once for each cell that the blank may end in, with the blank wanted there.
func (p *Puzzle) endings() (endings []*Puzzle) {
	wanted := p.Wanted()
	home := p.Site(p.Goal)
	if !p.Guarded() || wanted[home].Pieces != nil {
		return []*Puzzle{p}
	}
	walks := newWalks(p)
	for cell, w := range wanted {
		if w.Pieces != nil || !walks.reaches(cell) {
			continue
		}
		ending := *p
		ending.Goal = slices.Clone(p.Goal)
		ending.Goal[home], ending.Goal[cell] = p.Goal[cell], p.Goal[home]
		ending.Targets = []Target{slices.Clone(wanted)}
		ending.Targets[0][cell].Pieces = []uint8{Blank}
		endings = append(endings, &ending)
	}
	return endings
}

// endingVerdict is for a puzzle whose blank, if it has one, is wanted in one cell.
func (p *Puzzle) endingVerdict() func(State) Verdict {
	if !p.Loose() {
		plain := *p
		plain.Targets = nil
		return newJudge(&plain).verdict
	}
	return newLooseJudge(p).verdict
}

// looseJudge is a judge for a target that many states meet.
type looseJudge struct {
	wanted      Target
	walks       *walks
	mixesFreely bool
	// orbits are those of the closed walks.
	orbits [][]int
	// features are those that all the wanted states share, with the goal's values, and changes what walks do to them.
	features     *features
	goalFeatures vector
	changes      *lattice
	fitter       func() *fitter
}

func newLooseJudge(p *Puzzle) *looseJudge {
	w := newWalks(p)
	j := &looseJudge{wanted: p.Wanted(), walks: w, mixesFreely: w.mixesFreely()}
	j.orbits = p.points().cellOrbits(newInvariants(p, w.loops).orbit)
	j.features = sharedFeatures(p, j.wanted, j.orbits)
	j.goalFeatures = j.features.of(p.Goal)
	j.changes = newLattice(j.features.moduli)
	for _, loop := range w.loops {
		j.changes.add(j.features.since(j.goalFeatures, p.points().apply(loop, p.Goal)))
	}
	j.fitter = sync.OnceValue(func() *fitter { return newFitter(p.points(), j.wanted, w.loops) })
	return j
}

func sharedFeatures(p *Puzzle, wanted Target, orbits [][]int) *features {
	f := &features{cells: p.Cells()}
	for _, orbit := range orbits {
		var modulus int64
		for _, cell := range orbit {
			modulus = gcd(modulus, int64(wanted[cell].Modulus))
		}
		if modulus > 1 {
			f.twisted = append(f.twisted, orbit)
			f.moduli = append(f.moduli, modulus)
		}
	}
	for _, orbit := range orbits {
		if len(orbit) > 1 && distinctIn(p.Goal, orbit) && p.freePieces(wanted, orbit) == nil {
			f.signed = append(f.signed, orbit)
			f.moduli = append(f.moduli, 2)
		}
	}
	return f
}

func (j *looseJudge) verdict(s State) Verdict {
	home, reached := j.walks.home(s)
	if !reached || slices.ContainsFunc(j.orbits, func(orbit []int) bool { return !j.wanted.supplied(home, orbit) }) {
		return Unsolvable
	}
	if !j.changes.reduce(j.features.since(j.goalFeatures, home)) {
		return Unsolvable
	}
	// There are two open cells, and swapping their tiles puts right any parity.
	if j.mixesFreely {
		return Solvable
	}
	return j.fitter().verdict(home)
}
