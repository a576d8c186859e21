package plan

import (
	"math"
	"slices"

	"github.com/bpida/bpida/runtime/kernel"
)

// mostSpeltWords is the widest node that gets code for each slide. For a wider one, a single loop that reads a table
// is nearly as fast, and compiles in a fraction of the time.
const mostSpeltWords = 6

// SlideTable has the moves of a block that looks ahead, as a table.
type SlideTable struct {
	// ByPhase has the slide that enters each phase.
	ByPhase []TabledSlide
	// Slack is the layout's.
	Slack kernel.Field
	// TileMask covers a code. Each tile has so many StepWords, and each slide MostOnward tiles in its Next.
	TileMask, StepWords, MostOnward int
}

// TabledSlide is one move. Its child has Onward children, which slide the first tiles of Next.
type TabledSlide struct {
	Hole   kernel.Field
	Own    SlidingTile
	Next   []SlidingTile
	Onward int
}

// SlidingTile is where a parent has a tile, and its step for each code as bits, from the top of the first word on.
type SlidingTile struct {
	kernel.Field
	Steps []uint32
}

// Spells reports whether a block has code for an operator, and does not read it from a table.
func (p *Plan) Spells(operator int) bool {
	return p.SlideTable == nil && p.MoveTable == nil || p.Moves[operator].TestsGoal
}

func (p *Plan) newSlideTable() *SlideTable {
	if p.forGPU || !p.LooksAhead() || p.Layout.Words <= mostSpeltWords {
		return nil
	}
	all := &SlideTable{Slack: p.Layout.Slack, MostOnward: max(p.Automaton.Branching(), 1)}
	for _, phase := range p.Automaton.Phases {
		o := &p.Puzzle.Operators[phase.Operator]
		s := TabledSlide{Hole: p.Layout.Cells[o.Guard], Own: p.slidingTile(phase.Operator, o.Target())}
		s.Next = p.onwardTiles(phase.Operator)
		s.Onward = len(s.Next)
		all.TileMask = 1<<s.Own.Bits - 1
		all.StepWords = len(s.Own.Steps)
		alwaysAway := SlidingTile{s.Own.Field, slices.Repeat([]uint32{math.MaxUint32}, all.StepWords)}
		for len(s.Next) < all.MostOnward {
			s.Next = append(s.Next, alwaysAway)
		}
		all.ByPhase = append(all.ByPhase, s)
	}
	return all
}

func (p *Plan) onwardTiles(operator int) (tiles []SlidingTile) {
	for next, cell := range p.onward(operator) {
		tiles = append(tiles, p.slidingTile(next, cell))
	}
	return tiles
}

func (p *Plan) slidingTile(operator, cell int) SlidingTile {
	return SlidingTile{p.Layout.Cells[cell], stepBits(p.tileSteps(operator))}
}
