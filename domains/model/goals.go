package model

// InOrder is the goal that has the blank in the given cell and the tiles in
// rising order around it.
func InOrder(cells, blank int) State {
	goal := make(State, cells)
	for cell := range goal {
		if cell < blank {
			goal[cell] = uint8(cell + 1)
		} else if cell > blank {
			goal[cell] = uint8(cell)
		}
	}
	return goal
}

// Snail is the goal whose tiles spiral clockwise inward from the top left.
func Snail(width, height int) State {
	goal := make(State, width*height)
	x, y, dx, dy := 0, 0, 1, 0
	for tile := 1; tile < len(goal); tile++ {
		goal[y*width+x] = uint8(tile)
		if nx, ny := x+dx, y+dy; nx < 0 || nx >= width || ny < 0 || ny >= height || goal[ny*width+nx] != Blank {
			dx, dy = -dy, dx
		}
		x, y = x+dx, y+dy
	}
	return goal
}
