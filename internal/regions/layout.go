package regions

import (
	"encoding/binary"
	"math/bits"
	"sync"
)

const (
	// MaxTiles is the size of the largest pattern.
	MaxTiles = 9
	// RowGrain divides the rows that a table has room for, so that the entries of each order are whole words.
	RowGrain = 32

	// mostSets keeps counting regions to under a second, and rows to what a word of the index holds.
	mostSets  = 5 << 20
	wordBits  = 32
	lineWords = 16
)

// Layout is the shape of the tables for patterns of one size.
//
// A table has a row for each set of filled cells and each of its regions, and a column for each order of the tiles.
// It is stored by columns: most slides keep the order, so a search then stays on far fewer pages of memory.
// Ahead of the entries is an index of 32-bit words that finds them. It also finds the rows of every
// smaller pattern's table, so a kernel keeps just one index in its cache.
type Layout struct {
	*Board
	Tiles int
	// Bits is the width of an entry: 1, 2 or 4.
	Bits int
	// Rows counts the rows, and Grains is how many times RowGrain a column has room for.
	Rows, Grains int

	// The index starts with a word for each set of the first LowCells cells, and from HighStart has one for each
	// set of the rest. The two add up to the place of the set's first word. Its others follow, SetCount apart.
	LowCells, HighStart, SetCount int
	// Each of those has the set's first row, in RowBits, and then the number of the region of a few cells.
	RowBits, RegionBits int
	// RegionWord and RegionShift say which of the words has the region of each cell, and from which bit.
	RegionWord, RegionShift [MaxCells]uint8
	IndexWords              int
}

// MostTiles is the size of the largest pattern that the board can have.
func (b *Board) MostTiles() int {
	tiles := min(MaxTiles, b.Open.Len()-1)
	for b.setsUpTo(tiles) > mostSets {
		tiles--
	}
	return tiles
}

func (b *Board) setsUpTo(tiles int) (sets int) {
	for size := range tiles + 1 {
		sets += Choose(b.Cells, size)
	}
	return sets
}

// NewLayout lays out the tables for so many tiles, which must be within [Board.MostTiles].
func NewLayout(b *Board, tiles, entryBits int) *Layout {
	l := &Layout{Board: b, Tiles: tiles, Bits: entryBits}
	for size := range tiles + 1 {
		count := b.countRegions(size)
		l.Rows = count.all
		l.RowBits = max(l.RowBits, bits.Len(uint(count.all)))
		l.RegionBits = max(l.RegionBits, bits.Len(uint(count.most-1)), 1)
	}
	wordCells := (wordBits - l.RowBits) / l.RegionBits
	l.Grains = roundUp(l.Rows, RowGrain) / RowGrain
	l.SetCount = b.setsUpTo(tiles)
	for cell := range b.Cells {
		l.RegionWord[cell] = uint8(cell / wordCells)
		l.RegionShift[cell] = uint8(l.RowBits + cell%wordCells*l.RegionBits)
	}
	l.LowCells = b.Cells / 2
	l.HighStart = 1 << l.LowCells
	l.IndexWords = roundUp(l.setsStart()+l.SetCount*l.setWords(), lineWords)
	return l
}

func (l *Layout) setWords() int { return int(l.RegionWord[l.Cells-1]) + 1 }

func (l *Layout) setsStart() int { return l.HighStart + 1<<(l.Cells-l.LowCells) }

// regionCount is the regions of all the sets of one size, and the most that one has.
type regionCount struct{ all, most int }

type countKey struct {
	neighbours  [MaxCells]Set
	open        Set
	cells, size int
}

// regionCounts has a regionCount for each countKey, as one can take some hundredths of a second.
var regionCounts sync.Map

func (b *Board) countRegions(size int) (count regionCount) {
	key := countKey{b.Neighbours, b.Open, b.Cells, size}
	if known, ok := regionCounts.Load(key); ok {
		return known.(regionCount)
	}
	for filled := range b.Sets(size) {
		regions := 0
		for range b.Regions(filled) {
			regions++
		}
		count.all += regions
		count.most = max(count.most, regions)
	}
	regionCounts.Store(key, count)
	return count
}

// Counts gives all and most of the regionCount for each size up to the layout's.
func (l *Layout) Counts() (counts [][2]int) {
	for size := range l.Tiles + 1 {
		count := l.countRegions(size)
		counts = append(counts, [2]int{count.all, count.most})
	}
	return counts
}

// Remember takes in what [Layout.Counts] gave for the same board.
func (b *Board) Remember(counts [][2]int) {
	for size, count := range counts {
		regionCounts.Store(countKey{b.Neighbours, b.Open, b.Cells, size}, regionCount{count[0], count[1]})
	}
}

// Entries counts those of a table, with the few that fill up its columns.
func (l *Layout) Entries() uint64 { return uint64(l.Grains*RowGrain) * uint64(Orders(l.Tiles)) }

// Bytes is the size of a table, with its index.
func (l *Layout) Bytes() uint64 { return 4*uint64(l.IndexWords) + l.Entries()/8*uint64(l.Bits) }

// Scratch is about the most memory that building a table takes besides. The builder has the entries by rows,
// and four bits for every three of them, which it frees before it touches the table. It also has a record for each
// row, and small tables for the sets of four cells and for the ways that a tile can pass others.
func (l *Layout) Scratch() uint64 {
	const rowBytes, fourCellBytes, builderGrain = 24, 128, 96
	fourCells := fourCellBytes * l.Bits * Choose(l.Cells, min(l.Tiles, 4))
	orders := roundUp(Orders(l.Tiles), builderGrain)
	entries := uint64(l.Rows) * uint64(orders)
	byRows, seen := entries*uint64(l.Bits)/8, entries/6
	most := byRows + seen - min(seen, l.Entries()*uint64(l.Bits)/8)
	return most + uint64(rowBytes*l.Rows+fourCells+orders*l.Tiles*l.Tiles)
}

// WriteIndex fills in the start of a table.
func (l *Layout) WriteIndex(table []byte) {
	put := func(at, word int) { binary.LittleEndian.PutUint32(table[4*at:], uint32(word)) }
	// Low sets go by size, so those that have room beside a high set are always the first so many.
	var upToSize [MaxTiles + 1]int
	lows := 0
	for size := range l.Tiles + 1 {
		for low := range l.HighStart {
			if Set(low).Len() == size {
				put(low, lows)
				lows++
			}
		}
		upToSize[size] = lows
	}
	next := l.setsStart()
	for high := range 1 << (l.Cells - l.LowCells) {
		if room := l.Tiles - Set(high).Len(); room >= 0 {
			put(l.HighStart+high, next)
			next += upToSize[room]
		}
	}
	for size := range l.Tiles + 1 {
		row := 0
		for filled := range l.Sets(size) {
			row += l.writeSet(table, filled, row)
		}
	}
}

// writeSet writes the words of one set, and counts its regions.
func (l *Layout) writeSet(table []byte, filled Set, firstRow int) (regions int) {
	var words [MaxCells]uint32
	for region := range l.Regions(filled) {
		// The first region is 0, and most often the largest.
		if regions > 0 {
			for cell := range region.All() {
				words[l.RegionWord[cell]] |= uint32(regions) << l.RegionShift[cell]
			}
		}
		regions++
	}
	own := table[4*l.setStart(table, filled):]
	for i, word := range words[:l.setWords()] {
		binary.LittleEndian.PutUint32(own[4*i*l.SetCount:], word|uint32(firstRow))
	}
	return regions
}

func wordAt(table []byte, at int) uint32 { return binary.LittleEndian.Uint32(table[4*at:]) }

func (l *Layout) setStart(table []byte, filled Set) int {
	return int(wordAt(table, int(filled)&(l.HighStart-1)) + wordAt(table, l.HighStart+int(filled>>l.LowCells)))
}

// Row finds the row for a set of filled cells and the blank's cell.
func (l *Layout) Row(table []byte, filled Set, blank int) int {
	word := wordAt(table, l.setStart(table, filled)+int(l.RegionWord[blank])*l.SetCount)
	return int(word&(1<<l.RowBits-1) + word>>l.RegionShift[blank]&(1<<l.RegionBits-1))
}

// Order numbers the order of some tiles' cells: tile i adds i! for each earlier tile that is in a lower cell.
func Order(cells []int) (order int) {
	var earlier Set
	weight := 1
	for i, cell := range cells {
		order += weight * earlier.Below(cell)
		earlier |= 1 << cell
		weight *= i + 1
	}
	return order
}

// Orders counts the orders of so many tiles.
func Orders(tiles int) int {
	if tiles <= 1 {
		return 1
	}
	return tiles * Orders(tiles-1)
}

// Choose counts the sets of k among n.
func Choose(n, k int) int {
	ways := 1
	for i := range k {
		ways = ways * (n - i) / (i + 1)
	}
	return ways
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
