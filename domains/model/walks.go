package model

import "slices"

const noCell = -1

// walks knows the way from each site to the goal's, and what closed walks can do.
type walks struct {
	puzzle *Puzzle
	// toward is the operator that leads from each site toward the goal's, which has
	// noCell, as do the sites that have no way there.
	toward []int
	goal   int
	sorts  func(permutation) bool
	// unsure is set if sorts may miss a permutation, in a group that is too large to settle.
	unsure bool
}

func newWalks(p *Puzzle) *walks {
	w := &walks{puzzle: p, goal: p.Site(p.Goal), toward: slices.Repeat([]int{noCell}, len(p.Sites()))}
	// homeward is all that the walk from a site does, or nil if there is none.
	homeward := make([]permutation, len(w.toward))
	homeward[w.goal] = identity(p.Cells() * p.Turns())
	for queue := []int{w.goal}; len(queue) > 0; queue = queue[1:] {
		for i := range p.Operators {
			if from, to := p.Operators[i].Sites(); to == queue[0] && homeward[from] == nil {
				w.toward[from], homeward[from] = i, p.permutation(&p.Operators[i]).then(homeward[to])
				queue = append(queue, from)
			}
		}
	}
	var loops []permutation
	for i := range p.Operators {
		if from, to := p.Operators[i].Sites(); homeward[from] != nil {
			loops = append(loops, homeward[from].inverse().then(p.permutation(&p.Operators[i])).then(homeward[to]))
		}
	}
	if !w.mixesFreely() {
		g := newGroup(len(homeward[w.goal]), loops)
		w.sorts, w.unsure = g.contains, !g.complete()
		return w
	}
	anyOdd := slices.ContainsFunc(loops, permutation.odd)
	w.sorts = func(q permutation) bool {
		for cell, to := range q {
			if !w.reaches(cell) && int(to) != cell {
				return false
			}
		}
		return anyOdd || !q.odd()
	}
	return w
}

func (w *walks) reaches(site int) bool { return site == w.goal || w.toward[site] != noCell }

// home is s after the blank has walked to its cell in the goal.
func (w *walks) home(s State) (home State, reached bool) {
	for site := w.puzzle.Site(s); site != w.goal; site = w.puzzle.Site(s) {
		if !w.reaches(site) {
			return nil, false
		}
		s = w.puzzle.Operators[w.toward[site]].Apply(s)
	}
	return s, true
}

func (p *Puzzle) permutation(o *Operator) permutation {
	turns := p.Turns()
	q := identity(p.Cells() * turns)
	for _, cell := range o.Moved() {
		to, twist := o.Image(cell)
		q.send(cell, to, twist, p.Orientations(cell), turns)
	}
	return q
}

// mixesFreely applies Wilson's theorem (1974) to a sliding puzzle: if no one cell
// cuts the board, and it is neither a ring nor one exception of seven cells, the
// blank's walks give every even permutation. That spares building a large group.
func (w *walks) mixesFreely() bool {
	if !w.puzzle.Sliding() {
		return false
	}
	neighbours, size := make([][]int, len(w.toward)), 0
	for _, o := range w.puzzle.Operators {
		if from, to := o.Sites(); w.reaches(from) && !slices.Contains(neighbours[from], to) {
			neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
		}
	}
	for cell := range neighbours {
		if w.reaches(cell) {
			size++
		}
	}
	branches := false
	for cell, next := range neighbours {
		if w.reaches(cell) && (len(next) < 2 || connected(neighbours, next[0], cell) != size-1) {
			return false
		}
		branches = branches || len(next) > 2
	}
	return branches && size != 7
}

// connected counts the cells that can be reached from one, avoiding another.
func connected(neighbours [][]int, from, avoid int) int {
	seen := make([]bool, len(neighbours))
	seen[from], seen[avoid] = true, true
	found := []int{from}
	for i := 0; i < len(found); i++ {
		for _, next := range neighbours[found[i]] {
			if !seen[next] {
				seen[next], found = true, append(found, next)
			}
		}
	}
	return len(found)
}
