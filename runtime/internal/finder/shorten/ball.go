package shorten

import (
	"math/bits"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// ball is the states nearest to a centre, found breadth first.
type ball struct {
	alphabet *words.Alphabet
	// backward has the states that lead to the centre, not those that it leads to.
	backward bool
	// operators are those to try at each site.
	operators [][]int
	nodes     []node
	// states are those of the nodes that were expanded.
	states []uint16
	seen   []uint64
	// solved is the cheapest node that is solved, or -1.
	solved int
}

type node struct {
	hash             uint64
	cost             int64
	parent, operator int32
}

func newBall(a *words.Alphabet, size int, backward bool) *ball {
	b := &ball{alphabet: a, backward: backward, operators: a.Sites, nodes: make([]node, 0, size)}
	b.seen = make([]uint64, 2<<bits.Len(uint(size)))
	if backward {
		b.operators = make([][]int, len(a.Sites))
		for i := range a.Puzzle.Operators {
			b.operators[a.Letters[i].To] = append(b.operators[a.Letters[i].To], i)
		}
	}
	return b
}

// letter is what the ball applies for an operator.
func (b *ball) letter(operator int) *words.Letter {
	l := &b.alphabet.Letters[operator]
	if b.backward {
		return &b.alphabet.Letters[l.Inverse]
	}
	return l
}

// fill gives the same nodes whenever it is given the same centre.
func (b *ball) fill(pc *pace.Pace, centre words.State) {
	points := len(centre)
	clear(b.seen)
	b.solved = -1
	b.nodes = b.nodes[:0]
	b.add(node{hash: b.alphabet.Hash(centre)})
	b.states = append(b.states[:0], centre...)
	b.expand(pc, 0, b.alphabet.Site(centre))
	for i := 1; i < len(b.nodes) && len(b.nodes) < cap(b.nodes); i++ {
		n := b.nodes[i]
		l := b.letter(int(n.operator))
		b.states = append(b.states, centre...)
		l.Perm.Move(b.states[i*points:], b.states[int(n.parent)*points:][:points])
		b.expand(pc, i, l.To)
	}
}

func (b *ball) expand(pc *pace.Pace, parent, site int) {
	a := b.alphabet
	s := words.State(b.states[parent*a.Points:][:a.Points])
	pc.Spend(20 + 2*len(s))
	for _, operator := range b.operators[site] {
		l := b.letter(operator)
		child := node{hash: b.nodes[parent].hash, parent: int32(parent), operator: int32(operator)}
		for _, point := range l.Moved {
			child.hash += a.Keys[point] * (uint64(s[l.Perm[point]]) - uint64(s[point]))
		}
		child.cost = b.nodes[parent].cost + b.price(operator, s)
		pc.Spend(25 + 2*len(l.Moved))
		if !b.add(child) || b.backward || !a.Solves(l.Perm, s) {
			continue
		}
		if b.solved < 0 || child.cost < b.nodes[b.solved].cost {
			b.solved = len(b.nodes) - 1
		}
	}
}

// price is the cost of the operator that leads from a state or, in a backward ball, to it.
func (b *ball) price(operator int, s words.State) int64 {
	if b.backward && b.alphabet.Puzzle.Weights != nil {
		s = b.alphabet.After(s, b.letter(operator).Word)
	}
	return b.alphabet.Price(operator, s)
}

func (b *ball) add(n node) (added bool) {
	mark := words.Mix(n.hash)
	slot := &b.seen[mark&uint64(len(b.seen)-1)]
	if *slot == mark || len(b.nodes) == cap(b.nodes) {
		return false
	}
	*slot = mark
	b.nodes = append(b.nodes, n)
	return true
}

// way lists the operators between the centre and a node, in the order in which they apply.
func (b *ball) way(i int) (w words.Word) {
	for ; i != 0; i = int(b.nodes[i].parent) {
		w = append(w, uint16(b.nodes[i].operator))
	}
	if !b.backward {
		slices.Reverse(w)
	}
	return w
}
