package classdb

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

func build(t *testing.T, layout *classes.Table, threads int) []byte {
	t.Helper()
	var arena pages.Arena
	t.Cleanup(arena.Free)
	table := pages.Make[uint8](&arena, int(layout.Bytes()))
	testkit.Check(t, Job{Table: layout, Threads: threads}.Build(t.Context(), table))
	return table
}

// looks is what a pattern sees of a state, straight from its definition.
func looks(p *model.Puzzle, c model.Classes, s model.State) string {
	listed := slices.Concat(c.Oriented, c.Unoriented)
	var seen []byte
	for cell := range p.Cells() {
		class := slices.IndexFunc(listed, func(pieces []uint8) bool { return slices.Contains(pieces, s[cell]) })
		twist := 0
		if class >= 0 && class < len(c.Oriented) {
			twist = s.Twist(cell, p.Cells())
		}
		if int(s[cell]) < len(c.Offsets) {
			twist += c.Offsets[s[cell]]
		}
		seen = append(seen, byte(class), byte(twist%p.Orientations(cell)))
	}
	return string(seen)
}

// inMoves is the puzzle with every cost 1.
func inMoves(p model.Puzzle) *model.Puzzle {
	p.Operators = slices.Clone(p.Operators)
	for i := range p.Operators {
		p.Operators[i].Cost = 1
	}
	return &p
}

// checkEntries wants each state's entry to be the least distance of the states that look like it, as far as codes
// can say so, and all that the lookups prove to be no more than its own distance.
func checkEntries(t *testing.T, p *model.Puzzle, layout *classes.Table, table []byte, finished bool) {
	base := int(table[classes.BaseAt])
	plain := layout.Sides[0][0]
	nearest := map[string]int{}
	for distance, layer := range inMoves(*p).Layers() {
		for _, s := range layer {
			key := looks(p, layout.Classes, s)
			if _, known := nearest[key]; !known {
				nearest[key] = distance
			}
			want := min(nearest[key], base+layout.TopCode())
			got := layout.Read(table, &plain, s)
			if got > want || got < want && want > base && finished || got <= base != (want <= base) {
				t.Fatalf("%v has the entry %d, want %d; the base is %d", s, got, want, base)
			}
			if proven := layout.Entry(table, s); proven > distance {
				t.Fatalf("%v is %d moves away, and the lookups prove %d", s, distance, proven)
			}
		}
	}
}

func TestEveryEntryOfRandomPatterns(t *testing.T) {
	met := map[string]bool{}
	seeds := uint64(80)
	if testkit.Long() {
		seeds = 2000
	}
	for seed := range seeds {
		d, _ := testkit.SymmetricDescription(t, seed)
		layout := classes.Of(&d.Heuristics[0].Patterns[0])
		threads := 1 + 2*int(seed%2)
		table := build(t, layout, threads)
		t.Run(fmt.Sprint(seed), func(t *testing.T) { checkEntries(t, &d.Puzzle, layout, table, true) })
		met[fmt.Sprint("reduced ", layout.Reduced(), " with twists ", layout.Twists > 1)] = true
		met[fmt.Sprint("locked ", layout.Count >= rowsToLock*uint64(threads))] = true
		met[fmt.Sprint("terms kept ", worthKeeping(layout))] = true
		met[fmt.Sprint("base ", table[classes.BaseAt] > 0)] = true
	}
	if len(met) != 10 {
		t.Errorf("the seeds meet only these cases: %v", met)
	}
}

func TestATableThatIsLeftUnfinished(t *testing.T) {
	defer func(before float64) { cheapWork = before }(cheapWork)
	d := testkit.Load(t, "topspin-8-4")
	pattern, err := classes.Pattern(&d.Puzzle, model.Classes{Oriented: [][]uint8{{1}, {2}, {3}, {4}, {5, 6}}, Bits: 4})
	testkit.Check(t, err)
	layout := classes.Of(&pattern)
	finished := build(t, layout, 2)
	cheapWork = 0
	unfinished := build(t, layout, 2)
	if slices.Equal(finished, unfinished) {
		t.Error("the table was finished")
	}
	checkEntries(t, &d.Puzzle, layout, unfinished, false)
}

func TestPublishedDistancesOfThePocketCube(t *testing.T) {
	p := &testkit.Load(t, "cube2").Puzzle
	pattern, err := classes.Pattern(p, model.Classes{Oriented: slices.Collect(slices.Chunk(p.Pieces(), 1)), Bits: 4})
	testkit.Check(t, err)
	layout := classes.Of(&pattern)
	table := build(t, layout, 2)
	counts := make([]int, 16)
	for _, pair := range table[layout.EntriesAt:] {
		counts[pair%16]++
		counts[pair/16]++
	}
	want := []int{1, 9, 54, 321, 1847, 9992, 50136, 227536, 870072, 1887748, 623800, 2644}
	if !slices.Equal(counts[:len(want)], want) {
		t.Errorf("%v states at each distance, want %v", counts, want)
	}
}

func TestSymmetriesChangeNoEntryOfACubesTable(t *testing.T) {
	d := testkit.CubeClasses(t)
	stated := classes.Of(&d.Heuristics[0].Patterns[0]).Classes
	stated.Bits = 4
	reduced, err := classes.Pattern(&d.Puzzle, stated)
	testkit.Check(t, err)
	stated.Views = 0
	plain, err := classes.Pattern(&d.Puzzle, stated)
	testkit.Check(t, err)
	a, b := classes.Of(&reduced), classes.Of(&plain)
	// Kociemba counts 168 classes of the corners' twists.
	if a.Count != 168 || b.Count != 2187 {
		t.Fatalf("%d and %d rows", a.Count, b.Count)
	}
	first, second := build(t, a, 2), build(t, b, 2)
	random := rand.New(rand.NewPCG(1, 0))
	s := d.Puzzle.Goal
	for range 20_000 {
		s = d.Puzzle.Walk(s, 1, random)
		if a.Read(first, &a.Sides[0][0], s) != b.Read(second, &b.Sides[0][0], s) {
			t.Fatalf("%v has two entries", s)
		}
	}
}

func TestProgressAndCancelling(t *testing.T) {
	layout := classes.Of(&testkit.CubeClasses(t).Heuristics[0].Patterns[0])
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last float64
	job := Job{Table: layout, Threads: 1, Progress: func(done float64) {
		last = done
		if done > 0.5 {
			cancel()
		}
	}}
	var arena pages.Arena
	defer arena.Free()
	err := job.Build(ctx, pages.Make[uint8](&arena, int(layout.Bytes())))
	if !errors.Is(err, context.Canceled) || last >= 1 {
		t.Errorf("%v at %v", err, last)
	}
}

// With 24 symmetries, all first moves of this pattern share one entry, so its first level does not grow.
func TestTheCodesReachTheBulkHoweverTheFirstLevelsGrow(t *testing.T) {
	p := &testkit.Load(t, "cube3").Puzzle
	tetradAndSlices := model.Classes{
		Unoriented: [][]uint8{{2, 4, 5, 7}, {9, 11, 13, 15}, {10, 12, 14, 16}},
		Bits:       2,
		Views:      1,
	}
	pattern, err := classes.Pattern(p, tetradAndSlices)
	testkit.Check(t, err)
	layout := classes.Of(&pattern)
	table := build(t, layout, 2)
	random := rand.New(rand.NewPCG(1, 0))
	base := int(table[classes.BaseAt])
	var codes [4]int
	for range 500 {
		codes[max(layout.Read(table, &layout.Sides[0][0], p.Walk(p.Goal, 50, random))-base, 0)]++
	}
	if codes[0] > 100 || codes[3] > 470 {
		t.Errorf("with the base %d, random states have the codes so often: %v", base, codes)
	}
}

func TestViewsThatLeaveNoMoveOpenAddOneAndNoMore(t *testing.T) {
	d := testkit.RingClasses(t)
	layout := classes.Of(&d.Heuristics[0].Patterns[0])
	table := build(t, layout, 1)
	checkEntries(t, &d.Puzzle, layout, table, true)
	raised := 0
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		s := d.Puzzle.Walk(d.Puzzle.Goal, 20, random)
		greatest := 0
		for _, lookup := range slices.Concat(layout.Sides...) {
			greatest = max(greatest, layout.Read(table, &lookup, s))
		}
		raised += layout.Entry(table, s) - greatest
	}
	if raised == 0 {
		t.Error("no estimate was raised")
	}
}
