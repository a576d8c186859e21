package domains

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/fit"
)

// fitKey goes by the puzzle's content, since descriptions are copied and changed freely.
type fitKey struct {
	puzzle [sha256.Size]byte
	bytes  uint64
}

// fits has, for each fitKey, the function that chooses once.
var fits sync.Map

// fitted gives the heuristics that are chosen for a size. The last is the result, and those before are its parts.
func (d *Description) fitted(bytes uint64) ([]Heuristic, error) {
	bare := &Description{Puzzle: estimated(d.Puzzle)}
	key := fitKey{sha256.Sum256(bare.WithoutNotation().TOML()), bytes}
	choose := sync.OnceValues(func() ([]Heuristic, error) { return bare.defineFit(bytes) })
	first, _ := fits.LoadOrStore(key, choose)
	return first.(func() ([]Heuristic, error))()
}

// defineFit is for a description that has no heuristics yet.
func (d *Description) defineFit(bytes uint64) ([]Heuristic, error) {
	name := fit.Name(bytes)
	for _, def := range named(chooseFit(&d.Puzzle, bytes), name) {
		if def.symmetric && len(d.Puzzle.Symmetries()) == 0 {
			def.symmetric = false
		}
		if err := d.define(def); err != nil {
			return nil, fmt.Errorf("%s cannot have the heuristic %s: %w", d.Puzzle.Name, name, err)
		}
	}
	return d.Heuristics, nil
}

func chooseFit(p *model.Puzzle, bytes uint64) []definition {
	switch {
	case p.Sliding() && !ignoresManyTiles(p):
		return fitSliding(p, bytes)
	case p.Shifting():
		return fitMultiTile(p, bytes)
	case !p.Guarded():
		return fitTurning(p, bytes)
	default:
		return fitDefault(p, bytes)
	}
}

// fitDefault chooses patterns as for the built-in sizes, without sampling.
func fitDefault(p *model.Puzzle, bytes uint64) []definition {
	empty := p.ExactPattern(nil, p.Sliding())
	entries := bytes / uint64(empty.EntryBytes())
	const largestTable = 1 << 31
	return []definition{defaultPatterns(p, size{each: min(entries/2, largestTable), total: entries})}
}

// named gives the last definition a name, and those before it names that start with that one.
func named(definitions []definition, name string) []definition {
	definitions = slices.Clone(definitions)
	renamed := map[string]string{}
	for i := range definitions {
		def := &definitions[i]
		def.of = slices.Clone(def.of)
		for at, part := range def.of {
			def.of[at] = renamed[part]
		}
		partName := fmt.Sprintf("%s.part%d", name, i+1)
		renamed[def.name] = partName
		def.name = partName
	}
	definitions[len(definitions)-1].name = name
	return definitions
}
