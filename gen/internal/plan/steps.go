package plan

import (
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Steps says by how much each move raises f, given the tile that it slides.
type Steps struct {
	// Unit divides every step, and the tables count in it.
	Unit int
	// Tables are the distinct tables, by tile. Each has an entry for every value of
	// a tile's bits, since idle lanes look up whatever they hold. The blank's is 0.
	Tables [][]int
	// TableOf is the table of each operator.
	TableOf []int
	// Least and Most are the range of all entries.
	Least, Most int
}

// pieceBits is the width of a cell's field.
func pieceBits(cells int) int { return bits.Len(uint(cells - 1)) }

func newSteps(p *model.Puzzle, h *model.Heuristic) Steps {
	var s Steps
	for _, o := range p.Operators {
		table := make([]int, 1<<pieceBits(p.Cells()))
		for tile := 1; tile < p.Cells(); tile++ {
			table[tile] = o.Cost + h.PieceCell[tile][o.Guard] - h.PieceCell[tile][o.Target()]
			s.Unit = gcd(s.Unit, table[tile])
		}
		known := slices.IndexFunc(s.Tables, func(t []int) bool { return slices.Equal(t, table) })
		if known < 0 {
			known, s.Tables = len(s.Tables), append(s.Tables, table)
		}
		s.TableOf = append(s.TableOf, known)
	}
	// A move and its undoing raise f by their costs together, so the unit is not 0.
	for _, table := range s.Tables {
		for tile := range table {
			table[tile] /= s.Unit
			s.Least, s.Most = min(s.Least, table[tile]), max(s.Most, table[tile])
		}
	}
	return s
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Entries is the length of each table.
func (s Steps) Entries() int { return len(s.Tables[0]) }

// FitBytes reports whether every entry is from 0 to 255.
func (s Steps) FitBytes() bool { return s.Least >= 0 && s.Most <= 255 }

// FitBits reports whether every entry is 0 or 1.
func (s Steps) FitBits() bool { return s.Least >= 0 && s.Most <= 1 }

// BitSets gives tables that fit bits as sets of tiles, 32 to a word.
func (s Steps) BitSets() [][]uint32 {
	sets := make([][]uint32, len(s.Tables))
	for i, table := range s.Tables {
		sets[i] = make([]uint32, (len(table)+31)/32)
		for tile, step := range table {
			sets[i][tile/32] |= uint32(step) << (tile % 32)
		}
	}
	return sets
}
