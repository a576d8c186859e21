package regions

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Partitions is what the tables add to the distances of the tiles: the greatest of some sums of detours.
type Partitions struct {
	// Tables go with the heuristic's patterns. None has more tiles than the first.
	Tables []*Table
	// Terms are the distinct patterns.
	Terms []Term
	// Sums list terms that have no tile in common.
	Sums [][]int
	// Read is how many of the sums a search reads. If that is not all, its start decides which.
	Read int
	// SlideCost is what every slide costs.
	SlideCost int

	// homes go by tile.
	homes [model.MaxCells]uint8
}

// Term is a pattern, and how it reads a table that may have been built for its image on a turned board.
type Term struct {
	Homes Set
	Table int
	// Tiles stand for those of the table, in order, and Turn has what each cell becomes.
	Tiles []uint8
	Turn  []int
}

// PartitionsOf gives a heuristic's partitions, or nil if it is of another kind.
func PartitionsOf(h *model.Heuristic) *Partitions {
	partitions, _ := h.Joint.(*Partitions)
	return partitions
}

// PatternError blames one pattern of one partition.
type PatternError struct {
	Partition, Pattern int
	Message            string
}

func (e *PatternError) Error() string { return e.Message }

// Heuristic adds to the tiles' distances the detours of whichever partition shows most. A partition is patterns
// that have no tile in common. That makes it admissible: each slide moves one tile, so one pattern at most counts it.
// A search reads so many of the partitions, at most [MostChosen], or with 0 all of them.
func Heuristic(p *model.Puzzle, name string, partitions [][][]uint8, bits, read int) (model.Heuristic, error) {
	h := model.Heuristic{Name: name, Cells: p.Cells(), Turns: 1}
	board, err := NewBoard(p)
	if err != nil {
		return h, err
	}
	all := &Partitions{SlideCost: p.Operators[0].Cost}
	for number, partition := range partitions {
		if err := all.addSum(p, board, partition); err != nil {
			err.Partition = number
			return h, err
		}
	}
	all.addTables(p, board, bits)
	all.Read = min(cmp.Or(read, len(all.Sums)), len(all.Sums))
	for cell, tile := range p.Goal {
		all.homes[tile] = uint8(cell)
	}
	for _, t := range all.Tables {
		pattern := model.Pattern{Pieces: t.Pieces, Additive: true, Scale: 2 * all.SlideCost, Twists: 1}
		pattern.Size = t.Entries()
		pattern.Packing = t
		h.Patterns = append(h.Patterns, pattern)
	}
	h.Sums = []model.Sum{{PieceCell: p.PieceDistances()}}
	h.Joint = all
	return h, nil
}

// addSum takes in a partition and its patterns, unless they are known.
func (all *Partitions) addSum(p *model.Puzzle, board *Board, partition [][]uint8) *PatternError {
	var sum []int
	var counted Set
	for number, tiles := range partition {
		homes, fault := board.homesOf(p, tiles, counted)
		if fault != "" {
			return &PatternError{Pattern: number, Message: fault}
		}
		counted |= homes
		term := slices.IndexFunc(all.Terms, func(known Term) bool { return known.Homes == homes })
		if term < 0 {
			term = len(all.Terms)
			all.Terms = append(all.Terms, Term{Homes: homes})
		}
		sum = append(sum, term)
	}
	slices.Sort(sum)
	if !slices.ContainsFunc(all.Sums, func(known []int) bool { return slices.Equal(known, sum) }) {
		all.Sums = append(all.Sums, sum)
	}
	return nil
}

// homesOf gives the homes of a pattern's tiles, or says why it cannot stand beside those that are counted.
func (b *Board) homesOf(p *model.Puzzle, tiles []uint8, counted Set) (homes Set, fault string) {
	for _, tile := range tiles {
		home := slices.Index(p.Goal, tile)
		if home < 0 || tile == model.Blank || !b.Open.Has(home) {
			return 0, fmt.Sprintf("piece %d is not a tile that can slide", tile)
		}
		if (counted | homes).Has(home) {
			const twice = "the moves of piece %d would be counted twice: " +
				"the heuristic could overestimate, and answers would not be optimal"
			return 0, fmt.Sprintf(twice, tile)
		}
		homes |= SetOf(home)
	}
	if most := b.MostTiles(); len(tiles) < 1 || len(tiles) > most {
		return 0, fmt.Sprintf("a pattern on this board has from 1 to %d tiles, not %d", most, len(tiles))
	}
	return homes, ""
}

// addTables gives each term its table. The largest come first, and so are built while memory is emptiest.
func (all *Partitions) addTables(p *model.Puzzle, board *Board, bits int) {
	var standards []Set
	for _, term := range all.Terms {
		if standard, _ := board.Standard(term.Homes); !slices.Contains(standards, standard) {
			standards = append(standards, standard)
		}
	}
	slices.SortStableFunc(standards, func(a, b Set) int { return cmp.Compare(b.Len(), a.Len()) })
	for _, homes := range standards {
		t := &Table{Layout: NewLayout(board, homes.Len(), bits), Homes: slices.Collect(homes.All())}
		for _, home := range t.Homes {
			t.Pieces = append(t.Pieces, p.Goal[home])
		}
		all.Tables = append(all.Tables, t)
	}
	for i := range all.Terms {
		term := &all.Terms[i]
		standard, turn := board.Standard(term.Homes)
		term.Table = slices.Index(standards, standard)
		term.Turn = turn
		for home := range standard.All() {
			term.Tiles = append(term.Tiles, p.Goal[slices.Index(turn, home)])
		}
	}
}

// Lists gives the tiles of each pattern of each partition. From those, [Heuristic] makes the same again.
func (all *Partitions) Lists() (partitions [][][]uint8) {
	for _, sum := range all.Sums {
		var patterns [][]uint8
		for _, term := range sum {
			patterns = append(patterns, slices.Sorted(slices.Values(all.Terms[term].Tiles)))
		}
		partitions = append(partitions, patterns)
	}
	return partitions
}

func (all *Partitions) String() string { return fmt.Sprint(all.Read, " of partitions ", all.Lists()) }
