package model

// Heuristic is a lower bound on the cost of reaching the goal.
type Heuristic struct {
	Name string
	// PieceCell[piece][cell] is added for each piece where it lies.
	PieceCell [][]int
}

// Estimate is the heuristic's value in s.
func (h *Heuristic) Estimate(s State) int {
	sum := 0
	for cell, piece := range s {
		sum += h.PieceCell[piece][cell]
	}
	return sum
}

// PieceDistances gives, by piece and cell, the cost of taking that piece to its
// goal cell were no other in its way. On a grid with unit costs this is the
// Manhattan distance. The blank travels free, and so does a piece with no way home.
func (p *Puzzle) PieceDistances() [][]int {
	table := make([][]int, p.Cells())
	for home, piece := range p.Goal {
		distance := make([]int, p.Cells())
		table[piece] = distance
		if piece == Blank {
			continue
		}
		reached := make([]bool, p.Cells())
		reached[home] = true
		for improved := true; improved; {
			improved = false
			for _, o := range p.Operators {
				// The tile goes the opposite way to the blank.
				from, to := o.Target(), o.Guard
				if cost := distance[to] + o.Cost; reached[to] && (!reached[from] || cost < distance[from]) {
					distance[from], reached[from], improved = cost, true, true
				}
			}
		}
	}
	return table
}
