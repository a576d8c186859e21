package classdb

import (
	"context"
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/runtime/internal/tables/parallel"
)

// spanWords is how much of a table a thread sweeps at a time.
const spanWords = 1 << 15

// codes is the entries of a table, as words.
type codes struct {
	words []uint64
	bits  int
	// top is the greatest code, and lowest has the lowest bit of each entry of a word.
	top, lowest uint64
}

func newCodes(words []uint64, bits int) codes {
	top := uint64(1)<<bits - 1
	return codes{words: words, bits: bits, top: top, lowest: math.MaxUint64 / top}
}

// equal has the lowest bit of each entry of a word that holds a code.
func (c *codes) equal(word, code uint64) uint64 {
	differing := word ^ code*c.lowest
	differing |= differing >> 1
	differing |= differing >> (c.bits - 2)
	return c.lowest &^ differing
}

// span is some words of one row: those of a whole number of floors.
type span struct{ row, first, end int }

// eachSpan goes over the whole table, on all threads.
func (b *builder) eachSpan(ctx context.Context, each func(span)) error {
	spansInRow := (b.rowWords + spanWords - 1) / spanWords
	return parallel.Chunks(ctx, b.Threads, len(b.rows)*spansInRow, 1, func() func(first, end int) {
		return func(number, _ int) {
			row := number / spansInRow
			first := row*b.rowWords + number%spansInRow*spanWords
			each(span{row: row, first: first, end: min(first+spanWords, (row+1)*b.rowWords)})
		}
	})
}

func (b *builder) wordsPerFloor() int { return classes.EntriesPerFloor * b.bits / 64 }

func (b *builder) floorsOf(s span) []byte {
	return b.floors[s.first/b.wordsPerFloor() : s.end/b.wordsPerFloor()]
}

// settle counts the entries of a new level, and lowers their floors to its distance.
func (b *builder) settle(ctx context.Context, code uint64, distance int) (uint64, error) {
	var total atomic.Uint64
	each := b.wordsPerFloor()
	err := b.eachSpan(ctx, func(s span) {
		if !b.rows[s.row].reached.Load() {
			return
		}
		count := 0
		floors := b.floorsOf(s)
		for i := range floors {
			before := count
			for _, word := range b.words[s.first+i*each:][:each] {
				count += bits.OnesCount64(b.equal(word, code))
			}
			if count > before {
				floors[i] = min(floors[i], byte(distance))
			}
		}
		total.Add(uint64(count))
	})
	return total.Load(), err
}

// lowerCodes takes 1 from every code but 0 and the top.
func (b *builder) lowerCodes(ctx context.Context) error {
	return b.eachSpan(ctx, func(s span) {
		if !b.rows[s.row].reached.Load() {
			return
		}
		words := b.words[s.first:s.end]
		for i, word := range words {
			if word != math.MaxUint64 {
				words[i] = word - b.lowest&^b.equal(word, 0)&^b.equal(word, b.top)
			}
		}
	})
}

// fillRest gives a code to every entry that has not been reached.
func (b *builder) fillRest(ctx context.Context, code uint64) error {
	return b.eachSpan(ctx, func(s span) {
		words := b.words[s.first:s.end]
		for i, word := range words {
			words[i] = word ^ b.equal(word, b.top)*(b.top^code)
		}
	})
}
