package twophase

import (
	"math"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

const (
	mostMoves = 128
	// dearest is the highest cost of a move, as tables count it.
	dearest = 12
)

// move is an operator or a power of one. A subgroup may need a half turn where the operators are quarter turns.
type move struct {
	*words.Element
	// to says where each point's content goes.
	to words.Perm
	// steps is the cost, in units of the cheapest operator and rounded.
	steps int
}

// allMoves has the inverse of each of its moves. It is nil if there are too many.
func allMoves(pc *pace.Pace, a *words.Alphabet) (moves []move) {
	index := map[uint64]int{}
	for i := range a.Puzzle.Operators {
		operator := &a.Letters[i].Element
		for power := operator; !power.Perm.Idle(); power = a.Product(power, operator) {
			pc.Spend(200 + 4*a.Points)
			hash := a.Hash(power.Perm)
			at, known := index[hash]
			switch {
			case known && power.Cost < moves[at].Cost:
				moves[at].Element = power
			case !known && len(moves) == mostMoves:
				return nil
			case !known:
				index[hash] = len(moves)
				moves = append(moves, move{Element: power, to: power.Perm.Inverse()})
			}
		}
	}
	unit := unitCost(moves)
	for i := range moves {
		moves[i].steps = min(dearest, int(math.Round(float64(moves[i].Cost)/unit)))
	}
	return moves
}

func unitCost(moves []move) float64 {
	unit := math.Inf(1)
	for _, m := range moves {
		unit = min(unit, float64(m.Cost))
	}
	return unit
}

func permsOf(moves []move) (perms []words.Perm) {
	for _, m := range moves {
		perms = append(perms, m.Perm)
	}
	return perms
}

// indexOf finds the move that makes a permutation, or gives -1.
func indexOf(moves []move, q words.Perm) int {
	return slices.IndexFunc(moves, func(m move) bool { return slices.Equal(m.Perm, q) })
}

// merges reports whether two moves in a row do nothing, or what one of some moves does for no more.
func merges(moves []move, first, second move) bool {
	product := first.Perm.Then(second.Perm)
	single := indexOf(moves, product)
	return product.Idle() || single >= 0 && moves[single].steps <= first.steps+second.steps
}

// successors lists the moves worth trying after each. Of two that commute, the earlier one comes first.
func successors(pc *pace.Pace, moves []move) [][]int {
	after := make([][]int, len(moves))
	for i, first := range moves {
		for j, second := range moves {
			if !merges(moves, first, second) && (j >= i || !first.Perm.Commutes(second.Perm)) {
				after[i] = append(after[i], j)
			}
			pc.Spend(4 * (len(first.Perm) + len(moves)))
		}
	}
	return after
}
