package kernels

import (
	"bytes"
	"slices"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/runtime/tables"
)

// FitSizes are the sizes that auto goes on to for a description, the smallest first. served is d, or d with
// another goal. There are none if d states heuristics of its own, or has a table of every state that fits.
func FitSizes(d, served *domains.Description, memory uint64) []uint64 {
	if !onlyDefaults(d) {
		return nil
	}
	resort, _ := WithLastResort(served)
	if with, name, ok := resort.WithWholeTable(); ok && with == resort {
		whole, _ := with.Heuristic(name)
		if tables.Estimate(&with.Puzzle, &whole.Heuristic).Memory <= memory {
			return nil
		}
	}
	ample := fit.Ample(&served.Puzzle)
	return slices.DeleteFunc(fit.Series(memory), func(size uint64) bool { return float64(size) > ample })
}

// onlyDefaults reports whether a description has just the heuristics that it would get by stating none,
// those of the built-in sliding puzzle of its shape, or those that come with the multi-tile metric.
func onlyDefaults(d *domains.Description) bool {
	text := d.TOML()
	sameAs := func(other *domains.Description, err error) bool {
		if err != nil {
			return false
		}
		changed := *d
		changed.Heuristics = other.Heuristics
		return bytes.Equal(changed.TOML(), text)
	}
	p := &d.Puzzle
	if p.Shifting() && !p.Sliding() && sameAs(bare(d).WithMetric("multi-tile")) {
		return true
	}
	return p.Sliding() && sameAs(domains.Tiles(p.Width, p.Height())) || sameAs(domains.Parse(p.Name, bare(d).TOML()))
}

// Strongest is the last heuristic that auto would change to within the memory, and a description that has it.
// If none fits, it is the first.
func Strongest(d, served *domains.Description, memory uint64) (with *domains.Description, heuristic string) {
	fits := func(h domains.Heuristic) bool { return tables.Estimate(&served.Puzzle, &h.Heuristic).Memory <= memory }
	with, _ = WithLastResort(served)
	best := with.Heuristics[0]
	for _, h := range with.Heuristics {
		if fits(h) && h.Entries() > best.Entries() {
			best = h
		}
	}
	least := fit.LeastGain * fit.Strength(&served.Puzzle, best.Bytes(), false)
	for _, size := range slices.Backward(FitSizes(d, served, memory)) {
		sized, name, err := Resolve(served, fit.Name(size))
		if err != nil {
			continue
		}
		h, _ := sized.Heuristic(name)
		if fit.StrengthOf(&served.Puzzle, &h.Heuristic, true) < least {
			break
		}
		if fits(h) {
			return sized, name
		}
	}
	return with, best.Name
}
