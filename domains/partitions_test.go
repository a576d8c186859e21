package domains_test

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/tables"
)

const strip = `version = 1
name = "strip"
cells = 6
width = 3
goal = [0, 1, 2, 3, 4, 5]
[[operators]]
name = "on"
slides = [[0, 1], [1, 2], [3, 4], [4, 5]]
[[operators]]
name = "back"
slides = [[1, 0], [2, 1], [4, 3], [5, 4]]
[[operators]]
name = "across"
slides = [[0, 3], [3, 0], [1, 4], [4, 1], [2, 5], [5, 2]]
[[heuristics]]
name = "parts"
kind = "partitions"
partitions = [[[1, 2], [3, 4, 5]], [[1, 3], [2, 5]]]
bits = 4
`

func TestPartitionsThatCannotBeProvenAreRefused(t *testing.T) {
	const further = "bits = 4\n[[heuristics]]\nname = \"twice\"\nkind = \"sum\"\nof = [\"parts\"]"
	const diagonal = "[[operators]]\nname = \"skew\"\nslides = [[0, 4], [4, 0]]\n[[heuristics]]"
	for _, c := range []struct{ old, new, want string }{
		{"[2, 5]]]", "[2, 3]]]", "18:46: the moves of piece 3 would be counted twice"},
		{"[2, 5]]]", "[]]]", "18:1: a pattern is empty"},
		{"[2, 5]]]", "[2, 0]]]", "18:49: leave out the blank"},
		{"[[1, 3], [2, 5]]", "[]", "a partition is a list of patterns"},
		{"[[1, 3], [2, 5]]", "[1, 3]", "18:37: a pattern must be"},
		{"[[[1, 2], [3, 4, 5]], [[1, 3], [2, 5]]]", "[]", "18:1: partitions must list from 1 to 256"},
		{"bits = 4", "bits = 3", "19:8: bits must be 1, 2 or 4"},
		{"bits = 4", "read = 9", "19:8: read must be a whole number from 1 to 8"},
		{"bits = 4", further, `22:8: "parts" is of kind "partitions", which stands alone`},
		{`"on"`, "\"on\"\ncost = 2", "18:8: partitions need distinct tiles that slide either way, all at one cost"},
		{", [5, 2]]", "]", "17:8: partitions need distinct tiles that slide either way"},
		{"[[heuristics]]", diagonal, "20:8: partitions need a board on which every round trip"},
	} {
		_, err := domains.Parse("f.toml", []byte(testkit.Edit(t, strip, c.old, c.new)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q: got %v, want %s", c.new, err, c.want)
		}
	}
}

func TestPartitionsPrintWhatParsesBack(t *testing.T) {
	for seed := range uint64(9) {
		checkRoundTrip(t, testkit.RandomPartitions(t, seed, 3, 3, 1<<(seed%3), seed%2 == 0))
	}
}

// Korf and Felner's four blocks and their reflections are eight patterns, of two shapes.
func TestImagesOfAPatternShareATable(t *testing.T) {
	const blocks = `[[heuristics]]
name = "blocks"
kind = "partitions"
partitions = [[[1, 2, 5, 6, 7, 12], [3, 4, 8, 9, 13, 14], [10, 11, 15, 16, 20, 21], [17, 18, 19, 22, 23, 24]]]
symmetric = true
[[heuristics]]`
	h, err := testkit.Load(t, "tiles-5x5", "[[heuristics]]", blocks).Heuristic("blocks")
	testkit.Check(t, err)
	all := regions.PartitionsOf(&h.Heuristic)
	if len(all.Terms) != 8 || len(all.Tables) != 2 {
		t.Errorf("%d patterns have %d tables", len(all.Terms), len(all.Tables))
	}
}

func TestFittedPartitionsAreBuiltWithinTheirSize(t *testing.T) {
	t.Setenv("BPIDA_CACHE", t.TempDir())
	for domain, sizes := range map[string]map[string]uint64{
		"tiles-2x2":                  {"fit-1MiB": 1 << 20},
		"tiles-3x3":                  {"fit-128KiB": 128 << 10, "fit-8MiB": 8 << 20},
		"tiles-8x2":                  {"fit-32MiB": 32 << 20},
		"tiles-6x4":                  {"fit-256MiB": 256 << 20},
		"examples/blocked-cell.toml": {"fit-16MiB": 16 << 20},
	} {
		d := testkit.Load(t, domain)
		for name, size := range sizes {
			h, err := d.Heuristic(name)
			testkit.Check(t, err)
			all := regions.PartitionsOf(&h.Heuristic)
			if need := tables.Estimate(&d.Puzzle, &h.Heuristic).Memory; all == nil || need > size {
				t.Fatalf("%s of %s needs %d bytes, with the partitions %v", name, domain, need, all)
			}
			for _, partition := range all.Lists() {
				if tiles := len(slices.Concat(partition...)); tiles != all.Tables[0].Open.Len()-1 {
					t.Errorf("%s of %s has %v, of just %d tiles", name, domain, partition, tiles)
				}
			}
		}
	}
}

// Choices are remembered by puzzle, so the second is for one with another name.
func TestAChoiceOfPartitionsIsRepeatable(t *testing.T) {
	var texts [][]byte
	for _, name := range []string{`"one"`, `"two"`} {
		d, _, err := testkit.Load(t, "tiles-5x3", `"tiles-5x3"`, name).WithHeuristic("fit-8MiB")
		testkit.Check(t, err)
		texts = append(texts, bytes.Replace(d.TOML(), []byte(name), nil, 1))
	}
	if !bytes.Equal(texts[0], texts[1]) {
		t.Errorf("got\n%s\nand then\n%s", texts[0], texts[1])
	}
}

func TestHalvesOfOneBitAreChosenWhereOnlyTheyFit(t *testing.T) {
	d := testkit.Load(t, "tiles-4x4")
	for name, bits := range map[string]int{"fit-128MiB": 2, "fit-256MiB": 1, "fit-2GiB": 2} {
		h, err := d.Heuristic(name)
		testkit.Check(t, err)
		all := regions.PartitionsOf(&h.Heuristic)
		if largest := all.Tables[0]; largest.Bits != bits || bits == 1 && (largest.Tiles != 8 || len(all.Sums) != 2) {
			t.Errorf("%s has %s, in %d bits", name, all, largest.Bits)
		}
	}
}

// The middle of this board and its two ends also jam often, but search thousands of times as many nodes.
func TestANarrowBoardIsHalvedAcross(t *testing.T) {
	h, err := testkit.Load(t, "tiles-8x2").Heuristic("fit-256MiB")
	testkit.Check(t, err)
	want := [][][]uint8{{{1, 2, 3, 8, 9, 10, 11}, {4, 5, 6, 7, 12, 13, 14, 15}}}
	if got := regions.PartitionsOf(&h.Heuristic).Lists(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}
