// Package tables builds, caches and loads what kernels look up: pattern
// databases and pruning automata. A process loads each table once and keeps it.
package tables

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
	"github.com/bpida/bpida/runtime/internal/tables/pruning"
	"github.com/bpida/bpida/runtime/kernel"
)

// Pruning says which solutions an automaton must let through.
type Pruning = pruning.Mode

// An automaton keeps one optimal solution, every optimal solution, or every sequence.
const (
	KeepFirst   = pruning.KeepFirst
	KeepOptimal = pruning.KeepOptimal
	KeepAll     = pruning.KeepAll
)

// Options adjust how tables are built.
type Options struct {
	// Memory is the most bytes that a heuristic's tables may take, also while they
	// are built. 0 is [DefaultMemory].
	Memory uint64
	// Threads is how many build a table; 0 is all cores.
	Threads int
	// Note is told what the user should know: that a table is being built, was damaged, or could not be saved.
	Note func(string)
	// Progress is told the share of a table that is built.
	Progress func(table string, done float64)
}

func (o Options) withDefaults() Options {
	if o.Memory == 0 {
		o.Memory = DefaultMemory()
	}
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.Note == nil {
		o.Note = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(string, float64) {}
	}
	return o
}

// Load returns a copy of the kernel that has its tables, or the kernel itself if it needs none.
func Load(ctx context.Context, k *kernel.Kernel, keep Pruning, options Options) (*kernel.Kernel, error) {
	if k.Sequences == 0 && len(k.Heuristic.Patterns) == 0 {
		return k, nil
	}
	options = options.withDefaults()
	if need := Estimate(&k.Puzzle, &k.Heuristic).Memory; need > options.Memory {
		const tooLarge = "the tables of heuristic %s need %s, and the memory limit is %s"
		return nil, fmt.Errorf(tooLarge, k.Heuristic.Name, Bytes(need), Bytes(options.Memory))
	}
	loaded := *k
	// The automaton is small, but takes room to build. That is free again before the others are loaded.
	if k.Sequences > 0 {
		table, err := get(ctx, automatonRecipe(k, keep), options)
		if err != nil {
			return nil, err
		}
		loaded.History = pages.Words(table)
		loaded.Keeps = int(keep)
	}
	loaded.Heuristic.Tables = nil
	for i := range k.Heuristic.Patterns {
		table, err := get(ctx, patternRecipe(&k.Puzzle, &k.Heuristic.Patterns[i]), options)
		if err != nil {
			return nil, err
		}
		loaded.Heuristic.Tables = append(loaded.Heuristic.Tables, table)
	}
	return &loaded, nil
}

// Unreachable reports whether the tables of a loaded kernel prove that a state cannot reach the goal.
func Unreachable(k *kernel.Kernel, s model.State) bool {
	// With a blank, an entry is the least of several distances, and hides how far the others went.
	if k.Puzzle.Guarded() {
		return false
	}
	_, dearest := k.Puzzle.CostRange()
	for i := range k.Heuristic.Patterns {
		pattern := &k.Heuristic.Patterns[i]
		if pattern.Packing != nil || k.Heuristic.Entry(i, s) < pattern.Top() {
			continue
		}
		// The top entry means "not reached" unless some distance came within a move of it.
		if furthest(pattern, k.Heuristic.Tables[i])+dearest/pattern.Scale < pattern.Top() {
			return true
		}
	}
	return false
}

// furthest is a table's greatest entry below the top.
func furthest(pattern *model.Pattern, table []byte) (greatest int) {
	top := pattern.Top()
	for index := range pattern.Size {
		if entry := pattern.Read(table, index); entry < top {
			greatest = max(greatest, entry)
		}
	}
	return greatest
}

// Cost is what it would take to load a heuristic's pattern databases now.
type Cost struct {
	// Memory is the most bytes in use at once.
	Memory uint64
	// Work is a rough figure for the time, summed over threads.
	Work time.Duration
	// Built is set when all that are worth caching are in the cache.
	Built bool
}

// Estimate looks at which tables exist, and reads none.
func Estimate(p *model.Puzzle, h *model.Heuristic) Cost {
	// Mapping and checking a file goes at some gigabytes a second.
	const bytesPerNanosecond = 8
	cost := Cost{Built: true}
	var held uint64
	for i := range h.Patterns {
		pattern := &h.Patterns[i]
		held += pattern.Bytes()
		r := patternRecipe(p, pattern)
		if r.cached && r.exists() {
			cost.Work += time.Duration(pattern.Bytes() / bytesPerNanosecond)
			cost.Memory = max(cost.Memory, held)
			continue
		}
		job := newBuilder(p, pattern, runtime.GOMAXPROCS(0), nil)
		cost.Work += job.Work()
		cost.Memory = max(cost.Memory, held+job.Scratch())
		cost.Built = cost.Built && !r.cached
	}
	return cost
}

// Bytes writes a size to three figures, as in 1.25 GiB.
func Bytes(n uint64) string {
	size := float64(n)
	for _, unit := range []string{"B", "KiB", "MiB", "GiB"} {
		if size < 999.5 {
			return fmt.Sprintf("%.3g %s", size, unit)
		}
		size /= 1024
	}
	return fmt.Sprintf("%.1f TiB", size)
}
