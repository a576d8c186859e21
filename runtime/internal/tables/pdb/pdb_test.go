package pdb

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// project makes the pieces outside a pattern one, untwisted, so that all their arrangements are one state.
func project(p *model.Puzzle, pattern *model.Pattern, s model.State) model.State {
	const other = 255
	s = slices.Clone(s)
	for cell, piece := range s[:p.Cells()] {
		if slices.Contains(pattern.Pieces, piece) {
			continue
		}
		if piece != model.Blank || !p.Guarded() {
			s[cell] = other
		}
		if p.Turns() > 1 {
			s[p.Cells()+cell] = 0
		}
	}
	return s
}

// price is what a move from a state adds to an entry.
func price(p *model.Puzzle, pattern *model.Pattern, o *model.Operator, s model.State) int {
	switch {
	case slices.Contains(pattern.Pieces, s[o.Payer()]):
		return p.Cost(o, s) / pattern.Scale
	case pattern.Additive:
		return 0
	}
	return o.Cost / pattern.Scale
}

// relaxed is the least cost from each index of a pattern, by relaxing moves on whole states until nothing changes.
func relaxed(p *model.Puzzle, pattern *model.Pattern) map[uint64]int {
	var reversals []model.Operator
	for _, o := range p.Operators {
		reversals = append(reversals, o.Inverse())
	}
	goal := project(p, pattern, p.Goal)
	costs := map[string]int{string(goal): 0}
	for queue := []model.State{goal}; len(queue) > 0; queue = queue[1:] {
		for i, back := range reversals {
			if !back.Applies(queue[0]) {
				continue
			}
			before := project(p, pattern, back.Apply(queue[0]))
			cost := costs[string(queue[0])] + price(p, pattern, &p.Operators[i], before)
			if known, seen := costs[string(before)]; !seen || cost < known {
				costs[string(before)] = cost
				queue = append(queue, before)
			}
		}
	}
	least := map[uint64]int{}
	for s, cost := range costs {
		index := pattern.Index(model.State(s), p.Cells())
		if known, seen := least[index]; !seen || cost < known {
			least[index] = cost
		}
	}
	return least
}

func build(t *testing.T, p *model.Puzzle, pattern *model.Pattern) []byte {
	t.Helper()
	var arena pages.Arena
	t.Cleanup(arena.Free)
	table := pages.Make[uint8](&arena, int(pattern.Bytes()))
	job := Job{Puzzle: p, Pattern: pattern, Threads: 3, Progress: func(float64) {}}
	testkit.Check(t, job.Build(t.Context(), table))
	return table
}

func checkEntries(t *testing.T, p *model.Puzzle, pattern model.Pattern) {
	t.Helper()
	table := build(t, p, &pattern)
	costs := relaxed(p, &pattern)
	for index := range pattern.Size {
		want, reached := costs[index]
		if !reached || want > pattern.Top() {
			want = pattern.Top()
		}
		if got := pattern.Read(table, index); got != want {
			const wrong = "pattern %v, additive %t: entry %d is %d, want %d"
			t.Fatalf(wrong, pattern.Pieces, pattern.Additive, index, got, want)
		}
	}
}

func TestSlidingTiles(t *testing.T) {
	for _, shape := range []string{"3x3", "2x4", "4x2"} {
		p := &testkit.Load(t, "tiles-"+shape).Puzzle
		for _, tiles := range [][]uint8{{4}, {5, 1, 3}, {2, 4, 6, 7}} {
			checkEntries(t, p, p.ExactPattern(tiles, true))
		}
	}
}

func TestPatternsThatListTheBlank(t *testing.T) {
	for _, shape := range []string{"2x4", "4x2", "3x3"} {
		d, err := testkit.Load(t, "tiles-"+shape).WithMetric("multi-tile")
		testkit.Check(t, err)
		p := &d.Puzzle
		// Without one of the long moves, another has no inverse.
		p.Operators = p.Operators[:len(p.Operators)-1]
		for _, pieces := range [][]uint8{{5, 1, 3, 0}, {2, 0, 6}, {7, 2, 4, 6, 0}, {3, 1, 7, 5, 2, 0}} {
			checkEntries(t, p, p.ExactPattern(pieces, false))
		}
	}
}

func TestRandomPuzzlesAtEveryWidthOfEntry(t *testing.T) {
	widths := map[int]int{}
	for seed := range uint64(90) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := testkit.RandomDescription(t, seed)
			p := &d.Puzzle
			p.Operators[0].Cost *= []int{1, 301, 9001}[seed/3%3]
			for _, h := range d.Heuristics {
				for _, pattern := range h.Patterns {
					if pattern.Size > 50_000 {
						continue
					}
					exact := p.ExactPattern(pattern.Pieces, pattern.Additive)
					widths[exact.EntryBytes()]++
					checkEntries(t, p, exact)
					checkEntries(t, p, p.Pattern(pattern.Pieces, pattern.Additive))
				}
			}
		})
	}
	if min(widths[1], widths[2], widths[4]) < 20 {
		t.Errorf("tables of each width: %v", widths)
	}
}

func TestFreeMovesThatOverflowTheListAreFoundByScanning(t *testing.T) {
	defer func(most int) { mostAgain = most }(mostAgain)
	mostAgain = 0
	p := &testkit.Load(t, "topspin-8-4").Puzzle
	checkEntries(t, p, p.ExactPattern([]uint8{2, 3, 5, 8}, true))
	p.Operators[0].Cost = 100
	checkEntries(t, p, p.ExactPattern([]uint8{2, 3, 5, 8}, true))
}

// dials has a dial of each number of orientations. One move turns them all, and another every second.
func dials(orientations ...int) (p *model.Puzzle, pieces []uint8) {
	p = &model.Puzzle{Width: len(orientations), Goal: make(model.State, 2*len(orientations))}
	p.Operators = []model.Operator{{Cost: 1, Guard: model.NoGuard}, {Cost: 2, Guard: model.NoGuard}}
	for cell, of := range orientations {
		p.Goal[cell] = uint8(cell)
		p.Kinds = append(p.Kinds, model.Kind{Cells: 1, Orientations: of})
		p.Operators[0].Twists = append(p.Operators[0].Twists, model.Twist{By: 1, Of: of})
		p.Operators[1].Twists = append(p.Operators[1].Twists, model.Twist{By: cell % 2, Of: of})
	}
	return p, p.Pieces()
}

func TestManyOrientationsTakeLittleMemory(t *testing.T) {
	for _, orientations := range [][]int{{64, 63, 61}, {3, 64, 2, 5, 2, 2, 3, 7}} {
		p, pieces := dials(orientations...)
		pattern := p.ExactPattern(pieces, false)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		build(t, p, &pattern)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 8<<20 {
			t.Errorf("%v: a table of %d bytes took %d to build", orientations, pattern.Bytes(), taken)
		}
		checkEntries(t, p, pattern)
	}
}
