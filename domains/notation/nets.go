package notation

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// stickerRows gives a first row and those after it, up to as many stickers as the puzzle has, and the lines that
// they take. It gives nil unless there are several. It never waits for a line.
func (l *lines) stickerRows(first []string, colours func([]string) []string) (rows [][]string, lines int) {
	left := len(l.puzzle.Notation.Facelets) - len(first)
	if len(first) < 2 || left <= 0 {
		return nil, 0
	}
	rows = [][]string{first}
	for ; left > 0; lines++ {
		line, ok := l.arrivedLine(lines)
		if !ok || lines == lookAhead {
			return nil, 0
		}
		words := cubeWords(line)
		if len(words) == 0 {
			continue
		}
		row := colours(words)
		if len(row) == 0 || len(row) > left {
			return nil, 0
		}
		rows = append(rows, row)
		left -= len(row)
	}
	return rows, lines
}

// netOrders gives the stickers of some rows in the order of the puzzle's facelets, for each way to read the rows.
func netOrders(rows [][]string, p *model.Puzzle) (orders [][]string) {
	if rows == nil {
		return nil
	}
	var widths []int
	for _, row := range rows {
		widths = append(widths, len(row))
	}
	runOn := widths[:len(widths)-1]
	if slices.Min(runOn) == slices.Max(widths) {
		orders = append(orders, slices.Concat(rows...))
	}
	side, order := cubeFaces(p)
	if side == 0 {
		return orders
	}
	narrow := slices.Repeat([]int{side}, side)
	switch {
	case slices.Equal(widths, slices.Repeat([]int{len(faces) * side}, side)):
		orders = append(orders, slices.Concat(squares(rows, side)...))
	case slices.Equal(widths, slices.Concat(narrow, slices.Repeat([]int{4 * side}, side), narrow)):
		orders = append(orders, foldCross(squares(rows, side), order))
	}
	return orders
}

// crossFaces is the order of the faces of a cube that is unfolded as a cross.
var crossFaces = []string{"U", "L", "F", "R", "B", "D"}

// cubeFaces gives the side of a face, and the order of the faces, if the puzzle's facelets are those of a cube.
func cubeFaces(p *model.Puzzle) (side int, order []string) {
	all := faceletFaces(p)
	side = squareSide(len(all) / len(faces))
	order = slices.Compact(slices.Clone(all))
	sameFaces := slices.Equal(slices.Sorted(slices.Values(order)), slices.Sorted(slices.Values(crossFaces)))
	if !sameFaces || !slices.Equal(shares(all), slices.Repeat([]int{side * side}, len(faces))) {
		return 0, nil
	}
	return side, order
}

// squares cuts rows into faces, from left to right and then downwards.
func squares(rows [][]string, side int) (all [][]string) {
	for band := range slices.Chunk(rows, side) {
		for left := 0; left < len(band[0]); left += side {
			var square []string
			for _, row := range band {
				square = append(square, row[left:left+side]...)
			}
			all = append(all, square)
		}
	}
	return all
}

func foldCross(squares [][]string, order []string) (colours []string) {
	for _, face := range order {
		colours = append(colours, squares[slices.Index(crossFaces, face)]...)
	}
	return colours
}
