// Package pdb builds pattern databases, by searching backward from the goal.
package pdb

import (
	"context"
	"slices"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/tables/parallel"
)

// Job is one database to build.
type Job struct {
	Puzzle  *model.Puzzle
	Pattern *model.Pattern
	Threads int
	// Progress is told the share that is done, from one goroutine at a time.
	Progress func(done float64)
}

// Build fills in every entry of table, which has the pattern's bytes and is word-aligned.
func (j Job) Build(ctx context.Context, table []byte) error {
	switch {
	case j.bitParallel():
		return buildSliding(ctx, j, table)
	case j.shifts():
		return buildShifting(ctx, j, table)
	case j.Pattern.EntryBytes() == 2:
		return buildGeneral(ctx, j, entriesOf[uint16](table))
	case j.Pattern.EntryBytes() == 4:
		return buildGeneral(ctx, j, entriesOf[uint32](table))
	}
	return buildGeneral(ctx, j, table)
}

// Scratch is about the memory that Build needs besides the table.
func (j Job) Scratch() uint64 {
	if j.bitParallel() {
		return j.slidingScratch()
	}
	if j.shifts() {
		return j.shiftingScratch()
	}
	var scratch uint64
	states := j.Pattern.Size
	if j.splitsByBlank() {
		states *= uint64(j.Puzzle.Cells())
		scratch += states * uint64(j.Pattern.EntryBytes())
	}
	if j.Pattern.EntryBytes() > 1 {
		scratch += agendaBytes(states)
	}
	return scratch
}

// Work is a rough estimate of the processor time that Build takes.
func (j Job) Work() time.Duration {
	const slidingEntry, shiftingEntry, ranking = 20 * time.Nanosecond, 12 * time.Nanosecond, 30 * time.Nanosecond
	size := time.Duration(j.Pattern.Size)
	moves := time.Duration(len(j.Puzzle.Operators))
	if j.blankPart() >= 0 {
		moves = time.Duration(mostMoves(j.Puzzle))
	}
	switch {
	case j.bitParallel():
		return size * slidingEntry
	case j.shifts():
		return size * shiftingEntry
	case j.Pattern.EntryBytes() > 1:
		// Few entries of a placement lie at one distance, so each is ranked by itself.
		return moves * size * 2 * ranking
	}
	placements := size / time.Duration(j.Pattern.Twists)
	return moves * (size + placements*ranking)
}

// blankPart is the part whose placements say where the blank is, or -1.
func (j Job) blankPart() int {
	placesBlank := func(part model.Part) bool { return !part.ByCell && slices.Contains(part.Pieces, model.Blank) }
	if !j.Puzzle.Guarded() {
		return -1
	}
	return slices.IndexFunc(j.Pattern.Parts, placesBlank)
}

// splitsByBlank reports whether the general method needs a copy of the table for each cell of the blank.
func (j Job) splitsByBlank() bool { return j.Puzzle.Guarded() && j.blankPart() < 0 }

// inParallel calls each worker's function on chunks of the numbers below count, until ctx ends.
func (j Job) inParallel(ctx context.Context, count, chunk int, newWorker func() func(first, end int)) error {
	return parallel.Chunks(ctx, j.Threads, count, chunk, newWorker)
}

func factorial(n int) int {
	if n <= 1 {
		return 1
	}
	return n * factorial(n-1)
}
