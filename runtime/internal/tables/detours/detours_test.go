package detours_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/internal/tables/detours"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
	"github.com/bpida/bpida/runtime/kernel"
)

// placement has the blank's cell, and then each tile's.
type placement [1 + regions.MaxTiles]uint8

// slidesHome searches the puzzle's own operators, with the blank's cell in the state and other tiles moving free.
func slidesHome(p *model.Puzzle, tiles []uint8) map[placement]int {
	var goal placement
	for i, piece := range append([]uint8{model.Blank}, tiles...) {
		goal[i] = uint8(slices.Index(p.Goal, piece))
	}
	sites := p.Sites()
	slides := map[placement]int{}
	for depth, layer := 0, []placement{goal}; len(layer) > 0; depth++ {
		var next []placement
		for len(layer) > 0 {
			at := layer[len(layer)-1]
			layer = layer[:len(layer)-1]
			if _, known := slides[at]; known {
				continue
			}
			slides[at] = depth
			for _, operator := range sites[at[0]] {
				moved := at
				moved[0] = uint8(p.Operators[operator].Target())
				if tile := slices.Index(at[:1+len(tiles)], moved[0]); tile > 0 {
					moved[tile] = at[0]
					next = append(next, moved)
				} else {
					layer = append(layer, moved)
				}
			}
		}
		layer = next
	}
	return slides
}

func board(t *testing.T, name string) *model.Puzzle {
	t.Helper()
	d, err := domains.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return &d.Puzzle
}

func build(ctx context.Context, t *testing.T, table *regions.Table) ([]byte, error) {
	var arena pages.Arena
	t.Cleanup(arena.Free)
	content := pages.Make[uint8](&arena, int(table.Bytes()))
	return content, detours.Job{Table: table, Threads: 2, Progress: func(float64) {}}.Build(ctx, content)
}

func TestEveryEntryIsTheFewestDetours(t *testing.T) {
	cases := []struct {
		domain string
		tiles  []uint8
	}{
		{"tiles-2x2", []uint8{3}},
		{"tiles-3x3", []uint8{1, 3}},
		{"tiles-3x3", []uint8{5, 7, 8}},
		{"tiles-3x3", []uint8{2, 4, 5, 7, 8}},
		{"tiles-4x2", []uint8{1, 2, 3, 4, 5, 6, 7}},
		{"tiles-2x5", []uint8{4, 6, 7, 8, 9}},
		{"tiles-8x4", []uint8{24, 31}},
		{"tiles-4x3", []uint8{3, 7, 10, 11}},
		{"../../../../domains/examples/blocked-cell.toml", []uint8{1, 2, 3}},
	}
	for _, c := range cases {
		p := board(t, c.domain)
		slides := slidesHome(p, c.tiles)
		for _, bits := range []int{1, 2, 4} {
			name := fmt.Sprintf("%s %d %d", p.Name, c.tiles, bits)
			t.Run(name, func(t *testing.T) { checkEntries(t, p, c.tiles, bits, slides) })
		}
	}
}

// checkEntries goes through a heuristic, so a pattern that borrows the table of its image is checked too.
func checkEntries(t *testing.T, p *model.Puzzle, tiles []uint8, bits int, slides map[placement]int) {
	h := kernel.Partitions{Lists: [][][]uint8{{tiles}}, Bits: bits}.Heuristic(p)
	all := regions.PartitionsOf(&h)
	table, err := build(t.Context(), t, all.Tables[0])
	if err != nil {
		t.Fatal(err)
	}
	const other = model.MaxCells - 1
	for at, want := range slides {
		s := slices.Repeat(model.State{other}, p.Cells())
		s[at[0]] = model.Blank
		for i, tile := range tiles {
			s[at[1+i]] = tile
			want -= h.Sums[0].PieceCell[tile][at[1+i]]
		}
		want = min(want/2, all.Tables[0].Top())
		if got := all.Detours(0, [][]byte{table}, regions.PlacesIn(s)); got != want {
			t.Fatalf("%v has %d detours, want %d", s, got, want)
		}
	}
}

func TestACancelledBuildStops(t *testing.T) {
	h := kernel.Partitions{Lists: [][][]uint8{{{1, 2, 3}}}, Bits: 2}.Heuristic(board(t, "tiles-3x3"))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := build(ctx, t, regions.Of(&h.Patterns[0])); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
