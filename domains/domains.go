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
}

// Heuristic is a heuristic and how the description gives it.
type Heuristic struct {
	model.Heuristic
	// Derived is set when the table follows from the operators and the goal,
	// and is not written out.
	Derived bool
}

// Parameters tune the kernels. Zero leaves a choice to the generator.
type Parameters struct {
	CPU  CPUParameters
	CUDA CUDAParameters
}

// CPUParameters are the table [kernel.cpu].
type CPUParameters struct {
	// Pop is the most nodes that a block takes off its stack at once.
	Pop int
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
}

// Load returns a built-in description by name, or reads the file at that path.
func Load(nameOrPath string) (*Description, error) {
	if width, height, ok := tilesShape(nameOrPath); ok {
		return Tiles(width, height)
	}
	file, err := os.Open(nameOrPath)
	if errors.Is(err, os.ErrNotExist) && filepath.Ext(nameOrPath) == "" {
		return nil, fmt.Errorf("unknown domain %q: give a built-in name such as tiles-4x4, or a .toml file", nameOrPath)
	}
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	text, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(nameOrPath, text)
}

// Heuristic finds a heuristic by name; the empty name is the first one.
func (d *Description) Heuristic(name string) (Heuristic, error) {
	var names []string
	for _, h := range d.Heuristics {
		if name == "" || h.Name == name {
			return h, nil
		}
		names = append(names, h.Name)
	}
	return Heuristic{}, fmt.Errorf("%s has no heuristic %q; it has: %s", d.Puzzle.Name, name, strings.Join(names, ", "))
}

// WithGoal is the description with another goal. Only derived heuristics carry
// over, since a table that is written out belongs to its own goal.
func (d *Description) WithGoal(goal model.State) (*Description, error) {
	changed := *d
	changed.Puzzle.Goal = slices.Clone(goal)
	changed.Heuristics = nil
	for _, h := range d.Heuristics {
		if h.Derived {
			changed.Heuristics = append(changed.Heuristics, derived(h.Name, &changed.Puzzle))
		}
	}
	if len(changed.Heuristics) == 0 {
		return nil, fmt.Errorf("the heuristic tables of %s are written for another goal: add a heuristic of kind %q", d.Puzzle.Name, kindDistance)
	}
	return &changed, nil
}

// Blame puts the place of a key such as "kernel.cpu.pop" before an error, when
// the description came from a file.
func (d *Description) Blame(key string, err error) error {
	if d.source == nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return d.source.fault(key, err.Error())
}

func derived(name string, p *model.Puzzle) Heuristic {
	return Heuristic{Heuristic: model.Heuristic{Name: name, PieceCell: p.PieceDistances()}, Derived: true}
}
