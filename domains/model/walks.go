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
	// loops generate the group of the closed walks from the goal's site.
	loops []permutation
}

func newWalks(p *Puzzle) *walks {
	w := &walks{puzzle: p, goal: p.Site(p.Goal), toward: slices.Repeat([]int{noCell}, len(p.Sites()))}
	homeward := w.findWaysHome()
	for i := range p.Operators {
		o := &p.Operators[i]
		from, to := o.Sites()
		if homeward[from] != nil {
			outward := homeward[from].inverse()
			w.loops = append(w.loops, outward.then(p.permutation(o)).then(homeward[to]))
		}
	}
	return w
}

// findWaysHome fills toward. It returns all that the walk from each site does, or nil where there is none.
func (w *walks) findWaysHome() []permutation {
	p := w.puzzle
	homeward := make([]permutation, len(w.toward))
	homeward[w.goal] = identity(p.points().count())
	for queue := []int{w.goal}; len(queue) > 0; queue = queue[1:] {
		for i := range p.Operators {
			from, to := p.Operators[i].Sites()
			if to == queue[0] && homeward[from] == nil {
				w.toward[from] = i
				homeward[from] = p.permutation(&p.Operators[i]).then(homeward[to])
				queue = append(queue, from)
			}
		}
	}
	return homeward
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
// blank's walks give every even permutation. The invariants then say all there is
// to say, which spares building a large group.
func (w *walks) mixesFreely() bool {
	if !w.puzzle.Shifting() {
		return false
	}
	neighbours := w.neighbours()
	size := 0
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

// neighbours lists the cells that a slide joins to each, either way.
func (w *walks) neighbours() [][]int {
	neighbours := make([][]int, len(w.toward))
	for _, o := range w.puzzle.Operators {
		from, to := o.Sites()
		if o.Slides() && w.reaches(from) && !slices.Contains(neighbours[from], to) {
			neighbours[from] = append(neighbours[from], to)
			neighbours[to] = append(neighbours[to], from)
		}
	}
	return neighbours
}

// connected counts the cells that can be reached from one, avoiding another.
func connected(neighbours [][]int, from, avoid int) int {
	seen := make([]bool, len(neighbours))
	seen[from] = true
	seen[avoid] = true
	found := []int{from}
	for i := 0; i < len(found); i++ {
		for _, next := range neighbours[found[i]] {
			if !seen[next] {
				seen[next] = true
				found = append(found, next)
			}
		}
	}
	return len(found)
}
