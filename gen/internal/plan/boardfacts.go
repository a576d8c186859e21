package plan

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// The facts of a board are the bits of a word. Those below onwardFacts are tested, and the key comes last.
const (
	// Most facts come in groups, with a bit for each child.
	boardChildren = 3
	// aheadFacts has three groups: the steps of the child's own children. stepFacts has the child's step.
	aheadFacts, stepFacts = 0, 9
	// All of the goalFacts hold if a child is the goal, and seldom otherwise.
	goalFacts, goalFactCount = 12, 4
	// onwardFacts has two groups: the bits of how many children the child has, which is 0 if there is no such child.
	onwardFacts = 16

	// noPick makes a window give 0.
	noPick = 0x80
)

// BoardSlide is how to make a board of one phase, and find out its facts.
type BoardSlide struct {
	// The blank goes From one cell To another, by the slide in some Slot.
	From, To, Slot int
	// The windows follow one another from the cell First on. Picks has the byte that each gives to each test.
	First             int
	Picks             [][]uint8
	Masks, Thresholds []uint8
	// Facts are those that need no test, with the key of the first child. A bit among the tested ones inverts its test.
	Facts uint32
	// Ending is the child that has the blank at home, if there is one.
	Ending int
}

// tileTest is a test of the tile in a cell, for one fact.
type tileTest struct {
	ByteTest
	cell, fact int
}

// slide reports false if a child has no children, or if a tile to test is not where the board's parent has it.
func (b boardPlanner) slide(phase kernel.Phase) (s BoardSlide, ok bool) {
	o := b.slideInto(phase)
	s = BoardSlide{From: o.Guard, To: o.Target(), Slot: phase.Slot}
	first := b.firstSlot(phase)
	// Where a child has fewer children than it could, the missing ones count as steps of 1.
	s.Facts = boardKey(s.To, first) | (1<<stepFacts - 1)
	var tests []tileTest
	mayEnd := false
	for _, next := range phase.Next {
		child := b.Automaton.Phases[next]
		place := (child.Slot - first + keySlots) % keySlots
		if len(child.Next) == 0 {
			return s, false
		}
		s.Facts |= onwardBits(len(child.Next)) << place
		tests = append(tests, b.stepTest(child, stepFacts+place))
		for i, further := range child.Next {
			tests = append(tests, b.stepTest(b.Automaton.Phases[further], aheadFacts+i*boardChildren+place))
		}
		if b.slideInto(child).Target() == b.home {
			mayEnd = true
			s.Ending = place
		}
	}
	if mayEnd {
		s.Facts |= (1<<goalFactCount - 1) << goalFacts
		tests = append(tests, b.goalTests(tests, s.To)...)
	}
	s.addTests(tests)
	hasMoved := func(t tileTest) bool { return t.cell == s.From || t.cell == s.To }
	return s, !slices.ContainsFunc(tests, hasMoved)
}

func onwardBits(count int) uint32 {
	low, high := count%2, count/2
	return uint32(low|high<<boardChildren) << onwardFacts
}

func (b boardPlanner) slideInto(phase kernel.Phase) *model.Operator {
	return &b.Puzzle.Operators[phase.Operator]
}

// firstSlot comes after a slot that may not follow a phase, so that those that may are in a row, round the end.
func (b boardPlanner) firstSlot(phase kernel.Phase) int {
	var follows [keySlots]bool
	for _, next := range phase.Next {
		follows[b.Automaton.Phases[next].Slot] = true
	}
	return (slices.Index(follows[:], false) + 1) % keySlots
}

// stepTest tells the step of the slide into a phase.
func (b boardPlanner) stepTest(phase kernel.Phase, fact int) tileTest {
	return tileTest{b.tests[b.Steps.TableOf[phase.Operator]], b.slideInto(phase).Target(), fact}
}

// goalTests are those that the fewest tiles pass, of all that the goal's parent passes in the cells of some others.
func (b boardPlanner) goalTests(others []tileTest, blank int) (tests []tileTest) {
	for _, other := range others {
		tile := b.Puzzle.Goal[other.cell]
		if other.cell == b.home {
			tile = b.Puzzle.Goal[blank]
		}
		for _, test := range b.tests {
			if !test.passes(b.codes[tile]) {
				test.Inverted = !test.Inverted
			}
			tests = append(tests, tileTest{ByteTest: test, cell: other.cell})
		}
	}
	slices.SortStableFunc(tests, func(x, y tileTest) int { return b.passing(x.ByteTest) - b.passing(y.ByteTest) })
	var chosen []tileTest
	for _, test := range tests {
		alike := func(other tileTest) bool { return other.cell == test.cell && other.Mask == test.Mask }
		if len(chosen) < goalFactCount && !slices.ContainsFunc(chosen, alike) {
			test.fact = goalFacts + len(chosen)
			chosen = append(chosen, test)
		}
	}
	return chosen
}

func (b boardPlanner) passing(test ByteTest) (tiles int) {
	for _, code := range b.codes {
		if test.passes(code) {
			tiles++
		}
	}
	return tiles
}

func (s *BoardSlide) addTests(tests []tileTest) {
	s.Masks = make([]uint8, windowBytes)
	s.Thresholds = make([]uint8, windowBytes)
	s.First = s.To
	for _, test := range tests {
		s.First = min(s.First, test.cell)
	}
	for _, test := range tests {
		s.Masks[test.fact] = test.Mask
		s.Thresholds[test.fact] = test.Threshold
		s.Facts &^= 1 << test.fact
		if test.Inverted {
			s.Facts |= 1 << test.fact
		}
		window := (test.cell - s.First) / windowBytes
		s.padWindows(window + 1)
		s.Picks[window][test.fact] = uint8((test.cell - s.First) % windowBytes)
	}
}

func (s *BoardSlide) padWindows(count int) {
	for len(s.Picks) < count {
		s.Picks = append(s.Picks, slices.Repeat([]uint8{noPick}, windowBytes))
	}
}
