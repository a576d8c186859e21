package model

import (
	"math/rand/v2"
	"testing"
)

func TestAGroupTooLargeToSettleNeverSaysUnsolvable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	p := &Puzzle{Width: MaxCells, Goal: InOrder(MaxCells, 0)}
	for range 20 {
		// A cycle of odd length is an even permutation.
		p.Operators = append(p.Operators, Operator{Cost: 1, Guard: NoGuard, Cycles: [][]int{random.Perm(MaxCells)[1:]}})
	}
	verdict, scrambled := p.Solvability(), p.Walk(p.Goal, 50, random)
	if got := verdict(scrambled); got != Solvable {
		t.Errorf("a scramble is %v", got)
	}
	if scrambled[0], scrambled[1] = scrambled[1], scrambled[0]; verdict(scrambled) != Undecided {
		t.Errorf("an odd permutation is %v", verdict(scrambled))
	}
}
