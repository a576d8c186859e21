package groups

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// board is all that the strategies see of an attempt. It does not have the job's functions, which may refer to the
// attempt, as that must be collected when it is dropped.
type board struct {
	*tables
	start model.State

	// cost is that of the best solution, or unsolved.
	cost  atomic.Int64
	mutex sync.Mutex
	// best has only operators, and is never changed in place.
	best words.Word
	// leader found the cheapest solution, at leadingCost, if shortening is left out.
	leader      strategy
	leadingCost int64
}

const unsolved = math.MaxInt64

func newBoard(t *tables, start model.State) *board {
	b := &board{tables: t, start: slices.Clone(start), leadingCost: unsolved}
	b.cost.Store(unsolved)
	return b
}

func (b *board) solved() bool { return b.cost.Load() != unsolved }

func (b *board) solution() (w words.Word, cost int64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.best, b.cost.Load()
}

func (b *board) leading() strategy {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.leader
}

// longest is the most operators that a solution may have.
func (b *board) longest() int {
	const most, bytesPerOperator = 1 << 22, 32
	return min(most, share(b.memory, wordsShare)/bytesPerOperator)
}

// submit takes a word if it solves the board. It returns its cost, or else unsolved.
func (b *board) submit(pc *pace.Pace, by strategy, w words.Word) (cost int64) {
	a := b.alphabet.Get(pc)
	operators, ok := a.Spell(a.Reduce(w), b.longest())
	if !ok {
		return unsolved
	}
	// Spelling an inverse may bring more operators together that cancel.
	operators, ok = a.Spell(a.Reduce(operators), b.longest())
	if !ok {
		return unsolved
	}
	cost = b.replay(pc, operators)
	b.record(by, operators, cost)
	return cost
}

// replay gives the cost of a solution on the model, or unsolved if it is none.
func (b *board) replay(pc *pace.Pace, operators words.Word) (cost int64) {
	s := slices.Clone(b.start)
	next := slices.Clone(s)
	for _, i := range operators {
		o := &b.puzzle.Operators[i]
		if !o.Applies(s) {
			return unsolved
		}
		cost += int64(b.puzzle.Cost(o, s))
		o.ApplyInto(next, s)
		s, next = next, s
		pc.Spend(50 + 2*len(s))
	}
	if !b.puzzle.Solved(s) {
		return unsolved
	}
	return cost
}

func (b *board) record(by strategy, operators words.Word, cost int64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if cost < b.cost.Load() {
		b.best = operators
		b.cost.Store(cost)
	}
	if by != shortening && cost < b.leadingCost {
		b.leader = by
		b.leadingCost = cost
	}
}
