package search

import (
	"container/heap"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// tree is the top of the search, which the host expands once and keeps. Its
// leaves are the roots that back ends search below.
type tree struct {
	kernel *kernel.Kernel
	top    *vertex
	leaves []*vertex
	// generated counts the successors of all inner vertices. A vertex is expanded
	// only when within the bound, so they belong to every iteration from then on.
	generated uint64
	// expansions has the inner vertices, in the order in which they were expanded.
	expansions []*vertex
	// merger is nil if duplicates stay apart.
	merger *merger
}

type vertex struct {
	backend.Node
	// arrivals are the equally cheap ways here; the start has none.
	arrivals []arrival
	children []*vertex
	expanded bool
	// dominated is set once the same state has been reached for less, or if the move here has an earlier image.
	dominated bool
	// mirrors leave the state as it is. Only vertices near a symmetric start have any.
	mirrors []mirror
	// load is the rounds that the subtree took, or is expected to take.
	load float64
	// tally is what the last iteration found below.
	tally backend.Tally
	// begun is set once this iteration has counted something below. pending is then what is left.
	begun   bool
	pending []backend.Node
	// leads are the ways on toward its goals, as far as a back end gave them.
	leads [][]int
	paths uint64
}

type arrival struct {
	from  *vertex
	phase int
}

func newTree(k *kernel.Kernel, start backend.Node) *tree {
	top := &vertex{Node: start}
	return &tree{kernel: k, top: top, leaves: []*vertex{top}}
}

// open reports whether a leaf has a subtree to search. A goal met while
// splitting has none: it stays a leaf until the bound reaches it.
func (t *tree) open(v *vertex, bound int) bool {
	return v.F() <= bound && !v.dominated && !v.IsGoal(t.kernel)
}

// expand gives a leaf its children, and counts those within the bound that were dropped as duplicates.
func (t *tree) expand(v *vertex, bound int) (duplicates int) {
	v.expanded = true
	t.expansions = append(t.expansions, v)
	for _, phase := range v.Next(t.kernel) {
		t.generated++
		child := &vertex{Node: v.Child(t.kernel, phase), arrivals: []arrival{{v, phase}}}
		t.passMirrors(v, child)
		// A mirrored child stays among the children, as a snapshot lists them all.
		child.dominated = v.mirrored(t.kernel.Automaton.Phases[phase].Operator)
		if child.dominated || t.merger == nil || t.merger.admit(child) {
			v.children = append(v.children, child)
		} else if child.F() <= bound {
			duplicates++
		}
	}
	return duplicates
}

// split runs A* from some open leaves until there are so many parts below them, or it
// has made so many expansions or exhausted the bound. It returns the parts. Call gather afterwards.
func (t *tree) split(from []*vertex, parts, expansions, bound int) []*vertex {
	open := frontier(from)
	heap.Init(&open)
	for ; len(open) > 0 && len(open) < parts && expansions > 0; expansions-- {
		v := heap.Pop(&open).(*vertex)
		if v.dominated {
			continue
		}
		t.expand(v, bound)
		for _, child := range v.children {
			if t.open(child, bound) {
				heap.Push(&open, child)
			}
		}
	}
	return open
}

// gather replaces each expanded leaf by the leaves below it, in the tree's order.
func (t *tree) gather() {
	leaves := make([]*vertex, 0, len(t.leaves))
	var visit func(vertices []*vertex)
	visit = func(vertices []*vertex) {
		for _, v := range vertices {
			if v.expanded {
				visit(v.children)
			} else if !v.dominated {
				leaves = append(leaves, v)
			}
		}
	}
	visit(t.leaves)
	t.leaves = leaves
}

// frontier is A*'s open list. Of equal f the shallowest comes first, as it has
// the largest subtree.
type frontier []*vertex

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(v any)   { *f = append(*f, v.(*vertex)) }

func (f frontier) Less(i, j int) bool {
	if f[i].F() != f[j].F() {
		return f[i].F() < f[j].F()
	}
	return f[i].G < f[j].G
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
