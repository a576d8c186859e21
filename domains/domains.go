// Package domains reads, checks and prints puzzle descriptions, and holds the
// built-in ones.
//
//	description, err := domains.Load("tiles-5x3")
//	os.Stdout.Write(description.TOML())
package domains

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/fit"
)

// FormatVersion is the version of the description format that this release writes.
const FormatVersion = 1

// Description is a puzzle with its heuristics and kernel parameters.
type Description struct {
	Puzzle model.Puzzle
	// Heuristics has at least one entry; the first is the default.
	Heuristics []Heuristic
	Kernel     Parameters

	source *source
	notes  []string
}

// Heuristic is a heuristic and how the description gives it.
type Heuristic struct {
	model.Heuristic
	definition definition
}

// Parameters tune the kernels. Zero leaves a choice to the generator.
type Parameters struct {
	CPU     CPUParameters
	CUDA    CUDAParameters
	Pruning PruningParameters
}

// PruningParameters are the table [kernel.pruning].
type PruningParameters struct {
	// Sequences is how many move sequences are examined for redundant ones. With 1,
	// kernels have no pruning automaton.
	Sequences int
}

// CPUParameters are the table [kernel.cpu].
type CPUParameters struct {
	// Pop is the most nodes that a block takes off its stack at once.
	Pop int
	// Lanes is the widest vector to use: 16 allows AVX-512, 8 AVX2, 4 NEON, and 1 none.
	Lanes int
	// Unit is the size, in pops, below which a unit of work is not split.
	Unit int
	// Prefetch is how many nodes have their table entries prefetched before the first is read.
	Prefetch int
}

// CUDAParameters are the table [kernel.cuda].
type CUDAParameters struct {
	WarpsPerBlock int
	LanesPerStack int
	// Pop is the most nodes taken off a stack in a round.
	Pop int
	// StackCapacity is the nodes of one stack that shared memory holds.
	StackCapacity  int
	RootsPerLaunch int
	// SharedTables is the most bytes of small tables that a block copies to shared memory.
	SharedTables int
}

// Load returns a built-in description by name, or reads the file at that path. By its extension, that is a
// definition for twsearch (.tws) or ksolve (.def), a KPuzzle (.json), a state space in PSVN (.psvn), or else TOML.
func Load(nameOrPath string) (*Description, error) {
	if d, known, err := builtIn(nameOrPath); known {
		return d, err
	}
	file, err := os.Open(nameOrPath)
	if errors.Is(err, os.ErrNotExist) && filepath.Ext(nameOrPath) == "" {
		const unknown = "unknown domain %q: give a .toml, .tws, .def, .json or .psvn file, or one of %s"
		return nil, fmt.Errorf(unknown, nameOrPath, BuiltIn)
	}
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	text, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	return parseByExtension(nameOrPath, text)
}

// Heuristic finds a heuristic by name; the empty name is the first one. Beside the description's own there is
// one for each size, such as fit-4GiB: the strongest tables that are found within it. The first call for
// one of those may take a second.
func (d *Description) Heuristic(name string) (Heuristic, error) {
	with, name, err := d.WithHeuristic(name)
	if err != nil {
		return Heuristic{}, err
	}
	return with.Heuristics[with.find(name)], nil
}

// WithHeuristic gives a description that has a heuristic written out, and its name there.
// That is d itself, unless the heuristic is chosen for a size.
func (d *Description) WithHeuristic(name string) (with *Description, heuristic string, err error) {
	if at := d.find(name); at >= 0 {
		return d, d.Heuristics[at].Name, nil
	}
	bytes, ok := fit.Size(name)
	if !ok {
		return nil, "", d.unknownHeuristic(name)
	}
	name = fit.Name(bytes)
	if d.find(name) >= 0 {
		return d, name, nil
	}
	chosen, err := d.fitted(bytes)
	if err != nil {
		return nil, "", err
	}
	changed := *d
	changed.Heuristics = slices.Concat(d.Heuristics, chosen)
	clashes := slices.ContainsFunc(chosen, func(h Heuristic) bool { return d.find(h.Name) >= 0 })
	if clashes || len(changed.Heuristics) > maxHeuristics {
		changed.Heuristics = slices.Clone(chosen)
	}
	return &changed, name, nil
}

// find is the place of one of the description's own heuristics, or -1.
func (d *Description) find(name string) int {
	return slices.IndexFunc(d.Heuristics, func(h Heuristic) bool { return name == "" || h.Name == name })
}

func (d *Description) unknownHeuristic(name string) error {
	var names []string
	for _, h := range d.Heuristics {
		names = append(names, h.Name)
	}
	const unknown = "%s has no heuristic %q; it has: %s, and fit-SIZE for a size such as 4GiB"
	return fmt.Errorf(unknown, d.Puzzle.Name, name, strings.Join(names, ", "))
}

// WithGoal is the description with another goal, and no targets. A pattern keeps the cells that
// its pieces belong in. Tables that are written out are for their own goal, so
// the heuristics that use one are dropped.
func (d *Description) WithGoal(goal model.State) (*Description, error) {
	if err := d.Puzzle.Check(goal); err != nil {
		return nil, err
	}
	changed := *d
	changed.Puzzle.Goal = slices.Clone(goal)
	changed.Puzzle.Targets = nil
	changed.Heuristics = nil
	for _, h := range d.Heuristics {
		if h.definition.table == nil {
			// One that fails here is built on a heuristic that was dropped.
			_ = changed.define(h.definition.rehomed(&d.Puzzle, goal))
		}
	}
	if len(changed.Heuristics) == 0 {
		changed.defineDefaults()
	}
	return &changed, nil
}

// WithTables is the description with the tables of its distance and gap heuristics written out.
func (d *Description) WithTables() *Description {
	changed := *d
	changed.Heuristics = slices.Clone(d.Heuristics)
	for i, h := range d.Heuristics {
		if h.Sums[0].FractionBits > 0 {
			continue // A written table has only whole costs.
		}
		written := definition{name: h.Name, symmetric: h.definition.symmetric}
		switch sum := h.Sums[0]; h.definition.kind {
		case kindDistance:
			written.kind = kindPieceCell
			written.table = sum.PieceCell
		case kindGap:
			written.kind = kindAdjacent
			written.table = sum.Adjacent.Pairs
			written.last = sum.Adjacent.Last
		default:
			continue
		}
		changed.Heuristics[i].definition = written
	}
	return &changed
}

// Blame puts the place of a key such as "kernel.cpu.pop" before an error, when
// the description came from a file.
func (d *Description) Blame(key string, err error) error {
	if d.source == nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return d.source.fault(key, err.Error())
}
