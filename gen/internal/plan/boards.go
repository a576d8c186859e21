package plan

import (
	"slices"

	"github.com/bpida/bpida/runtime/kernel"
)

const (
	// leastBoardWords is the narrowest node that is quicker to search as a board.
	leastBoardWords = 9
	// A board is copied in vectors of boardVector bytes, and tested in windows of windowBytes.
	boardVector, windowBytes, mostWindows = 32, 16, 4
	// A key has the cell that a slide takes the blank from, and above it the slide's slot.
	keyCellShift, keySlotShift = kernel.BoardSlackShift + kernel.BoardSlackBits, 30
	mostKeyCells, keySlots     = 1 << (keySlotShift - keyCellShift), 4
)

// BoardTable has the moves of a kernel that searches [kernel.Boards].
type BoardTable struct {
	// Bytes is the size of a board, and Room the records that a round needs on the stack.
	Bytes, Room int
	// Windows is how many a slide picks its tiles from.
	Windows int
	Slides  []BoardSlide
	// Goal has the byte of each cell, and Home is the blank's.
	Goal []uint8
	Home int
}

// boardPlanner has a test for each of the plan's tables of steps, and the byte of each tile.
type boardPlanner struct {
	*Plan
	tests []ByteTest
	codes []uint8
	home  int
}

// planBoards adds boards to the layout, if nodes are wide and the puzzle is near enough to a grid.
func (p *Plan) planBoards() {
	if !p.suitsBoards() {
		return
	}
	// The first code is the blank's.
	tiles := p.Codings[0].Pieces[1:]
	var sets []tileSet
	for _, steps := range p.Steps.Tables {
		sets = append(sets, tileSet(steps[1:][:len(tiles)]))
	}
	ranks, tests, ok := rankTiles(sets)
	if !ok {
		return
	}
	layout := &kernel.Boards{Codes: make([]uint8, 1+int(slices.Max(tiles)))}
	for i, tile := range tiles {
		layout.Codes[tile] = ranks[i]
	}
	layout.Bytes = roundUp(p.Puzzle.Cells(), boardVector)
	for _, phase := range p.Automaton.Phases {
		layout.Keys = append(layout.Keys, boardKey(p.Puzzle.Operators[phase.Operator].Guard, phase.Slot))
	}
	p.BoardTable = boardPlanner{p, tests, layout.Codes, p.Puzzle.Goal.BlankCell()}.table(layout)
	if p.BoardTable != nil {
		p.Layout.Boards = layout
		p.Layout.MaxSlack = min(p.Layout.MaxSlack, 1<<kernel.BoardSlackBits-1)
	}
}

func (p *Plan) suitsBoards() bool {
	puzzle := &p.Puzzle
	plain := puzzle.Targets == nil && puzzle.Distinct() && puzzle.Turns() == 1 && len(puzzle.Orbits()) == 1
	small := puzzle.Cells() <= mostKeyCells && p.Automaton.Slots <= keySlots
	wide := p.Layout.Words >= leastBoardWords && p.Layout.Trail == 0
	return !p.forGPU && p.LooksAhead() && plain && small && wide
}

func boardKey(cell, slot int) uint32 { return uint32(cell)<<keyCellShift | uint32(slot)<<keySlotShift }

// table is nil if some slide does not fit.
func (b boardPlanner) table(layout *kernel.Boards) *BoardTable {
	t := &BoardTable{Bytes: layout.Bytes, Room: kernel.BoardRoom, Home: b.home}
	for _, tile := range b.Puzzle.Goal {
		t.Goal = append(t.Goal, layout.Codes[tile])
	}
	for _, phase := range b.Automaton.Phases {
		slide, ok := b.slide(phase)
		if !ok || len(slide.Picks) > mostWindows {
			return nil
		}
		t.Slides = append(t.Slides, slide)
		t.Windows = max(t.Windows, len(slide.Picks))
	}
	for i := range t.Slides {
		t.Slides[i].padWindows(t.Windows)
	}
	return t
}
