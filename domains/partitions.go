package domains

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/regions"
)

const defaultDetourBits = 2

// definePartitions also takes each partition through the symmetries, if the definition asks for that.
func definePartitions(p *model.Puzzle, def definition) (model.Heuristic, error) {
	partitions := slices.Clone(def.partitions)
	if def.symmetric {
		for _, view := range p.Symmetries() {
			for _, partition := range def.partitions {
				partitions = append(partitions, renamed(partition, view.Pieces))
			}
		}
	}
	h, err := regions.Heuristic(p, def.name, partitions, def.bits, def.read)
	if err != nil {
		return h, err
	}
	all := regions.PartitionsOf(&h)
	if len(all.Sums) > regions.MostSums || len(all.Tables) > maxPatterns {
		return h, fmt.Errorf(tooManySums, len(all.Sums), len(all.Tables), regions.MostSums, maxPatterns)
	}
	if all.Read > maxSums {
		return h, fmt.Errorf("a search can read %d partitions, not %d: set read, so that it chooses", maxSums, all.Read)
	}
	return h, nil
}

func renamed(partition [][]uint8, names []uint8) (patterns [][]uint8) {
	for _, tiles := range partition {
		pattern := make([]uint8, len(tiles))
		for i, tile := range tiles {
			pattern[i] = names[tile]
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}

// partitions reads the keys of a heuristic of that kind.
func (t *table) partitions(def *definition, p *model.Puzzle) {
	list := t.required("partitions")
	for _, partition := range t.array(list, "partitions") {
		var patterns [][]uint8
		for _, pattern := range t.array(partition, "a partition") {
			patterns = append(patterns, t.pieces(pattern, "a pattern", p))
		}
		if len(patterns) == 0 {
			t.fail(partition, "a partition is a list of patterns, and needs at least one")
		}
		def.partitions = append(def.partitions, patterns)
	}
	if list != nil && (len(def.partitions) == 0 || len(def.partitions) > regions.MostSums) {
		t.fail(list, fmt.Sprintf("partitions must list from 1 to %d partitions", regions.MostSums))
	}
	def.read = t.integer(t.optional("read"), "read", 1, regions.MostChosen, 0)
	def.bits = defaultDetourBits
	bits := t.optional("bits")
	if bits != nil {
		def.bits, _ = bits.integer()
	}
	if def.bits != 1 && def.bits != 2 && def.bits != 4 {
		t.fail(bits, "bits must be 1, 2 or 4")
	}
}

func printPartitions(out *bytes.Buffer, def definition) {
	out.WriteString("partitions = [ # the estimate is by whichever shows most\n")
	for _, partition := range def.partitions {
		fmt.Fprintf(out, "  %s,\n", lists(partition))
	}
	fmt.Fprintf(out, "]\nbits = %d\n", def.bits)
	if def.read > 0 {
		fmt.Fprintf(out, "read = %d # a search reads so many, which its start decides\n", def.read)
	}
}
