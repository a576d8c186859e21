package model

import "slices"

// PieceDistances gives, by tile and cell of a sliding puzzle, the cost of taking
// that tile to its nearest home were no other in its way. On a grid with unit
// costs this is the Manhattan distance. The blank travels free, and so does a
// tile with no way home.
func (p *Puzzle) PieceDistances() [][]int {
	table := make([][]int, int(slices.Max(p.Goal))+1)
	wanted := p.Wanted()
	for piece := range table {
		table[piece] = p.distancesHome(piece, wanted)
	}
	return table
}

// distancesHome is one row of PieceDistances, by Bellman and Ford's method.
func (p *Puzzle) distancesHome(piece int, wanted Target) []int {
	distance := make([]int, p.Cells())
	reached := make([]bool, p.Cells())
	isFree := func(cell int) bool { return wanted[cell].Pieces == nil }
	mayLieAnywhere := false
	for cell := range reached {
		mayLieAnywhere = mayLieAnywhere || isFree(cell) && int(p.Goal[cell]) == piece
	}
	for cell := range reached {
		reached[cell] = piece != Blank && (int(p.Goal[cell]) == piece || mayLieAnywhere && isFree(cell))
	}
	weight := 1
	if p.Weights != nil {
		weight = p.Weights[piece]
	}
	for improved := true; improved; {
		improved = false
		for _, o := range p.Operators {
			// The tile goes the opposite way to the blank.
			from, to := o.Target(), o.Guard
			cost := distance[to] + o.Cost*weight
			if reached[to] && (!reached[from] || cost < distance[from]) {
				distance[from] = cost
				reached[from] = true
				improved = true
			}
		}
	}
	return distance
}

// Lines gives the rows and columns for linear conflicts, which add to
// PieceDistances. It is nil unless the puzzle slides distinct tiles on a whole
// grid, at one cost for each direction.
func (p *Puzzle) Lines() []Line {
	width, height := p.Width, p.Height()
	if !p.Sliding() || !p.Distinct() || p.Loose() || min(width, height) < 2 || max(width, height) > 32 {
		return nil
	}
	costs := p.gridCosts()
	if costs == nil {
		return nil
	}
	var lines []Line
	add := func(first, step, count, detour int) {
		line := Line{Detour: detour * p.leastWeight()}
		for i := range count {
			cell := first + i*step
			line.Cells = append(line.Cells, cell)
			line.Home = append(line.Home, p.Goal[cell])
		}
		lines = append(lines, line)
	}
	for row := range height {
		add(row*width, 1, width, costs[width]+costs[-width])
	}
	for column := range width {
		add(column, width, height, costs[1]+costs[-1])
	}
	return lines
}

// gridCosts gives the cost of a slide by the change of the blank's cell. It is nil
// unless the slides are those of a whole grid, at one cost for each direction.
func (p *Puzzle) gridCosts() map[int]int {
	width, height := p.Width, p.Height()
	if len(p.Operators) != 4*width*height-2*(width+height) {
		return nil
	}
	costs := map[int]int{}
	for _, o := range p.Operators {
		step := o.Target() - o.Guard
		along := max(step, -step) == 1 && o.Guard/width == o.Target()/width
		across := max(step, -step) == width
		known, seen := costs[step]
		if !along && !across || seen && known != o.Cost {
			return nil
		}
		costs[step] = o.Cost
	}
	return costs
}

// leastWeight is that of the lightest tile.
func (p *Puzzle) leastWeight() int {
	least := 0
	for _, piece := range p.Goal {
		if p.Weights != nil && piece != Blank && (least == 0 || p.Weights[piece] < least) {
			least = p.Weights[piece]
		}
	}
	return max(least, 1)
}

// PlainSlides reports whether the puzzle has [Puzzle.EvenSlides], distinct tiles and one solved state.
func (p *Puzzle) PlainSlides() bool { return p.Distinct() && !p.Loose() && p.EvenSlides() }

// EvenSlides reports whether the puzzle slides tiles, either way, all at one cost.
func (p *Puzzle) EvenSlides() bool {
	if !p.Sliding() || p.Weights != nil {
		return false
	}
	sites := p.Sites()
	for _, o := range p.Operators {
		leadsBack := func(i int) bool { return p.Operators[i].Target() == o.Guard }
		if o.Cost != p.Operators[0].Cost || !slices.ContainsFunc(sites[o.Target()], leadsBack) {
			return false
		}
	}
	return true
}
