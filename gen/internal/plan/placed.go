package plan

import (
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	// A node is read and written a quad of words at a time.
	quadWords = 4
	// Larger nodes would not stay in registers.
	mostPlacedWords = 32
	// A lane makes two children a round if they take no more words than this.
	mostWordsInFlight = 40
	// A seat names a child that is to be made, by its parent's lane and its slide.
	seatBytes  = 2
	mostSlides = 1 << (8 * seatBytes) / warpLanes
)

// Placed is the form of a sliding puzzle's node where each sum of the heuristic is a partition of the tiles into
// patterns. In place of cells, the node has a word for each pattern of each view, with the places of its tiles.
// A slide changes one field of one word in a view, and that word gives the index of the one entry that changes.
//
// A view is a sum, and a place is a cell's number among those that the blank visits, as the view sees it.
type Placed struct {
	Views []PlacedView
	// Patterns is the most that a view has, and Tiles the most that a pattern has.
	Patterns, Tiles int
	// PlaceBits is the width of a place. If Spare is set, its highest bit is always 0.
	PlaceBits int
	Spare     bool
	// EntryWords hold a view's entries. Those of all views follow the places.
	EntryWords int
	// History has no bits if there is no pruning automaton.
	Phase, Path, Slack, History kernel.Field
	// Turns is the children that a lane makes in a round.
	Turns int
	// Slides describe the children of each phase.
	Slides PlacedSlides
	// Weights is by a tile's number. It is nil if tiles have none.
	Weights []uint32

	gpu *GPU
	// cells are those that the blank visits.
	cells []int
}

// newPlaced also fills in what the runtime needs to know of the form. It gives nil where the form does not apply.
func newPlaced(g *GPU, s *kernel.Sharing) *Placed {
	p := &Placed{gpu: g, cells: g.partitionedCells()}
	if p.cells == nil || len(g.Automaton.Phases)*g.Children > mostSlides {
		return nil
	}
	p.measurePatterns()
	if p.Tiles*p.PlaceBits > wordBits {
		return nil
	}
	words := p.layOutNode(s.MoveBits)
	if words > mostPlacedWords {
		return nil
	}
	p.Turns = 1
	if g.Pop >= warpLanes && 2*words <= mostWordsInFlight {
		p.Turns = 2
	}
	for i := range g.Heuristic.Sums {
		p.Views = append(p.Views, p.view(i))
	}
	p.Weights = p.weights()
	p.Slides = p.slides(s.MoveBits)
	if g.Children > warpLanes*p.Turns || p.SharedBytes() > g.SharedTables {
		return nil
	}

	s.Words = words
	s.MaxSlack = min(maxSlack(p.Slack.Bits), g.Layout.MaxSlack)
	s.PathWords = 1
	s.PathMoves = (p.Path.Bits - 1) / s.MoveBits
	return p
}

// partitionedCells gives the cells that the blank visits, if every sum is a partition of the tiles in them.
func (p *Plan) partitionedCells() (cells []int) {
	if !p.sliding || p.Puzzle.Loose() {
		return nil
	}
	for _, sum := range p.Heuristic.Sums {
		if sum.Patterns == nil || sum.PieceCell != nil || sum.Adjacent != nil || sum.Lines != nil {
			return nil
		}
		pieces := []uint8{model.Blank}
		for _, table := range sum.Patterns {
			pattern := &p.Heuristic.Patterns[table]
			if !p.placesTiles(pattern) {
				return nil
			}
			pieces = append(pieces, pattern.Pieces...)
			cells = pattern.Parts[0].Cells
		}
		slices.Sort(pieces)
		if len(pieces) != len(cells) || !slices.Equal(pieces, p.Codings[cells[0]].Pieces) {
			return nil
		}
	}
	elsewhere := func(o model.Operator) bool { return !slices.Contains(cells, o.Guard) }
	if slices.ContainsFunc(p.Puzzle.Operators, elsewhere) {
		return nil
	}
	return cells
}

func (p *Placed) measurePatterns() {
	h := &p.gpu.Heuristic
	for _, sum := range h.Sums {
		p.Patterns = max(p.Patterns, len(sum.Patterns))
		for _, table := range sum.Patterns {
			p.Tiles = max(p.Tiles, len(h.Patterns[table].Pieces))
		}
	}
	p.PlaceBits = bits.Len(uint(len(p.cells) - 1))
	p.Spare = p.Tiles*(p.PlaceBits+1) <= wordBits
	if p.Spare {
		p.PlaceBits++
	}
	p.EntryWords = roundUp(p.Patterns*p.gpu.EntryBits(), wordBits) / wordBits
}

// layOutNode places what follows the entries, and gives the words of a node.
func (p *Placed) layOutNode(moveBits int) (words int) {
	g := p.gpu
	words = len(g.Heuristic.Sums) * (p.Patterns + p.EntryWords)
	wholeWord := func() kernel.Field {
		words++
		return kernel.Field{Word: words - 1, Bits: wordBits}
	}
	if g.Layout.History > 0 {
		p.History = wholeWord()
	}
	p.Phase = kernel.Field{Word: wholeWord().Word, Bits: g.Phase.Bits}
	free := kernel.Field{Word: p.Phase.Word, Shift: p.Phase.Bits, Bits: wordBits - p.Phase.Bits}
	slackBits := p.slackBits()
	pathBits := free.Bits - slackBits
	hasSpareWord := words%quadWords != 0
	switch {
	case pathBits > leastPathMoves*moveBits && !hasSpareWord:
		p.Path = kernel.Field{Word: free.Word, Shift: free.Shift, Bits: pathBits}
		p.Slack = kernel.Field{Word: free.Word, Shift: wordBits - slackBits, Bits: slackBits}
	case slackBits <= free.Bits:
		p.Path = wholeWord()
		p.Slack = free
	default:
		p.Path = wholeWord()
		p.Slack = wholeWord()
	}
	return roundUp(words, quadWords)
}

// slackBits hold twice the highest estimate that the entries can give. The host expands any node with more.
func (p *Placed) slackBits() int {
	highest := 0
	for _, pattern := range p.gpu.Heuristic.Patterns {
		highest = max(highest, pattern.Top()*pattern.Scale)
	}
	return min(bits.Len64(2*uint64(p.Patterns)*uint64(highest)), mostSlackBits)
}

// Places counts the cells that the blank visits.
func (p *Placed) Places() int { return len(p.cells) }

// CellBits gives, for each place of the first view, the first bit of its cell in a node of the GPU's layout.
func (p *Placed) CellBits() []int {
	firstBits := make([]int, len(p.cells))
	for _, cell := range p.cells {
		f := p.gpu.Layout.Cells[cell]
		firstBits[p.place(0, cell)] = wordBits*f.Word + f.Shift
	}
	return firstBits
}

// FixedCells is the words of a board with nothing in them but the cells that the blank does not visit.
func (p *Placed) FixedCells() []uint32 {
	words := make([]uint32, p.gpu.BoardWords())
	for cell, f := range p.gpu.Layout.Cells {
		if !slices.Contains(p.cells, cell) {
			words[f.Word] |= p.gpu.goalCode(cell) << f.Shift
		}
	}
	return words
}
