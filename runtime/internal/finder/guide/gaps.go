package guide

import (
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// gaps guides by the neighbours that are not side by side in the goal.
type gaps struct {
	pairs [][]int
	last  []int
	// all are the terms of the sum. Lost and gained have, by operator, those that it changes.
	all          []term
	lost, gained [][]term
}

// term is the points of two neighbours. They are the same for the last cell, which counts alone.
type term struct{ left, right uint16 }

// NewGaps returns nil unless operators move many pieces and part few neighbours, as flips of pancakes do.
func NewGaps(pc *pace.Pace, a *words.Alphabet, memory int) Guide {
	const mostContents, mostEffort, leastMovedPerGap = 512, 1 << 26, 3
	p := a.Puzzle
	contents := a.Contents()
	// The model finds the changes without a pause.
	slow := len(p.Operators) > mostEffort/(len(a.First)*len(a.First))
	if p.Guarded() || slow || contents > mostContents || 8*contents*contents > memory {
		return nil
	}
	table := p.Gaps()
	g := &gaps{pairs: table.Pairs, last: table.Last}
	for cell, first := range a.First {
		g.all = append(g.all, term{first, a.First[min(cell+1, len(a.First)-1)]})
	}
	pc.Yield()
	before, after := table.Changes(p)
	surplus := 0
	for i := range p.Operators {
		surplus += len(p.Operators[i].Moved()) - leastMovedPerGap*len(before[i])
	}
	if surplus < 0 {
		return nil
	}
	unmoved := words.Identity(a.Points)
	for i := range p.Operators {
		g.lost = append(g.lost, g.sources(before[i], unmoved))
		g.gained = append(g.gained, g.sources(after[i], a.Letters[i].Perm))
	}
	return g
}

// sources says where some terms get their contents from.
func (g *gaps) sources(numbers []int, q words.Perm) (terms []term) {
	for _, number := range numbers {
		terms = append(terms, term{q[g.all[number].left], q[g.all[number].right]})
	}
	return terms
}

func (g *gaps) sum(terms []term, s words.State) (sum int64) {
	for _, t := range terms {
		if t.left == t.right {
			sum += int64(g.last[s[t.left]])
		} else {
			sum += int64(g.pairs[s[t.left]][s[t.right]])
		}
	}
	return sum
}

func (g *gaps) Estimate(s words.State) int64 { return g.sum(g.all, s) }

func (g *gaps) Change(operator int, s words.State) (change int64, effort int) {
	return g.sum(g.gained[operator], s) - g.sum(g.lost[operator], s), 8 * len(g.lost[operator])
}
