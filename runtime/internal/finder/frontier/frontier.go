// Package frontier is the bookkeeping of a beam search whose steps are any elements of a puzzle's group.
package frontier

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// spare is how many proposals are kept for each place in a layer, as some will turn out to be the same state.
const spare = 3

// Node is a state of the newest layer.
type Node struct {
	State words.State
	Cost  int64
	// Estimate is what was proposed with it.
	Estimate int64
	// Tail is the last word that is not empty on the way here.
	Tail words.Word
}

// Proposal is a child that may get a place in the next layer. The lowest scores do.
type Proposal struct {
	Parent                int
	Step                  *words.Element
	Cost, Estimate, Score int64
}

type link struct {
	parent int
	step   *words.Element
}

// Frontier is the newest layer of a search, with the way to each node of every layer.
type Frontier struct {
	// Nodes are in order of score.
	Nodes []Node
	// Cutoff is a score that is too high to be worth proposing.
	Cutoff int64

	alphabet  *words.Alphabet
	width     int
	proposals []Proposal
	trail     [][]link
	// states has room for this layer and the next.
	states [2][]uint16
	// seen has the hashes of some recent states.
	seen []uint64
}

// Widest is the greatest width at which so many layers fit in memory.
func Widest(a *words.Alphabet, layers, memory int) int {
	// A wider layer would take too long to sort in one slice.
	const most, nodeBytes, linkBytes = 1 << 15, 600, 16
	return min(most, memory/(nodeBytes+4*a.Points+linkBytes*layers))
}

// New begins a search, whose layers have at most so many nodes.
func New(a *words.Alphabet, start Node, width int) *Frontier {
	const leastSeen, seenPerNode = 1 << 10, 8
	return &Frontier{
		Nodes:     []Node{start},
		Cutoff:    math.MaxInt64,
		alphabet:  a,
		width:     width,
		proposals: make([]Proposal, 0, 2*spare*width),
		states:    [2][]uint16{make([]uint16, width*a.Points), make([]uint16, width*a.Points)},
		seen:      make([]uint64, 1<<bits.Len(uint(max(leastSeen, seenPerNode*width)-1))),
	}
}

// Propose takes a child whose score is below the cutoff.
func (f *Frontier) Propose(pc *pace.Pace, p Proposal) {
	f.proposals = append(f.proposals, p)
	if len(f.proposals) < cap(f.proposals) {
		return
	}
	f.sort(pc)
	f.proposals = f.proposals[:spare*f.width]
	f.Cutoff = f.proposals[len(f.proposals)-1].Score
}

func (f *Frontier) sort(pc *pace.Pace) {
	slices.SortFunc(f.proposals, func(a, b Proposal) int { return cmp.Compare(a.Score, b.Score) })
	pc.Spend(8 * len(f.proposals) * bits.Len(uint(len(f.proposals))))
}

// Advance makes the best proposals the new layer. It passes over states that it remembers from the same era.
func (f *Frontier) Advance(pc *pace.Pace, era uint64) {
	f.sort(pc)
	points := f.alphabet.Points
	room := f.states[len(f.trail)%2]
	nodes := make([]Node, 0, min(f.width, len(f.proposals)))
	links := make([]link, 0, cap(nodes))
	for _, p := range f.proposals {
		if len(nodes) == f.width {
			break
		}
		pc.Spend(50 + 2*points)
		parent := &f.Nodes[p.Parent]
		child := Node{State: room[len(nodes)*points:][:points], Cost: p.Cost, Estimate: p.Estimate, Tail: p.Step.Word}
		p.Step.Perm.Move(child.State, parent.State)
		if !f.remember(words.Mix(f.alphabet.Hash(child.State) + era)) {
			continue
		}
		if len(child.Tail) == 0 {
			child.Tail = parent.Tail
		}
		nodes = append(nodes, child)
		links = append(links, link{p.Parent, p.Step})
	}
	f.Nodes = nodes
	f.trail = append(f.trail, links)
	f.proposals = f.proposals[:0]
	f.Cutoff = math.MaxInt64
}

func (f *Frontier) remember(hash uint64) (fresh bool) {
	slot := &f.seen[hash&uint64(len(f.seen)-1)]
	fresh = *slot != hash
	*slot = hash
	return fresh
}

// Depth is the number of the newest layer. The start is layer 0.
func (f *Frontier) Depth() int { return len(f.trail) }

// Word leads from the start to a node of any layer.
func (f *Frontier) Word(layer, node int) words.Word {
	steps := make([]words.Word, layer)
	for i := layer - 1; i >= 0; i-- {
		steps[i] = f.trail[i][node].step.Word
		node = f.trail[i][node].parent
	}
	return slices.Concat(steps...)
}
