package model

import "slices"

// Heuristic is a lower bound on the cost of reaching the goal: the greatest of some sums.
type Heuristic struct {
	Name string
	// Cells and Turns are the puzzle's.
	Cells, Turns int
	Sums         []Sum
	// Patterns are the pattern databases that the sums look up.
	Patterns []Pattern
	// Tables holds each pattern's entries, once the runtime has loaded them.
	// Until then the patterns count as 0.
	Tables [][]byte
	// Joint, if set, is added to the greatest sum.
	Joint Joint
}

// Joint is a term that reads all of a heuristic's tables at once.
type Joint interface {
	// String says all that the term depends on, besides the puzzle and the patterns.
	String() string
	Cost(tables [][]byte, s State) int
	// From is as much of the term as a search from a start reads.
	From(tables [][]byte, start State) Joint
}

// Sum adds terms that together never count a move twice. Any may be absent.
type Sum struct {
	// View, if set, is a symmetry that the state goes through first.
	View *View
	// PieceCell[piece][cell*Turns+twist] is added for each piece where it lies.
	PieceCell [][]int
	Adjacent  *Adjacent
	// Lines add the linear conflicts of each.
	Lines []Line
	// Patterns are indexes into the heuristic's.
	Patterns []int
	// FractionBits is the binary places that the terms have. Their total is rounded up to a whole cost.
	FractionBits int
}

// Adjacent is a table over the contents of neighbouring cells. A cell's content
// is piece*Turns + twist.
type Adjacent struct {
	// Pairs[a][b] is added where a cell holds a and the next holds b.
	Pairs [][]int
	// Last[a] is added if the last cell holds a.
	Last []int
}

// Line is a row or column. Tiles that are in their home line but in the wrong
// order cannot pass each other there.
type Line struct {
	Cells []int
	// Home has the tile that belongs in each of the cells.
	Home []uint8
	// Detour is the cost of leaving the line and coming back.
	Detour int
}

// Estimate is the heuristic's value in s.
func (h *Heuristic) Estimate(s State) int {
	highest := 0
	for i := range h.Sums {
		sum := &h.Sums[i]
		highest = max(highest, h.total(sum, sum.Seen(s)))
	}
	if h.Joint != nil && h.Tables != nil {
		highest += h.Joint.Cost(h.Tables, s)
	}
	return highest
}

// total adds a sum's terms, for a state that has been through its view.
func (h *Heuristic) total(sum *Sum, s State) (total int) {
	if sum.PieceCell != nil {
		for cell := range h.Cells {
			total += sum.PieceCell[s[cell]][cell*h.Turns+s.Twist(cell, h.Cells)]
		}
	}
	if sum.Adjacent != nil {
		content := func(cell int) int { return int(s[cell])*h.Turns + s.Twist(cell, h.Cells) }
		for cell := range h.Cells - 1 {
			total += sum.Adjacent.Pairs[content(cell)][content(cell+1)]
		}
		total += sum.Adjacent.Last[content(h.Cells-1)]
	}
	for _, line := range sum.Lines {
		total += line.Detour * line.mustLeave(s)
	}
	for _, pattern := range sum.Patterns {
		total += h.Patterns[pattern].Scale * h.Entry(pattern, s)
	}
	return (total + 1<<sum.FractionBits - 1) >> sum.FractionBits
}

// Seen is s through the sum's view.
func (sum *Sum) Seen(s State) State {
	if sum.View == nil {
		return s
	}
	return sum.View.State(s)
}

// Entry looks a state up in one pattern database.
func (h *Heuristic) Entry(pattern int, s State) int {
	if h.Tables == nil {
		return 0
	}
	layout := &h.Patterns[pattern]
	if layout.Packing != nil {
		return layout.Packing.Entry(h.Tables[pattern], s)
	}
	return layout.Read(h.Tables[pattern], layout.Index(s, h.Cells))
}

// Entries counts those of all the heuristic's pattern databases.
func (h *Heuristic) Entries() (entries uint64) {
	for _, pattern := range h.Patterns {
		entries += pattern.Size
	}
	return entries
}

// Bytes is the size of those databases.
func (h *Heuristic) Bytes() (bytes uint64) {
	for i := range h.Patterns {
		bytes += h.Patterns[i].Bytes()
	}
	return bytes
}

// EntryBytes is the size of an entry. It follows from the puzzle's costs, so all have the same, unless they are packed.
func (h *Heuristic) EntryBytes() int {
	bytes := 1
	for i := range h.Patterns {
		bytes = max(bytes, h.Patterns[i].EntryBytes())
	}
	return bytes
}

// mustLeave is the fewest tiles that have to step out so that the rest are in order.
// Counting the pairs in conflict would overestimate: in 3 1 2 only the 3 leaves.
func (l *Line) mustLeave(s State) int {
	var homes, longestEndingAt []int
	longest := 0
	for _, cell := range l.Cells {
		home := slices.Index(l.Home, s[cell])
		if home < 0 || s[cell] == Blank {
			continue
		}
		length := 1
		for i, earlier := range homes {
			if earlier < home {
				length = max(length, longestEndingAt[i]+1)
			}
		}
		homes = append(homes, home)
		longestEndingAt = append(longestEndingAt, length)
		longest = max(longest, length)
	}
	return len(homes) - longest
}
