// Package classdb builds the table of a pattern of classes, breadth first from the goal and in place.
package classdb

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

const (
	// noFloor is a floor until one of its entries is reached. No distance gets so far.
	noFloor = 255
	// Once this share of the entries is reached, the rest are left one move beyond them. Those that are further still
	// are few, and would take most of the time.
	enoughReached = 0.5
	// With so many rows for each thread, two seldom want the same.
	rowsToLock = 16
)

// cheapWork is the entries times moves up to which a table is finished all the same.
var cheapWork float64 = 1 << 27

// Job is one table to build.
type Job struct {
	Table   *classes.Table
	Threads int
	// Progress is told the share that is done, from one goroutine at a time.
	Progress func(done float64)
}

// Work is a rough estimate of the processor time that Build takes.
func (j Job) Work() time.Duration {
	t := j.Table
	effort := classes.Effort{
		Entries:    float64(t.Entries()),
		Rows:       float64(t.Count),
		Placements: float64(t.Count * t.Placements),
		Expanded:   enoughReached,
		Moves:      len(t.Backward),
		Twisted:    t.Twists > 1 && !worthKeeping(t),
	}
	if t.Bits == 2 {
		// Two bits are for levels that grow quickly, and stop a level sooner.
		effort.Expanded = 0.05
	}
	return time.Duration(effort.Nanoseconds())
}

// Scratch is about the memory that Build needs besides the table.
func (j Job) Scratch() uint64 {
	t := j.Table
	eachThread := 8 * min(batchEntries, t.Stride)
	return uint64(max(j.Threads, 1))*eachThread + 8*t.Twists + 16*t.Count + keptRoom(t)
}

// builder has every code at the top until its entry is reached.
type builder struct {
	Job
	codes
	floors   []byte
	rowWords int
	rows     []row
	twisting *twisting
	// turns is by move and symmetry.
	turns      [][]func() *turn
	keepsTerms bool
	// shared is set where rows are too few for a thread to lock one. Entries are then written atomically.
	shared bool

	// expanded counts the entries that have been, and expected is about how many will be.
	expanded atomic.Uint64
	expected float64
	telling  sync.Mutex
}

type row struct {
	sync.Mutex
	// reached is set once the row has any entry, and expandable once that was before the current level.
	reached    atomic.Bool
	expandable bool
}

// Build fills in a table, which has the layout's bytes, all 0, and is aligned to 8.
func (j Job) Build(ctx context.Context, table []byte) error {
	t := j.Table
	t.WriteGuide(pages.Words(table))
	entries := table[t.EntriesAt:]
	b := &builder{
		Job:      j,
		codes:    newCodes(unsafe.Slice((*uint64)(unsafe.Pointer(&entries[0])), len(entries)/8), t.Bits),
		floors:   table[t.FloorsAt:][:t.Entries()/classes.EntriesPerFloor],
		rowWords: int(t.RowBytes() / 8),
		rows:     make([]row, t.Count),
		twisting: newTwisting(t),
		shared:   t.Count < rowsToLock*uint64(j.Threads),
	}
	b.prepareTurns()
	if err := b.start(ctx); err != nil {
		return err
	}
	base, err := b.search(ctx)
	table[classes.BaseAt] = byte(base)
	return err
}

// start leaves only the goal reached.
func (b *builder) start(ctx context.Context) error {
	err := b.eachSpan(ctx, func(s span) {
		fill(b.words[s.first:s.end], math.MaxUint64)
		fill(b.floorsOf(s), noFloor)
	})
	t := b.Table
	number, symmetry := t.Row(t.Goal)
	goal := make([]uint8, t.Digits)
	t.Symmetries[symmetry].Apply(goal, t.Goal)
	index := number*t.Stride + t.InRow(goal)
	bit := index * uint64(t.Bits)
	b.words[bit/64] &^= b.top << (bit % 64)
	b.floors[index/classes.EntriesPerFloor] = 0
	b.rows[number].reached.Store(true)
	return err
}

// search adds level after level, and gives the base. When the codes run out before the bulk of the entries is
// reached, the nearest level joins code 0.
func (b *builder) search(ctx context.Context) (base int, err error) {
	size := float64(b.Table.Entries())
	worthFinishing := size*float64(len(b.Table.Backward)) <= cheapWork
	reached, frontier := 1.0, 1.0
	growth := float64(len(b.Table.Backward))
	for code := uint64(1); ; code++ {
		if code == b.top {
			if !classes.TooSparse(reached/size, growth) || base+int(code) == noFloor {
				return base, nil
			}
			base++
			code--
			if err := b.lowerCodes(ctx); err != nil {
				return 0, err
			}
		}
		if reached >= enoughReached*size && !worthFinishing {
			return base, b.fillRest(ctx, code)
		}
		b.expect(reached, frontier, growth)
		if err := b.expand(ctx, code); err != nil {
			return 0, err
		}
		count, err := b.settle(ctx, code, base+int(code))
		if err != nil || count == 0 {
			return base, err
		}
		growth = float64(count) / frontier
		frontier = float64(count)
		reached += frontier
	}
}

// expect guesses how many entries will be expanded in all, if levels go on growing about as they do.
func (b *builder) expect(reached, frontier, growth float64) {
	const leastGrowth = 2
	size := float64(b.Table.Entries())
	growth = max(growth, leastGrowth)
	for classes.TooSparse((reached+frontier*growth)/size, growth) {
		frontier *= growth
		reached += frontier
	}
	b.expected = reached
}

// tell counts entries as expanded.
func (b *builder) tell(entries int) {
	expanded := b.expanded.Add(uint64(entries))
	if b.Progress != nil && b.telling.TryLock() {
		defer b.telling.Unlock()
		b.Progress(min(float64(expanded)/b.expected, 0.99))
	}
}

func fill[T byte | uint64](items []T, value T) {
	for i := range items {
		items[i] = value
	}
}
