// Package census counts the states of a puzzle at each distance from its goal, in bounded memory.
//
// It searches backward from the goal in one of two ways. A list holds just the states that it has
// found, packed. A chart has a few bits for every arrangement of the pieces, found or not.
package census

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/bpida/bpida/domains/model"
)

const (
	// processBytes is the part of the memory that is left to the rest of the program.
	processBytes = 32 << 20
	// A list is tried first, until it is this many times smaller than the chart would be.
	// That serves shallow counts, and small groups within large spaces.
	trialShare = 8
)

// ErrMemory is wrapped by the error of a count that ran out of memory.
var ErrMemory = errors.New("too many states for the memory allowed")

// Limits bound a count.
type Limits struct {
	// Memory is in bytes.
	Memory  uint64
	Threads int
	// Depth is the greatest distance to count.
	Depth int64
}

// Report receives the number of states at one distance. An error ends the count.
type Report func(distance int64, states uint64) error

// Count reports each distance that has states, nearest first. Whatever ends it, what it has reported is exact.
func Count(ctx context.Context, p *model.Puzzle, limits Limits, report Report) error {
	p = counted(p)
	c := newCensus(p, limits, report)
	budget := min(limits.Memory-min(processBytes, limits.Memory/2), math.MaxInt)
	// A chart has only the arrangements that one state leads to.
	if !oneSolved(p) {
		return c.explain(c.byList(ctx, budget), math.MaxUint64)
	}
	ranks := newRanking(p, c.moves)
	needed := chartBytes(ranks.size, c.moves.dearest)
	if needed > budget {
		return c.explain(c.byList(ctx, budget), needed)
	}
	if err := c.byList(ctx, needed/trialShare); !errors.Is(err, ErrMemory) {
		return err
	}
	return c.byChart(ctx, ranks)
}

// census is one count. Its distances are in the unit of its moves.
type census struct {
	puzzle  *model.Puzzle
	moves   *moves
	threads int
	depth   int64
	report  Report
	// reported is the last distance that was.
	reported int64
}

func newCensus(p *model.Puzzle, limits Limits, report Report) *census {
	m := newMoves(p)
	return &census{
		puzzle:   p,
		moves:    m,
		threads:  max(limits.Threads, 1),
		depth:    limits.Depth / m.unit,
		report:   report,
		reported: -1,
	}
}

// found reports a layer, unless it is empty or an earlier attempt has.
func (c *census) found(distance int64, states uint64) error {
	if states == 0 || distance <= c.reported {
		return nil
	}
	c.reported = distance
	return c.report(distance*c.moves.unit, states)
}

// explain adds to a lack of memory how far the count came, and what would let it finish.
func (c *census) explain(err error, chart uint64) error {
	if !errors.Is(err, ErrMemory) {
		return err
	}
	const mostWorthNaming = 1 << 40
	err = fmt.Errorf("%s has %w; the counts to depth %d are complete", c.puzzle.Name, err, c.reported*c.moves.unit)
	if chart > mostWorthNaming {
		return err
	}
	enough := chart + min(processBytes, chart)
	return fmt.Errorf("%w, and %dMiB would count them all", err, enough>>20+1)
}

// together runs so many workers and waits for them.
func together(workers int, work func(worker int)) {
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}
