// Package words sees a puzzle as permutations. A point is a cell together with one of its twists, a letter is an
// operator or the inverse of one, and a word is a row of letters.
package words

import (
	"math"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
)

// Word lists letters by number. The operators come first, and keep their own numbers.
type Word []uint16

// Letter is an operator, or the inverse of one that no operator undoes.
type Letter struct {
	Element
	// Moved is the support of the permutation.
	Moved []uint16
	// From and To are the sites before and after: the blank's cells, or 0.
	From, To int
	Inverse  uint16

	// An inverse that is no operator is spelled by going back to where the operator applies, and then so many
	// laps of the operator and that way back.
	back Word
	laps int
	// rank numbers the letters of one site, and pairs says by that number what comes of a letter after this one.
	rank  int
	pairs []pair
}

// Alphabet has the letters of a puzzle.
type Alphabet struct {
	Puzzle  *model.Puzzle
	Letters []Letter
	// Sites lists the operators that apply at each site.
	Sites [][]int
	// Points counts them. First has each cell's point of twist 0, and Cell each point's cell.
	Points int
	First  []uint16
	Cell   []int
	// Accepts says, by cell and content, what the goal takes there.
	Accepts [][]bool
	// Keys are the factors of a hash, by point.
	Keys []uint64

	turns int
}

// New returns nil if the alphabet would not fit in so many bytes, or the blank cannot undo a move.
func New(pc *pace.Pace, p *model.Puzzle, memory int) *Alphabet {
	a := &Alphabet{Puzzle: p, Sites: p.Sites(), turns: p.Turns()}
	for cell := range p.Cells() {
		a.First = append(a.First, uint16(len(a.Cell)))
		a.Cell = append(a.Cell, slices.Repeat([]int{cell}, p.Orientations(cell))...)
	}
	a.Points = len(a.Cell)
	const letterBytes = 256
	letters := 2 * len(p.Operators)
	memory -= letters*(letterBytes+4*a.Points) + len(a.First)*a.Contents() + 16*a.Points
	if memory < 0 || letters > math.MaxInt16 {
		return nil
	}
	for point := range a.Points {
		a.Keys = append(a.Keys, Mix(uint64(point))|1)
	}
	a.readGoal(pc)
	for i := range p.Operators {
		a.addOperator(&p.Operators[i])
		pc.Spend(len(a.First) * a.Points)
	}
	if !a.addInverses(pc) {
		return nil
	}
	a.findPairs(pc, memory)
	return a
}

func (a *Alphabet) addOperator(o *model.Operator) {
	q := Identity(a.Points)
	for _, cell := range o.Moved() {
		to, by := o.Image(cell)
		of := a.Puzzle.Orientations(cell)
		for twist := range of {
			q[int(a.First[to])+(twist+by)%of] = a.First[cell] + uint16(twist)
		}
	}
	from, to := o.Sites()
	a.add(Letter{Element: Element{Perm: q, Cost: int64(o.Cost)}, From: from, To: to})
}

func (a *Alphabet) add(l Letter) {
	l.Word = Word{uint16(len(a.Letters))}
	l.Moved = l.Perm.Support()
	a.Letters = append(a.Letters, l)
}

// effect tells letters apart by what they do.
type effect struct {
	from int
	hash uint64
}

// cheapestLetters has a letter for each effect.
func (a *Alphabet) cheapestLetters() map[effect]uint16 {
	cheapest := map[effect]uint16{}
	for i, l := range a.Letters {
		key := effect{l.From, a.Hash(l.Perm)}
		if other, known := cheapest[key]; !known || l.Cost < a.Letters[other].Cost {
			cheapest[key] = uint16(i)
		}
	}
	return cheapest
}

func (a *Alphabet) addInverses(pc *pace.Pace) bool {
	cheapest := a.cheapestLetters()
	for i := range a.Puzzle.Operators {
		pc.Spend(8*a.Points + 8*len(a.Letters))
		l := a.Letters[i]
		undo := l.Perm.Inverse()
		if inverse, known := cheapest[effect{l.To, a.Hash(undo)}]; known {
			a.Letters[i].Inverse = inverse
			continue
		}
		back, found := a.Way(l.To, l.From)
		if !found {
			return false
		}
		lap := a.Element(slices.Concat(l.Word, back))
		laps := lap.Perm.Order() - 1
		const dearest = 1 << 36 // Sums of these must not overflow.
		cost := min(a.Cost(back)+int64(laps)*lap.Cost, dearest)
		a.Letters[i].Inverse = uint16(len(a.Letters))
		inverse := Element{Perm: undo, Cost: cost}
		a.add(Letter{Element: inverse, From: l.To, To: l.From, Inverse: uint16(i), back: back, laps: laps})
	}
	return true
}

// Way is the fewest operators that lead from one site to another.
func (a *Alphabet) Way(from, to int) (way Word, found bool) {
	last := slices.Repeat([]int{-1}, len(a.Sites))
	for queue := []int{from}; len(queue) > 0 && queue[0] != to; queue = queue[1:] {
		for _, i := range a.Sites[queue[0]] {
			if next := a.Letters[i].To; last[next] < 0 {
				last[next] = i
				queue = append(queue, next)
			}
		}
	}
	for site := to; site != from; site = a.Letters[last[site]].From {
		if last[site] < 0 {
			return nil, false
		}
		way = append(way, uint16(last[site]))
	}
	slices.Reverse(way)
	return way, true
}

// Spell writes a word with operators only. It reports false if that takes more than so many.
func (a *Alphabet) Spell(w Word, most int) (spelled Word, ok bool) {
	for _, letter := range w {
		l := &a.Letters[letter]
		if l.laps+1 == MostOrder || len(spelled)+(l.laps+1)*(len(l.back)+1) > most {
			return nil, false
		}
		if int(letter) < len(a.Puzzle.Operators) {
			spelled = append(spelled, letter)
		}
		spelled = append(spelled, l.back...)
		for range l.laps {
			spelled = append(append(spelled, l.Inverse), l.back...)
		}
	}
	return spelled, true
}
