package model

// permutation sends point i to point p[i]. A point is cell*turns + twist.
type permutation []uint16

func identity(points int) permutation {
	p := make(permutation, points)
	for i := range p {
		p[i] = uint16(i)
	}
	return p
}

// send takes every twist of one cell to that of another, turned by so much.
func (p permutation) send(from, to, by, of, turns int) {
	for twist := range of {
		p[from*turns+twist] = uint16(to*turns + (twist+by)%of)
	}
}

func (p permutation) inverse() permutation {
	inverse := make(permutation, len(p))
	for from, to := range p {
		inverse[to] = uint16(from)
	}
	return inverse
}

// then is p followed by q.
func (p permutation) then(q permutation) permutation {
	product := make(permutation, len(p))
	for from, to := range p {
		product[from] = q[to]
	}
	return product
}

func (p permutation) odd() bool {
	seen, odd := make([]bool, len(p)), false
	for first := range p {
		seen[first] = true
		for point := p[first]; !seen[point]; point = p[point] {
			seen[point], odd = true, !odd
		}
	}
	return odd
}

// group is a Schreier-Sims stabiliser chain: level k fixes the points below k.
type group []level

type level struct {
	generators []permutation
	// reach[j] sends the level's point to j, and undo[j] is its inverse.
	reach, undo []permutation
}

func newGroup(points int, generators []permutation) group {
	g, same := make(group, points), identity(points)
	for k := range g {
		g[k] = level{reach: make([]permutation, points), undo: make([]permutation, points)}
		g[k].reach[k], g[k].undo[k] = same, same
	}
	for _, p := range generators {
		g.add(0, p)
	}
	return g
}

func (g group) contains(p permutation) bool { return g.sifts(0, p) }

func (g group) sifts(from int, p permutation) bool {
	rest := append(make(permutation, 0, MaxCells), p...)
	for k := from; k < len(g); k++ {
		if int(rest[k]) == k {
			continue
		}
		undo := g[k].undo[rest[k]]
		if undo == nil {
			return false
		}
		for i := k; i < len(rest); i++ {
			rest[i] = undo[rest[i]]
		}
	}
	return true
}

// add makes p, which fixes the points below k, a member of level k.
func (g group) add(k int, p permutation) {
	if g.sifts(k, p) {
		return
	}
	g[k].generators = append(g[k].generators, p)
	for _, known := range append([]permutation(nil), g[k].reach...) {
		if known != nil {
			g.extend(k, known.then(p))
		}
	}
}

func (g group) extend(k int, p permutation) {
	image := p[k]
	if undo := g[k].undo[image]; undo != nil {
		g.add(k+1, p.then(undo))
		return
	}
	g[k].reach[image], g[k].undo[image] = p, p.inverse()
	for _, generator := range g[k].generators {
		g.extend(k, p.then(generator))
	}
}
