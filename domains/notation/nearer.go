package notation

import (
	"iter"

	"github.com/bpida/bpida/domains/model"
)

// noteNearerGoal passes boards on, and tells of the first that seems to be meant for blank-last.
func (o Options) noteNearerGoal(boards iter.Seq2[Board, error]) iter.Seq2[Board, error] {
	if !o.GoalAssumed || o.Scrambles {
		return boards
	}
	return func(yield func(Board, error) bool) {
		noted := false
		for board, err := range boards {
			if err == nil && !noted {
				noted = o.noteIfNearer(board)
			}
			if !yield(board, err) {
				return
			}
		}
	}
}

func (o Options) noteIfNearer(board Board) (noted bool) {
	tiles, width := board.tiles(o.Puzzle)
	if tiles == nil || board.Goal != "" {
		return false
	}
	first := manhattan(tiles, width, 0)
	last := manhattan(tiles, width, 1)
	if !farNearer(last, first, len(tiles)) || !reachesBlankLast(tiles, width) {
		return false
	}
	const note = "this board is far nearer to blank-last than to blank-first, the goal that is assumed " +
		"(Manhattan distance %d against %d); if that is your goal, give --goal blank-last"
	o.note(board.Place, note, last, first)
	return true
}

// tiles gives the cells and width of a valid board of tiles, or nil. The puzzle is nil for any shape.
func (b Board) tiles(p *model.Puzzle) (tiles []int, width int) {
	width, _, err := b.Shape()
	if p != nil && b.Err == nil && len(b.words) == p.Cells() && (b.width == 0 || b.width == p.Width) {
		width, err = p.Width, nil
	}
	if err != nil || p != nil && len(b.words) != p.Cells() || !arePermutation(b.words) {
		return nil, 0
	}
	tiles, _, _ = parseCells(b.words, false) // They are a permutation.
	return tiles, width
}

// farNearer compares two distances. Those of small boards differ more by chance.
func farNearer(near, far, cells int) bool {
	const smallBoard = 12
	if cells <= smallBoard {
		return 2*near <= far && far-near >= min(cells, 6)
	}
	return 10*near <= 7*far
}

// manhattan sums how far each tile is from its cell in the goal that starts with the given tile.
func manhattan(tiles []int, width, firstTile int) (sum int) {
	for cell, tile := range tiles {
		if tile != model.Blank {
			sum += steps(cell, tile-firstTile, width)
		}
	}
	return sum
}

func steps(from, to, width int) int {
	across := from%width - to%width
	down := from/width - to/width
	return max(across, -across) + max(down, -down)
}

// reachesBlankLast compares the parity of the swaps that sort the board with that of the blank's way.
func reachesBlankLast(tiles []int, width int) bool {
	last := len(tiles) - 1
	home := func(tile int) int { return (tile + last) % len(tiles) }
	parity := 0
	for cell, tile := range tiles {
		if tile == model.Blank {
			parity += steps(cell, last, width)
		}
		for _, earlier := range tiles[:cell] {
			if home(earlier) > home(tile) {
				parity++
			}
		}
	}
	return parity%2 == 0
}
