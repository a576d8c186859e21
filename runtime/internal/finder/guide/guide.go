// Package guide has rough measures of how far a state is from the goal, and a beam search that follows one.
package guide

import (
	"github.com/bpida/bpida/runtime/internal/finder/frontier"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// Guide is a measure that is 0 at the goal. It need not be a lower bound.
type Guide interface {
	Estimate(s words.State) int64
	// Change is what an operator adds to the estimate, with the effort of finding that.
	Change(operator int, s words.State) (change int64, effort int)
}

const (
	// patience is how many layers may pass without a new lowest estimate.
	patience = 16
	// tieBits of a score are arbitrary, so that ties do not all go to the same parent.
	tieBits = 10
)

// Size is the most nodes in a layer of a beam, and the most layers.
type Size struct{ Width, Layers int }

// Descend returns a solution, or else the way to the state with the lowest estimate that it met.
func Descend(pc *pace.Pace, a *words.Alphabet, g Guide, start words.State, size Size) (way words.Word, solved bool) {
	lowest := g.Estimate(start)
	lowestLayer, lowestNode := 0, 0
	f := frontier.New(a, frontier.Node{State: start, Estimate: lowest}, size.Width)
	unmoved := words.Identity(a.Points)
	for len(f.Nodes) > 0 && f.Depth() < min(lowestLayer+patience, size.Layers) {
		for parent := range f.Nodes {
			expand(pc, a, g, f, parent)
		}
		f.Advance(pc, 0)
		for i, node := range f.Nodes {
			if node.Estimate == 0 && a.Solves(unmoved, node.State) {
				return f.Word(f.Depth(), i), true
			}
			if node.Estimate < lowest {
				lowest = node.Estimate
				lowestLayer, lowestNode = f.Depth(), i
			}
		}
	}
	return f.Word(lowestLayer, lowestNode), false
}

func expand(pc *pace.Pace, a *words.Alphabet, g Guide, f *frontier.Frontier, parent int) {
	node := &f.Nodes[parent]
	site := a.Site(node.State)
	salt := words.Mix(uint64(parent)<<32 + uint64(f.Depth()))
	for _, operator := range a.Sites[site] {
		change, effort := g.Change(operator, node.State)
		pc.Spend(6 + effort)
		cost := node.Cost + a.Price(operator, node.State)
		estimate := node.Estimate + change
		score := (cost+estimate)<<tieBits + int64(salt*uint64(2*operator+1)>>(64-tieBits))
		if score < f.Cutoff {
			step := &a.Letters[operator].Element
			f.Propose(pc, frontier.Proposal{Parent: parent, Step: step, Cost: cost, Estimate: estimate, Score: score})
		}
	}
}
