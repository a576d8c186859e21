package pdb

import (
	"bytes"
	"context"
	"iter"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// entry is what a table is made of.
type entry interface{ uint8 | uint16 | uint32 }

func entriesOf[E entry](table []byte) []E {
	return unsafe.Slice((*E)(unsafe.Pointer(&table[0])), len(table)/int(unsafe.Sizeof(E(0))))
}

func bytesOf[E entry](entries []E) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&entries[0])), len(entries)*int(unsafe.Sizeof(E(0))))
}

// general is Dijkstra's algorithm with no queue, so that it needs little memory besides the table.
// A level is the entries at one distance. A block is the entries of one placement and one cell of the
// blank that differ only in their last twists, and so share the work of moving and ranking.
type general[E entry] struct {
	Job
	*projection
	// words hold the distances, little-endian, for the sake of atomics.
	words []uint32
	// states counts the distances: where the search splits by the blank, there is one for each entry and cell.
	states, blocksPerSite int
	top                   int
	reached               atomic.Int64
	// highest is the greatest distance written.
	highest atomic.Int64
	// agenda finds the entries of a level, unless they are bytes.
	agenda *agenda
	// missed is set when entries have joined the level in hand that nobody has expanded.
	missed atomic.Bool
}

func buildGeneral[E entry](ctx context.Context, j Job, table []E) error {
	var arena pages.Arena
	defer arena.Free()
	work := table
	if j.splitsByBlank() {
		scratch := pages.Make[uint8](&arena, len(bytesOf(table))*j.Puzzle.Cells())
		if arena.Err != nil {
			return arena.Err
		}
		work = entriesOf[E](scratch)
	}
	top := E(j.Pattern.Top())
	if err := j.inChunks(ctx, len(work), func(first, end int) { fill(work[first:end], top) }); err != nil {
		return err
	}

	g := &general[E]{Job: j, projection: newProjection(j), states: len(work), top: int(top)}
	g.words = pages.Words(bytesOf(work))
	g.blocksPerSite = len(table) / g.blockSize()
	for goal := range g.goals() {
		if work[goal] != 0 {
			work[goal] = 0
			g.reached.Add(1)
		}
	}
	var err error
	if j.Pattern.EntryBytes() == 1 {
		err = g.scanLevels(ctx, bytesOf(work))
	} else {
		err = g.followAgenda(ctx, &arena)
	}
	if err != nil || !j.splitsByBlank() {
		return err
	}
	// An entry is the least over the blank's cells.
	return j.inChunks(ctx, len(table), func(first, end int) {
		fill(table[first:end], top)
		for site := range slices.Chunk(work, len(table)) {
			for i := first; i < end; i++ {
				table[i] = min(table[i], site[i])
			}
		}
	})
}

// goals yields the distances that are 0.
func (j Job) goals() iter.Seq[int] {
	split := j.splitsByBlank()
	return func(yield func(int) bool) {
		for s := range j.Puzzle.WantedStates(j.Pattern.Pieces) {
			at := int(j.Pattern.Index(s, j.Puzzle.Cells()))
			if split {
				at += j.Puzzle.Site(s) * int(j.Pattern.Size)
			}
			if !yield(at) {
				return
			}
		}
	}
}

func (j Job) inChunks(ctx context.Context, count int, each func(first, end int)) error {
	return j.inParallel(ctx, count, 1<<18, func() func(first, end int) { return each })
}

func fill[E entry](entries []E, value E) {
	entries[0] = value
	for done := 1; done < len(entries); done *= 2 {
		copy(entries[done:], entries[:done])
	}
}

// scanLevels looks through the whole table for each level. Bytes have few levels, and are quickly scanned.
func (g *general[E]) scanLevels(ctx context.Context, work []byte) error {
	size := g.blockSize()
	for level := 0; level <= int(g.highest.Load()); {
		// Once all are reached, expanding can only help where a cheap move follows a dear one.
		if g.uniform && g.reached.Load() == int64(g.states) {
			break
		}
		err := g.inParallel(ctx, g.states/size, 1+1<<14/size, func() func(first, end int) {
			e := g.newExpander(level)
			return func(first, end int) { e.scan(work, first*size, end*size) }
		})
		if err != nil {
			return err
		}
		g.Progress(float64(g.reached.Load()) / float64(g.states))
		if !g.missed.Swap(false) {
			level++
		}
	}
	return nil
}

// scan expands the blocks between two entries that have any of the level.
func (e *expander[E]) scan(work []byte, first, end int) {
	size := e.blockSize()
	// This unsynchronised read only finds blocks: whoever adds to the level also sees to what it adds.
	for at := first; at < end; {
		found := bytes.IndexByte(work[at:end], byte(e.level))
		if found < 0 {
			break
		}
		block := (at + found) / size
		e.again = append(e.again, block)
		for len(e.again) > 0 {
			e.expand(e.popAgain(), 0, size)
		}
		at = (block + 1) * size
	}
	e.publish()
}

// followAgenda visits only where a level is. Wide entries may have many thousands of levels.
func (g *general[E]) followAgenda(ctx context.Context, arena *pages.Arena) error {
	const chunksPerTurn, progressSteps = 32, 200
	g.agenda = newAgenda(arena, g.states)
	if arena.Err != nil {
		return arena.Err
	}
	for goal := range g.goals() {
		g.agenda.note(goal, 0)
	}
	var chunks []int
	var reported int64
	for level := g.agenda.least(); level < g.top; level = g.agenda.least() {
		chunks = g.agenda.take(level, chunks[:0])
		err := g.inParallel(ctx, len(chunks), chunksPerTurn, func() func(first, end int) {
			e := g.newExpander(level)
			return func(first, end int) { e.visit(chunks[first:end]) }
		})
		if err != nil {
			return err
		}
		if reached := g.reached.Load(); reached-reported > int64(g.states/progressSteps) {
			reported = reached
			g.Progress(float64(reached) / float64(g.states))
		}
	}
	return nil
}

// visit expands what some chunks have of the level, and puts them back on the agenda for their next.
func (e *expander[E]) visit(chunks []int) {
	size := e.blockSize()
	for _, chunk := range chunks {
		first := chunk * fanOut
		end := min(first+fanOut, e.states)
		next := e.top
		for at := first; at < end; at++ {
			distance := e.distance(at)
			if distance > e.level {
				next = min(next, distance)
			}
		}
		for block := first / size; block*size < end; block++ {
			e.expand(block, max(first-block*size, 0), min(end-block*size, size))
		}
		e.agenda.note(first, next)
	}
	for len(e.again) > 0 {
		at := e.popAgain()
		e.expand(at/size, at%size, at%size+1)
	}
	e.publish()
}
