package tables

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/internal/tables/classdb"
	"github.com/bpida/bpida/runtime/internal/tables/detours"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
	"github.com/bpida/bpida/runtime/internal/tables/pdb"
	"github.com/bpida/bpida/runtime/internal/tables/pruning"
	"github.com/bpida/bpida/runtime/kernel"
)

// contentVersion changes when the same inputs come to give another table.
const contentVersion = 1

// recipe is how to make one table.
type recipe struct {
	// hash covers all that the content depends on.
	hash  [sha256.Size]byte
	label string
	// cached is set if reading the table is much quicker than building it.
	cached bool
	// size is in bytes, or 0 if it is not known beforehand.
	size  uint64
	build func(ctx context.Context, arena *pages.Arena, o Options) ([]byte, error)
}

func hash(p *model.Puzzle, what string) (sum [sha256.Size]byte) {
	h := sha256.New()
	fmt.Fprintf(h, "%d %s %d %d", contentVersion, what, []uint8(p.Goal), p.Weights)
	for _, o := range p.Operators {
		fmt.Fprintf(h, " %d %d %d %d", o.Cost, o.Guard, o.Cycles, o.Twists)
	}
	if p.Loose() {
		fmt.Fprintf(h, " %d", p.Wanted())
	}
	h.Sum(sum[:0])
	return sum
}

// builder makes one kind of pattern database.
type builder interface {
	// Build fills in a table of zeros.
	Build(ctx context.Context, table []byte) error
	// Work is a rough figure for the processor time of that, and Scratch for the memory besides the table.
	Work() time.Duration
	Scratch() uint64
}

func newBuilder(p *model.Puzzle, pattern *model.Pattern, threads int, progress func(done float64)) builder {
	if t := classes.Of(pattern); t != nil {
		return classdb.Job{Table: t, Threads: threads, Progress: progress}
	}
	if t := regions.Of(pattern); t != nil {
		return detours.Job{Table: t, Threads: threads, Progress: progress}
	}
	return pdb.Job{Puzzle: p, Pattern: pattern, Threads: threads, Progress: progress}
}

func patternRecipe(p *model.Puzzle, pattern *model.Pattern) recipe {
	const worthCaching = 10 * time.Millisecond
	what := fmt.Sprintf("pattern %d %t", pattern.Pieces, pattern.Additive)
	if pattern.WideBytes > 0 {
		what += fmt.Sprint(" wide ", pattern.WideBytes)
	}
	label := fmt.Sprintf("%s pattern %v", p.Name, model.State(pattern.Pieces))
	if pattern.Packing != nil {
		what = pattern.Packing.String()
	}
	if t := classes.Of(pattern); t != nil {
		label = fmt.Sprintf("%s classes %v", p.Name, slices.Concat(t.Oriented, t.Unoriented))
	}
	if t := regions.Of(pattern); t != nil {
		label += fmt.Sprintf(" by region, %d-bit", t.Bits)
	}
	r := recipe{
		hash:   hash(p, what),
		label:  label,
		cached: newBuilder(p, pattern, 0, nil).Work() > worthCaching,
		size:   pattern.Bytes(),
	}
	r.build = func(ctx context.Context, arena *pages.Arena, o Options) ([]byte, error) {
		table := pages.Make[uint8](arena, int(r.size))
		if arena.Err != nil {
			return nil, arena.Err
		}
		progress := func(done float64) { o.Progress(r.label, done) }
		return table, newBuilder(p, pattern, o.Threads, progress).Build(ctx, table)
	}
	return r
}

func automatonRecipe(k *kernel.Kernel, keep Pruning) recipe {
	// leastMemory is about what the process takes in any case, and serves the small automata.
	const worthCaching, leastMemory = 50_000, 32 << 20
	r := recipe{
		hash:   hash(&k.Puzzle, fmt.Sprintf("automaton %d %d %d", k.Automaton.Slots, k.Sequences, keep)),
		label:  k.Puzzle.Name + " pruning automaton",
		cached: k.Sequences > worthCaching && keep != KeepAll,
	}
	if keep == KeepOptimal {
		r.label += " for all solutions"
	}
	r.build = func(ctx context.Context, _ *pages.Arena, o Options) ([]byte, error) {
		table, err := pruning.Build(ctx, &k.Puzzle, k.Automaton.Slots, k.Sequences, keep, max(o.Memory, leastMemory))
		if errors.Is(err, pruning.ErrMemory) {
			const cure = "raise it, or lower sequences under [kernel.pruning]"
			return nil, fmt.Errorf("the %s needs more than the memory limit, %s: %s", r.label, Bytes(o.Memory), cure)
		}
		if r.cached {
			debug.FreeOSMemory()
		}
		return pages.Bytes(table), err
	}
	return r
}
