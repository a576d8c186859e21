package model

import "slices"

// Solvability returns a test, exact and quick, of whether a state can reach the
// goal. Every slide of the puzzle must have one that undoes it.
//
// With the blank walked home, a state is solvable when some closed walk of the
// blank sorts it. Those walks form a permutation group.
func (p *Puzzle) Solvability() func(State) bool {
	board := newGraph(p)
	toward := board.spanningTree(p.Goal.BlankCell(), noCell)
	goalCell := make([]uint8, p.Cells())
	for cell, piece := range p.Goal {
		goalCell[piece] = uint8(cell)
	}
	loops := board.loops(toward)
	var sorts func(permutation) bool
	if board.mixesFreely(toward) {
		anyOdd := slices.ContainsFunc(loops, permutation.odd)
		sorts = func(q permutation) bool {
			for cell, to := range q {
				if toward[cell] == noCell && int(to) != cell {
					return false
				}
			}
			return anyOdd || !q.odd()
		}
	} else {
		sorts = newGroup(p.Cells(), loops).contains
	}
	return func(s State) bool {
		blank := s.BlankCell()
		if toward[blank] == noCell {
			return false
		}
		q := make(permutation, len(s))
		for cell, piece := range s {
			q[cell] = goalCell[piece]
		}
		walkHome(q, blank, toward)
		return sorts(q)
	}
}

const noCell = -1

// graph lists the cells that the blank can step to from each cell.
type graph [][]int

func newGraph(p *Puzzle) graph {
	g := make(graph, p.Cells())
	for _, o := range p.Operators {
		g[o.Guard] = append(g[o.Guard], o.Target())
	}
	return g
}

// spanningTree gives each cell's next step toward root, avoiding one cell. The
// root names itself, and a cell with no way there has noCell.
func (g graph) spanningTree(root, avoid int) []int {
	toward := slices.Repeat([]int{noCell}, len(g))
	toward[root] = root
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		for _, next := range g[queue[0]] {
			if next != avoid && toward[next] == noCell {
				toward[next] = queue[0]
				queue = append(queue, next)
			}
		}
	}
	return toward
}

func treeSize(toward []int) int {
	size := 0
	for _, next := range toward {
		if next != noCell {
			size++
		}
	}
	return size
}

// loops gives what the blank does by going round each edge that is not in the tree.
func (g graph) loops(toward []int) []permutation {
	var loops []permutation
	for from, neighbours := range g {
		for _, to := range neighbours {
			if from > to || toward[from] == noCell || toward[from] == to || toward[to] == from {
				continue
			}
			out := identity(len(g))
			walkHome(out, from, toward)
			loop := out.inverse()
			loop[from], loop[to] = loop[to], loop[from]
			walkHome(loop, to, toward)
			loops = append(loops, loop)
		}
	}
	return loops
}

func walkHome(q permutation, blank int, toward []int) {
	for ; toward[blank] != blank; blank = toward[blank] {
		q[blank], q[toward[blank]] = q[toward[blank]], q[blank]
	}
}

// mixesFreely applies Wilson's theorem (1974): if no one cell cuts the graph,
// and it is neither a ring nor one exception of seven cells, the blank's walks
// give every even permutation. That spares building a large group.
func (g graph) mixesFreely(toward []int) bool {
	size, branches := treeSize(toward), false
	for cell, neighbours := range g {
		if toward[cell] == noCell {
			continue
		}
		if len(neighbours) < 2 || treeSize(g.spanningTree(neighbours[0], cell)) != size-1 {
			return false
		}
		branches = branches || len(neighbours) > 2
	}
	return branches && size != 7
}
