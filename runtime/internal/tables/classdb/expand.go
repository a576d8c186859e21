package classdb

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/bpida/bpida/runtime/internal/tables/parallel"
)

const (
	// A thread expands so many entries of a row at a time, or one placement's if those are more, and at most so
	// many placements.
	batchEntries, batchPlacements = 1 << 20, 1 << 11
	// targetsAtOnce is how many neighbours are listed before they are written, so that cache misses overlap.
	targetsAtOnce = 1 << 10
	// A row of so many words fits a core's own cache.
	cachedWords, lineWords = 1 << 16, 8
)

// expand gives a code to every unreached neighbour of the entries that have the code before it.
func (b *builder) expand(ctx context.Context, code uint64) error {
	for i := range b.rows {
		b.rows[i].expandable = b.rows[i].reached.Load()
	}
	t := b.Table
	each := min(max(batchEntries/t.Twists, 1), batchPlacements)
	batchesInRow := int((t.Placements + each - 1) / each)
	return parallel.Chunks(ctx, b.Threads, len(b.rows)*batchesInRow, 1, func() func(first, end int) {
		e := &expander{builder: b, code: code, twister: b.twisting.newTwister()}
		e.terms = make([]uint32, e.termCount())
		return func(number, _ int) {
			row := number / batchesInRow
			first := uint64(number%batchesInRow) * each
			if b.rows[row].expandable {
				e.expand(row, first, min(first+each, t.Placements))
			}
		}
	})
}

// expander is one thread's work on a level.
type expander struct {
	*builder
	*twister
	code uint64

	// The frontier of a batch is some placements. The twists of each one's entries end at ends.
	placements []int
	ends       []int
	twists     []uint32

	targets []uint32
	terms   []uint32
}

// expand takes some placements of a row.
func (e *expander) expand(row int, first, end uint64) {
	e.collect(row, first, end)
	if len(e.twists) == 0 {
		return
	}
	t := e.Table
	leader := t.Leader(uint64(row))
	moved := make([]uint8, len(leader))
	reduced := make([]uint8, len(leader))
	for number, move := range t.Backward {
		move.Apply(moved, leader)
		target, _ := t.Row(moved)
		own := t.Leader(target)
		// A lead that is symmetric itself has several entries in its row for one state, and each must be reached.
		for symmetry, m := range t.Symmetries {
			m.Apply(reduced, moved)
			if slices.Equal(reduced, own) {
				e.reach(int(target), e.turns[number][symmetry]())
			}
		}
	}
	e.tell(len(e.twists))
}

// collect lists the frontier among some placements of a row.
func (e *expander) collect(row int, first, end uint64) {
	e.placements = e.placements[:0]
	e.placed.clear()
	e.ends = e.ends[:0]
	e.twists = e.twists[:0]
	words := e.lock(row)
	defer e.unlock(row)

	twists := e.Table.Twists
	from, to := first*twists, end*twists
	perWord := uint64(64 / e.bits)
	shift := bits.TrailingZeros(uint(e.bits))
	// The current placement's entries are from start up to limit.
	var start, limit uint64
	for word := from / perWord; word*perWord < to; word++ {
		for found := e.equal(atomic.LoadUint64(&words[word]), e.code-1); found != 0; found &= found - 1 {
			index := word*perWord + uint64(bits.TrailingZeros64(found)>>shift)
			if index < from || index >= to {
				continue
			}
			if index >= limit {
				start = index - index%twists
				limit = start + twists
				e.addPlacement(index / twists)
			}
			e.twists = append(e.twists, uint32(index-start))
			e.ends[len(e.ends)-1] = len(e.twists)
		}
	}
}

func (e *expander) addPlacement(placement uint64) {
	e.placements = append(e.placements, int(placement))
	e.ends = append(e.ends, 0)
	if !e.keepsTerms {
		e.placed.add(placement)
	}
}

// reach marks, in a row, what a turn makes of the frontier.
func (e *expander) reach(row int, turn *turn) {
	words := e.lock(row)
	defer e.unlock(row)
	e.rows[row].reached.Store(true)
	if !e.shared && len(words) <= cachedWords && len(e.twists) > len(words)/lineWords {
		warm(words)
	}
	first := 0
	for number, end := range e.ends {
		terms := e.terms
		if turn.terms != nil {
			terms = turn.terms[e.placements[number]*len(terms):]
		} else {
			e.tabulate(terms, turn, number)
		}
		e.targets = e.images(e.targets, terms, e.twists[first:end])
		first = end
		if len(e.targets) >= targetsAtOnce {
			e.mark(words)
		}
	}
	e.mark(words)
}

// warm reads a row in order, which is much quicker than missing the cache at each of its lines in turn.
func warm(words []uint64) {
	for i := 0; i < len(words); i += lineWords {
		atomic.LoadUint64(&words[i])
	}
}

// mark gives the code to the targets that are unreached, and forgets them all.
func (e *expander) mark(words []uint64) {
	switch {
	case e.shared:
		markShared(words, e.targets, uint64(e.bits), e.code)
	case e.bits == 2:
		markPairs(words, e.targets, e.code)
	default:
		markNibbles(words, e.targets, e.code)
	}
	e.targets = e.targets[:0]
}

// markPairs has no branch, since whether an entry is new is a toss-up.
func markPairs(words []uint64, targets []uint32, code uint64) {
	for _, index := range targets {
		word := &words[index/32]
		shift := index % 32 * 2
		unreached := (*word>>shift%4 + 1) / 4
		*word ^= unreached * (3 ^ code) << shift
	}
}

func markNibbles(words []uint64, targets []uint32, code uint64) {
	for _, index := range targets {
		word := &words[index/16]
		shift := index % 16 * 4
		unreached := (*word>>shift%16 + 1) / 16
		*word ^= unreached * (15 ^ code) << shift
	}
}

// markShared first finds the unreached targets, with no branch to keep the reads from overlapping.
func markShared(words []uint64, targets []uint32, width, code uint64) {
	top := uint64(1)<<width - 1
	unreached := 0
	for _, index := range targets {
		bit := uint64(index) * width
		targets[unreached] = index
		unreached += int((atomic.LoadUint64(&words[bit/64])>>(bit%64)&top + 1) >> (width % 64))
	}
	for _, index := range targets[:unreached] {
		bit := uint64(index) * width
		atomic.AndUint64(&words[bit/64], ^((top ^ code) << (bit % 64)))
	}
}

// lock gives a row's words.
func (b *builder) lock(row int) []uint64 {
	if !b.shared {
		b.rows[row].Lock()
	}
	return b.words[row*b.rowWords:][:b.rowWords]
}

func (b *builder) unlock(row int) {
	if !b.shared {
		b.rows[row].Unlock()
	}
}
