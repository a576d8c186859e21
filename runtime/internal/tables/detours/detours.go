// Package detours builds the tables that know the blank's region, by a breadth-first search from the goal.
//
// The filled cells and the blank's region decide the slides, so all the orders of a row are searched together,
// a bit for each. A slide changes the parity of the filled cells. At each depth the rows of one parity therefore
// take in all that their neighbours have seen, while those lie still, and the search needs just that one bit.
package detours

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
	"github.com/bpida/bpida/runtime/internal/tables/parallel"
)

// Job is one table to build.
type Job struct {
	Table   *regions.Table
	Threads int
	// Progress is told the share that is done.
	Progress func(done float64)
}

// Scratch is about the memory that Build needs besides the table.
func (j Job) Scratch() uint64 { return j.Table.Scratch() }

// Work is a rough estimate of the processor time that Build takes.
func (j Job) Work() time.Duration {
	const entry, row = 7 * time.Nanosecond, 4 * time.Microsecond
	return time.Duration(j.Table.Entries())*entry + time.Duration(j.Table.Rows)*row
}

type search struct {
	Job
	*values
	passages *passages
	table    []byte
	// entries has rowWords for each row.
	entries  []uint32
	rowWords int
	rows     []row
	// byParity lists the rows that are an even and an odd number of slides from the goal.
	byParity [2][]int32
	// seen has rowChunks words for each row.
	seen      []uint32
	rowChunks int
	// grew is set for a row that saw new orders on its last turn.
	grew    []bool
	reached atomic.Int64
}

type row struct {
	filled, region regions.Set
	// known counts the orders that the row has seen.
	known int32
	// awake is set once a neighbour has seen one.
	awake atomic.Bool
}

// Build fills in a table, which is zeroed and aligned for 64-bit words.
func (j Job) Build(ctx context.Context, table []byte) error {
	var arena, searching pages.Arena
	defer arena.Free()
	defer searching.Free()
	t := j.Table
	s := &search{Job: j, values: newValues(t), passages: newPassages(t.Tiles), table: table}
	groups := (chunks(t.Tiles) + groupChunks - 1) / groupChunks
	s.rowChunks = groups * groupChunks
	s.rowWords = groups * 3 * t.Bits
	s.entries = pages.Make[uint32](&arena, t.Grains*regions.RowGrain*s.rowWords)
	s.seen = pages.Make[uint32](&searching, t.Rows*s.rowChunks)
	if err := cmp.Or(arena.Err, searching.Err); err != nil {
		return err
	}
	t.WriteIndex(table)
	s.start()
	if err := s.deepen(ctx); err != nil {
		return err
	}
	searching.Free()
	// So many grains fill whole cache lines of a column.
	const pieceGrains = 16
	return s.inParallel(ctx, t.Grains, pieceGrains, s.writeColumns)
}

func (s *search) start() {
	homes, odd := regions.SetOf(s.Homes...), s.Odd()
	s.rows = make([]row, 0, s.Rows)
	for filled := range s.Sets(s.Tiles) {
		parity := ((filled ^ homes) & odd).Len() % 2
		for region := range s.Regions(filled) {
			s.byParity[parity] = append(s.byParity[parity], int32(len(s.rows)))
			s.rows = append(s.rows, row{filled: filled, region: region})
		}
	}
	goal, order := s.Row(s.table, homes, s.BlankHome), regions.Order(s.Homes)
	s.seenIn(goal)[order/chunkOrders] = 1 << (order % chunkOrders)
	s.grew = make([]bool, s.Rows)
	s.grew[goal] = true
	s.rows[goal].known = 1
	s.wakeNeighbours(&s.rows[goal])
}

func (s *search) deepen(ctx context.Context) error {
	workers := sync.Pool{New: func() any { return s.newWorker() }}
	for depth := 1; ; depth++ {
		before := s.reached.Load()
		rows := s.byParity[depth%2]
		err := s.inParallel(ctx, len(rows), 1+(1<<16)/s.rowChunks, func(first, end int) {
			w := workers.Get().(*worker)
			defer workers.Put(w)
			w.advance(rows[first:end], depth)
		})
		if err != nil || s.reached.Load() == before {
			return err
		}
		if s.Bits == 1 && depth > 2*regions.MostDetours {
			return errors.New("the pattern's tiles can be too far from home for entries of one bit")
		}
		s.Progress(float64(s.reached.Load()) / float64(s.Rows) / float64(regions.Orders(s.Tiles)))
	}
}

// inParallel does the work on pieces of the numbers below count, until ctx ends.
func (s *search) inParallel(ctx context.Context, count, piece int, work func(first, end int)) error {
	return parallel.Chunks(ctx, s.Threads, count, piece, func() func(first, end int) { return work })
}
