package classes

import (
	"math/bits"
	"slices"
)

const (
	wordBits = 32
	// A chunk is ranked by a table of at most so many words, each of whose states has a row of at most so many bits.
	mostRankWords, mostRankBits = 1 << 15, 12
	// mostTurnBits keeps the tables that put chunks through symmetries in the fastest cache.
	mostTurnBits = 9
)

// Guide is small tables of 32-bit words, with which a kernel finds an entry from several digits at a time.
// Their places count in words from the start of the table.
type Guide struct {
	// Packed has a form for each part.
	Packed []Packed
	// ReductionAt has a word for each index of the lead: its row, and below that the symmetry.
	ReductionAt int
	// GuideWords is where the guide ends.
	GuideWords int
}

// Packed is a part's digits in some words.
type Packed struct {
	*Part
	DigitBits, Words int
	// Fields has the first bit of each cell's digit, counted across the words.
	Fields []int
	// Ranks are the chunks whose terms add up to the part's index.
	Ranks []Rank
	// Turns are the chunks whose terms add up to the words after a symmetry.
	Turns []Turn
}

// Chunk is the digits of some neighbouring cells, which lie in one word.
type Chunk struct {
	first, cells      int
	Word, Shift, Bits int
}

// Rank has a word at At + state<<Bits + digits, where the state is 0 for the first chunk. The word is the term.
// The next state is in its lowest StateBits, or else in a table like it at StatesAt, or nowhere after the last chunk.
type Rank struct {
	Chunk
	At, StateBits, StatesAt int
	// from has the cursor that each state stands for, and to those of the next chunk.
	from, to []cursor
}

// Turn has a word at At[word] + symmetry<<Bits + digits, for each word of the part.
type Turn struct {
	Chunk
	At []int
}

func (t *Table) layOutGuide() {
	t.GuideWords = lineBytes / 4
	for _, part := range t.Parts {
		packed := Packed{Part: part, DigitBits: bits.Len(uint(len(part.ClassOf) - 1))}
		t.layOutRanks(&packed)
		if t.Reduced() && part != t.Lead {
			t.layOutTurns(&packed)
		}
		t.Packed = append(t.Packed, packed)
	}
	t.ReductionAt = t.reserve(len(t.reduction))
}

func (g *Guide) reserve(words int) (at int) {
	at = g.GuideWords
	g.GuideWords += words
	return at
}

func (t *Table) layOutRanks(p *Packed) {
	greatestIndex := (p.Placements-1)*p.PlacementWeight + (p.Twists-1)*p.TwistWeight
	states := []cursor{p.start()}
	for len(p.Fields) < len(p.Cells) {
		rowBits := min(mostRankBits, bits.Len(uint(mostRankWords/len(states)))-1)
		cells := min(max(rowBits/p.DigitBits, 1), len(p.Cells)-len(p.Fields))
		rank := Rank{Chunk: p.addChunk(cells), from: states}
		for range cells {
			states = p.successors(states)
		}
		rank.to = states
		words := len(rank.from) << rank.Bits
		rank.At = t.reserve(words)
		rank.StateBits = bits.Len(uint(len(states) - 1))
		if bits.Len64(greatestIndex)+rank.StateBits > wordBits {
			rank.StateBits = 0
			rank.StatesAt = t.reserve(words)
		}
		p.Ranks = append(p.Ranks, rank)
	}
}

// addChunk gives fields to the next cells.
func (p *Packed) addChunk(cells int) Chunk {
	bit := 0
	if len(p.Fields) > 0 {
		bit = p.Fields[len(p.Fields)-1] + p.DigitBits
	}
	if bit%wordBits+cells*p.DigitBits > wordBits {
		bit = int(roundUp(uint64(bit), wordBits))
	}
	first := len(p.Fields)
	for cell := range cells {
		p.Fields = append(p.Fields, bit+cell*p.DigitBits)
	}
	p.Words = bit/wordBits + 1
	return p.chunk(first, cells)
}

func (p *Packed) chunk(first, cells int) Chunk {
	bit := p.Fields[first]
	return Chunk{first: first, cells: cells, Word: bit / wordBits, Shift: bit % wordBits, Bits: cells * p.DigitBits}
}

// successors lists the cursors that one more cell leads to, each once and without its index.
func (p *Packed) successors(states []cursor) (next []cursor) {
	known := map[uint32]bool{}
	for _, state := range states {
		for number, class := range p.Classes {
			left := p.step(state.left, uint8(number)).left
			if left == noneLeft || known[left] {
				continue
			}
			known[left] = true
			after := p.take(state, class.First)
			after.index = 0
			next = append(next, after)
		}
	}
	return next
}

func (t *Table) layOutTurns(p *Packed) {
	most := max(mostTurnBits/p.DigitBits, 1)
	for first := 0; first < len(p.Cells); {
		cells := 1
		inWord := func(cell int) bool { return p.Fields[cell]/wordBits == p.Fields[first]/wordBits }
		for cells < most && first+cells < len(p.Cells) && inWord(first+cells) {
			cells++
		}
		turn := Turn{Chunk: p.chunk(first, cells)}
		for range p.Words {
			turn.At = append(turn.At, t.reserve(len(t.Symmetries)<<turn.Bits))
		}
		p.Turns = append(p.Turns, turn)
		first += cells
	}
}

// WriteGuide fills in the guide, in the zeroed words of a table. Digits that no state has keep their zeros.
func (t *Table) WriteGuide(words []uint32) {
	for i := range t.Packed {
		p := &t.Packed[i]
		for _, rank := range p.Ranks {
			p.writeRank(words, rank)
		}
		for _, turn := range p.Turns {
			for number, m := range t.Symmetries {
				p.writeTurn(words, turn, number, m)
			}
		}
	}
	copy(words[t.ReductionAt:], t.reduction)
}

// digits gives those of a chunk's value, or nil if one of them is no digit.
func (p *Packed) digits(c Chunk, value int) []uint8 {
	digits := make([]uint8, c.cells)
	for cell := range digits {
		digits[cell] = uint8(value >> (cell * p.DigitBits) % (1 << p.DigitBits))
	}
	if int(slices.Max(digits)) >= len(p.ClassOf) {
		return nil
	}
	return digits
}

func (p *Packed) writeRank(words []uint32, rank Rank) {
	numbers := map[uint32]uint32{}
	for number, state := range rank.to {
		numbers[state.left] = uint32(number)
	}
	for value := range 1 << rank.Bits {
		digits := p.digits(rank.Chunk, value)
		for number, state := range rank.from {
			after, ok := p.takeAll(state, digits)
			if !ok {
				continue
			}
			place := number<<rank.Bits + value
			words[rank.At+place] = uint32(after.index) << rank.StateBits
			if rank.StatesAt > 0 {
				words[rank.StatesAt+place] = numbers[after.left]
			} else {
				words[rank.At+place] |= numbers[after.left]
			}
		}
	}
}

// takeAll reports false if there are no digits, or a class runs out of pieces.
func (p *Packed) takeAll(c cursor, digits []uint8) (cursor, bool) {
	for _, digit := range digits {
		c = p.take(c, digit)
		if c.left == noneLeft {
			return c, false
		}
	}
	return c, digits != nil
}

func (p *Packed) writeTurn(words []uint32, turn Turn, number int, m Map) {
	for value := range 1 << turn.Bits {
		for cell, digit := range p.digits(turn.Chunk, value) {
			image := m[p.First+turn.first+cell]
			bit := p.Fields[image.To-p.First]
			words[turn.At[bit/wordBits]+number<<turn.Bits+value] |= uint32(image.Digits[digit]) << (bit % wordBits)
		}
	}
}
