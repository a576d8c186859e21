package model

// fitter is a sorter for a target. Its chain takes the strictest cells first, so that it has few choices to try.
// Its cells are numbered in that order.
type fitter struct {
	points points
	// reorder takes a state to that numbering.
	reorder permutation
	wanted  Target
	group   *group
}

func newFitter(pts points, wanted Target, generators []permutation) *fitter {
	f := &fitter{points: pts, reorder: identity(pts.count())}
	for place, cell := range wanted.strictestFirst() {
		f.reorder.send(cell, place, 0, pts.turns, pts.turns)
		if w := wanted[cell]; w.Pieces != nil || w.Modulus > 1 {
			f.wanted = append(f.wanted, w)
		}
	}
	back := f.reorder.inverse()
	reordered := make([]permutation, len(generators))
	for i, q := range generators {
		reordered[i] = back.then(q).then(f.reorder)
	}
	f.group = newGroup(pts.count(), reordered)
	return f
}

func (f *fitter) verdict(s State) Verdict {
	b := fitting{fitter: f, tried: map[attempt]bool{}, work: mostSortingWork}
	switch {
	case b.fits(f.points.apply(f.reorder, s), 0):
		return Solvable
	case b.work > 0 && f.group.complete():
		return Unsolvable
	}
	return Undecided
}

// fitting is one backtrack of a fitter.
type fitting struct {
	*fitter
	tried map[attempt]bool
	work  int
}

// fits reports whether s can meet the target without disturbing the cells before one, which are as wanted.
func (b *fitting) fits(s State, cell int) bool {
	if cell == len(b.wanted) {
		return true
	}
	this := attempt{string(s), cell}
	if b.tried[this] {
		return false
	}
	b.tried[this] = true
	turns := b.points.turns
	ways := b.group.levels[cell*turns].undo
	if ways == nil {
		return b.wanted[cell].Accepts(s[cell], s.Twist(cell, b.points.cells)) && b.fits(s, cell+1)
	}
	for point, way := range ways {
		from := point / turns
		if way == nil || !b.wanted[cell].Accepts(s[from], int(way[b.points.of(s, from)])%turns) {
			continue
		}
		b.work -= b.points.cells
		if b.work <= 0 {
			return false
		}
		if b.fits(b.points.apply(way, s), cell+1) {
			return true
		}
	}
	return false
}
