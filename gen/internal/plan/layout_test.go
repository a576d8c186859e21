package plan

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
)

func TestLayoutsAtWordBoundaries(t *testing.T) {
	for _, c := range []struct {
		domain   string
		lastCell kernel.Field
		slack    kernel.Field
	}{
		// Eight cells of three bits leave the slack the eight that it wants.
		{"tiles-4x2", kernel.Field{Word: 0, Shift: 21, Bits: 3}, kernel.Field{Word: 0, Shift: 24, Bits: 8}},
		// The ninth cell of four bits starts a word.
		{"tiles-3x3", kernel.Field{Word: 1, Shift: 0, Bits: 4}, kernel.Field{Word: 1, Shift: 4, Bits: 28}},
		// Two words are full, so the slack goes in the blank's cell.
		{"tiles-4x4", kernel.Field{Word: 1, Shift: 28, Bits: 4}, kernel.Field{}},
		// Six cells of five bits fill a word but for two bits.
		{"tiles-5x5", kernel.Field{Word: 4, Shift: 0, Bits: 5}, kernel.Field{Word: 4, Shift: 5, Bits: 27}},
		// With full words and no blank, the slack needs a word of its own.
		{"pancake-16", kernel.Field{Word: 1, Shift: 28, Bits: 4}, kernel.Field{Word: 2, Shift: 0, Bits: 32}},
		// One more pancake widens every cell, and the seven bits left are too few.
		{"pancake-17", kernel.Field{Word: 2, Shift: 20, Bits: 5}, kernel.Field{Word: 3, Shift: 0, Bits: 32}},
	} {
		l := mustPlan(t, testkit.Load(t, c.domain), "").Layout
		if last := l.Cells[len(l.Cells)-1]; last != c.lastCell || l.Slack != c.slack {
			t.Errorf("%s: the last cell is %+v and the slack %+v", c.domain, last, l.Slack)
		}
	}
}

// fields lists all that a node holds.
func fields(p *Plan) []kernel.Field {
	l := &p.Layout
	all := slices.Concat(l.Cells, slices.Concat(l.Entries...), []kernel.Field{l.Slack})
	for _, word := range []int{l.History, l.Trail} {
		if word > 0 {
			all = append(all, kernel.Field{Word: word, Bits: wordBits})
		}
	}
	if p.forGPU {
		all = append(all, kernel.Field{Word: p.phaseWord, Bits: p.phaseBits()})
	}
	return all
}

func TestFieldsNeverOverlapAndNoWordIsIdle(t *testing.T) {
	forEachPlan(t, func(t *testing.T, p *Plan) {
		used := make([]uint32, p.Layout.Words)
		for _, f := range fields(p) {
			if f.Word >= len(used) || f.Shift+f.Bits > wordBits {
				t.Fatalf("%+v is outside the node's %d words", f, len(used))
			}
			if used[f.Word]&f.Mask() != 0 {
				t.Errorf("%+v overlaps another field", f)
			}
			used[f.Word] |= f.Mask()
		}
		if idle := slices.Index(used, 0); idle >= 0 {
			t.Errorf("word %d holds nothing", idle)
		}
	})
}

func TestTheGreatestSlackFitsItsField(t *testing.T) {
	forEachPlan(t, func(t *testing.T, p *Plan) {
		l := &p.Layout
		valueBits := l.Slack.Bits
		if valueBits == 0 {
			valueBits = l.Cells[0].Bits
		}
		if l.Evaluated || p.forGPU {
			valueBits-- // for the sign
		}
		if l.MaxSlack < 1 || l.MaxSlack>>valueBits != 0 {
			t.Errorf("the greatest slack is %d, in %d bits", l.MaxSlack, valueBits)
		}
	})
}

// Each of 150 cells slides to and from the first, so a pop as large as a grid's would have too many children.
func TestAStarGetsAPopThatFits(t *testing.T) {
	const cells = 150
	star := model.Puzzle{Name: "star", Width: cells, Goal: model.InOrder(cells, 0)}
	for cell := 1; cell < cells; cell++ {
		swap := [][]int{{0, cell}}
		star.Operators = append(star.Operators,
			model.Operator{Name: fmt.Sprint("out", cell), Cost: 1, Guard: 0, Cycles: swap},
			model.Operator{Name: fmt.Sprint("in", cell), Cost: 1, Guard: cell, Cycles: swap})
	}
	h := model.Heuristic{Name: "none", Cells: cells, Turns: 1, Sums: []model.Sum{{}}}
	p := newPlan(kernel.Kernel{Puzzle: star, Heuristic: h, Automaton: parentPruning(&star)}, 1, false)
	testkit.Check(t, p.sizeRuns(0))
	if p.LooksAhead() {
		t.Error("a slide would look at every other tile")
	}
}
