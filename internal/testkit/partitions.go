package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
)

// RandomPartitions is a sliding board with a random goal, and a heuristic "parts" of random partitions whose
// entries have so many bits. With a hole, one of its cells is blocked.
func RandomPartitions(t testing.TB, seed uint64, width, height, bits int, hole bool) *domains.Description {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 16))
	cells := width * height
	goal := random.Perm(cells)
	blocked := -1
	if hole {
		// Without a corner, or the middle of three rows, every other cell can still be reached.
		blocked = []int{0, cells - 1, height / 3 * (width + 1)}[random.IntN(3)]
		if goal[blocked] == 0 {
			other := (blocked + 1) % cells
			goal[blocked], goal[other] = goal[other], goal[blocked]
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, "version = 1\nname = \"parts\"\ncells = %d\nwidth = %d\ngoal = %s\n", cells, width, list(goal))
	writeSlides(&text, width, height, blocked, []int{1, 1, 3}[random.IntN(3)])

	var tiles []int
	for cell, tile := range goal {
		if tile != 0 && cell != blocked {
			tiles = append(tiles, tile)
		}
	}
	text.WriteString("[[heuristics]]\nname = \"parts\"\nkind = \"partitions\"\npartitions = [\n")
	for range 1 + random.IntN(12) {
		fmt.Fprintf(&text, "%s,\n", strings.ReplaceAll(fmt.Sprint(somePartition(random, tiles)), " ", ", "))
	}
	fmt.Fprintf(&text, "]\nbits = %d\nread = %d\nsymmetric = %t\n", bits, 1+random.IntN(4), random.IntN(2) == 0)
	return Parse(t, text.String())
}

func writeSlides(text *strings.Builder, width, height, blocked, cost int) {
	for name, way := range [][2]int{{0, -1}, {-1, 0}, {1, 0}, {0, 1}} {
		fmt.Fprintf(text, "[[operators]]\nname = \"%c\"\ncost = %d\nslides = [", "ULRD"[name], cost)
		for cell := range width * height {
			x, y := cell%width+way[0], cell/width+way[1]
			inside := x >= 0 && x < width && y >= 0 && y < height
			if to := y*width + x; inside && cell != blocked && to != blocked {
				fmt.Fprintf(text, "[%d, %d], ", cell, to)
			}
		}
		text.WriteString("]\n")
	}
}

// somePartition may leave tiles out. Its patterns are small enough to build at once.
func somePartition(random *rand.Rand, tiles []int) (patterns [][]int) {
	most := 3
	if len(tiles) < 10 {
		most = 6
	}
	tiles = slices.Clone(tiles)
	random.Shuffle(len(tiles), func(i, j int) { tiles[i], tiles[j] = tiles[j], tiles[i] })
	for len(tiles) > 0 && (patterns == nil || random.IntN(8) > 0) {
		size := min(1+random.IntN(most), len(tiles))
		patterns = append(patterns, tiles[:size])
		tiles = tiles[size:]
	}
	return patterns
}
