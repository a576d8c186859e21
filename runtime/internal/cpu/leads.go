package cpu

import (
	"slices"

	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/internal/backend"
)

// approaches are the nodes from which one move reaches the goal just at a bound, by their first word.
type approaches struct {
	bound  int
	byWord map[uint32][]approach
}

type approach struct {
	// words are the node's cells and slack.
	words []uint32
	phase int
}

func newApproaches(c backend.Codec, bound int) *approaches {
	all := &approaches{bound: bound, byWord: map[uint32][]approach{}}
	for operator := range c.Puzzle.Operators {
		o := &c.Puzzle.Operators[operator]
		back := o.Inverse()
		if !back.Applies(c.Puzzle.Goal) {
			continue
		}
		cells := back.Apply(c.Puzzle.Goal)
		n := backend.Node{Cells: cells, G: bound - c.Puzzle.Cost(o, cells)}
		// Any choice of partitions serves: only the cells and the slack are compared.
		n.Evaluate(c.Kernel, regions.Choice{})
		if n.F() > bound {
			continue
		}
		words := make([]uint32, c.Layout.Words)
		c.Pack(n, bound, words, 1)
		found := approach{words[:c.Layout.Slack.Word+1], c.Automaton.First[operator]}
		all.byWord[words[0]] = append(all.byWord[words[0]], found)
	}
	return all
}

// leads gives the phases from the root to each goal that the last round met just at the bound, up to so many goals.
// It gives none if no trail is kept.
func (t *trail) leads(bound int, most uint64) (paths [][]int) {
	if !t.kept() {
		return nil
	}
	if t.near == nil || t.near.bound != bound {
		t.near = newApproaches(t.Codec, bound)
	}
	for _, s := range t.last {
		for node := s.from; node < s.to && uint64(len(paths)) < most; node++ {
			for _, a := range t.near.byWord[t.plane(s.run, 0)[node]] {
				if t.takes(s.run, node, a) {
					paths = append(paths, t.path(t.plane(s.run, t.Layout.Trail)[node], a.phase))
				}
			}
		}
	}
	return paths
}

// takes reports whether a node of a run is that of an approach, and pruning lets it make the move.
func (t *trail) takes(run []uint32, node int, a approach) bool {
	for word, value := range a.words {
		if t.plane(run, word)[node] != value {
			return false
		}
	}
	phase := t.steps[t.plane(run, t.Layout.Trail)[node]].phase
	n := t.Unpack(int(phase), t.near.bound, t.plane(run, 0)[node:], t.Layout.Stride)
	return slices.Contains(n.Next(t.Kernel), a.phase)
}

// path gives the phases from the root through a step, and then one more.
func (t *trail) path(mark uint32, last int) []int {
	path := []int{last}
	for s := t.steps[mark]; s.parent != 0; s = t.steps[s.parent] {
		path = append(path, int(s.phase))
	}
	slices.Reverse(path)
	return path
}
