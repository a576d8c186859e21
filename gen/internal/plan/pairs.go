package plan

import "fmt"

// pairTable is a table over the codes of two cells. With a reach it is a band:
// indexed by how far apart the codes are, up to that reach, and the first's twist.
type pairTable struct {
	entries Table
	reach   int
}

// pairKey lets all the cells that are coded alike share a table.
type pairKey struct {
	sum     int
	codings string
}

// pair looks up an adjacent table on the codes of a cell and the next.
func (p *Plan) pair(sum, cell int, a, b *Expr) *Expr {
	left, right := p.Codings[cell], p.Codings[cell+1]
	key := pairKey{sum, fmt.Sprint(left, right, p.Puzzle.Orientations(cell), p.Puzzle.Orientations(cell+1))}
	t, known := p.pairTables[key]
	if !known {
		t = p.newPairTable(sum, cell)
		p.pairTables[key] = t
	}
	if t.reach == 0 {
		return p.lookup(t.entries, a.by(Shl, right.Bits()).with(Or, b))
	}
	apart := b.with(Sub, a).by(Add, t.reach).by(Lesser, 2*t.reach+1)
	return p.lookup(t.entries, apart.by(Shl, left.TwistBits).with(Or, a.by(And, 1<<left.TwistBits-1)))
}

func (p *Plan) newPairTable(sum, cell int) pairTable {
	left, right := p.Codings[cell], p.Codings[cell+1]
	pairs, turns, distinct := p.Heuristic.Sums[sum].Adjacent.Pairs, p.Heuristic.Turns, p.Puzzle.Distinct()
	// fill reports whether the pairs that share an index agree.
	fill := func(t Table, index func(a, b uint32) uint32) bool {
		set := make([]bool, len(t))
		for _, x := range left.Pieces {
			for _, y := range right.Pieces {
				for i := range p.Puzzle.Orientations(cell) * p.Puzzle.Orientations(cell+1) {
					xTwist, yTwist := i%p.Puzzle.Orientations(cell), i/p.Puzzle.Orientations(cell)
					at, entry := index(left.Code(x, xTwist), right.Code(y, yTwist)), pairs[int(x)*turns+xTwist][int(y)*turns+yTwist]
					if x == y && distinct {
						continue
					} else if set[at] && t[at] != entry {
						return false
					}
					set[at], t[at] = true, entry
				}
			}
		}
		return true
	}
	for reach := uint32(1); (2*reach+2)<<left.TwistBits <= 16; reach++ {
		band := make(Table, (2*reach+2)<<left.TwistBits)
		if fill(band, func(a, b uint32) uint32 { return min(b-a+reach, 2*reach+1)<<left.TwistBits | a&(1<<left.TwistBits-1) }) {
			return pairTable{band, int(reach)}
		}
	}
	whole := make(Table, 1<<(left.Bits()+right.Bits()))
	fill(whole, func(a, b uint32) uint32 { return a<<right.Bits() | b })
	return pairTable{entries: whole}
}

// term is one term of a sum's adjacent table, given the code of each cell.
func (p *Plan) term(sum, cell int, code func(cell int) *Expr) *Expr {
	if cell+1 < p.Heuristic.Cells {
		return p.pair(sum, cell, code(cell), code(cell+1))
	}
	last := p.Heuristic.Sums[sum].Adjacent.Last
	return p.lookup(p.byContent(cell, func(piece uint8, twist int) int { return last[int(piece)*p.Heuristic.Turns+twist] }), code(cell))
}
