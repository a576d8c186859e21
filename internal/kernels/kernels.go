// Package kernels gets the kernel for a description: one that is linked into the
// program, or one generated and compiled on the spot.
package kernels

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/cc"
	"github.com/bpida/bpida/runtime/kernel"
)

// Source is where kernels come from.
type Source struct {
	// Linked are the kernels of the generated packages that the program imports.
	Linked []*kernel.Kernel
	// Note is told of compiling, and of doing without it.
	Note func(string)
}

// Needs says which CPU kernels are worth compiling.
type Needs struct {
	// ISA is the one instruction set to use, or empty for the best there is.
	ISA      kernel.ISA
	EveryISA bool
	// Block and Sequential are the algorithms.
	Block, Sequential bool
}

// Serving gives a description whose kernels solve for a goal: d itself, if a view takes that goal to its own.
func Serving(d *domains.Description, goal model.State) (*domains.Description, error) {
	if goal == nil {
		return d, nil
	}
	if err := d.Puzzle.Check(goal); err != nil {
		return nil, fmt.Errorf("the goal does not fit %s: %w", d.Puzzle.Name, err)
	}
	if d.Puzzle.Targets != nil {
		plain, err := d.WithTargets(nil)
		if err != nil {
			return nil, err
		}
		d = plain
	}
	if _, ok := d.Puzzle.ViewOf(goal); ok {
		return d, nil
	}
	return d.WithGoal(d.Puzzle.StandardGoal(goal))
}

// OneGoal readies a description with one target for measuring: it gives the description of its kernels, the goal
// to pass to those, and some boards as states of that. A description without targets is left as it is.
func OneGoal(
	d *domains.Description, boards []model.State,
) (served *domains.Description, goal model.State, posed []model.State, err error) {
	if d.Puzzle.Targets == nil {
		return d, nil, boards, nil
	}
	aims, err := d.Aims()
	if err != nil {
		return nil, nil, nil, err
	}
	if len(aims) > 1 {
		const several = "%s has %d goals, each with a search of its own; choose one to measure with --goal"
		return nil, nil, nil, fmt.Errorf(several, d.Puzzle.Name, len(aims))
	}
	aim := &aims[0]
	for i, board := range boards {
		if err := d.Puzzle.Check(board); err != nil {
			return nil, nil, nil, fmt.Errorf("board %d: %w", i+1, err)
		}
		start, verdict, err := aim.Pose(board)
		if err != nil || verdict == model.Unsolvable {
			return nil, nil, nil, cmp.Or(err, fmt.Errorf("board %d is unsolvable, so there is nothing to measure", i+1))
		}
		posed = append(posed, start)
	}
	if aim.Served.Puzzle.Targets == nil {
		goal = aim.Puzzle.Goal
	}
	return aim.Served, goal, posed, nil
}

// WithLastResort adds a table of every state to a puzzle with uneven costs, if it can have one and has none.
// A table of some pieces may miss that a dear move is needed, and no search gets through the cheap moves
// that fit in its place.
func WithLastResort(d *domains.Description) (with *domains.Description, heuristic string) {
	if unit, dearest := d.Puzzle.CostRange(); unit == dearest {
		return d, ""
	}
	with, heuristic, ok := d.WithWholeTable()
	if !ok {
		return d, ""
	}
	return with, heuristic
}

// FindLinked is the linked kernel for a description and heuristic, or nil.
func (s Source) FindLinked(d *domains.Description, heuristic string) *kernel.Kernel {
	fingerprint := gen.Fingerprint(d, heuristic)
	for _, k := range s.Linked {
		if k.Fingerprint == fingerprint {
			return k
		}
	}
	return nil
}

// Get returns a kernel that meets the needs. If C cannot be compiled and no
// instruction set was named, it notes why and falls back on interpreting the plan.
func (s Source) Get(
	ctx context.Context, d *domains.Description, heuristic string, needs Needs,
) (*kernel.Kernel, error) {
	d, heuristic, err := Resolve(d, heuristic)
	if err != nil {
		return nil, err
	}
	if k := s.FindLinked(d, heuristic); k != nil {
		return k, nil
	}
	plan, err := gen.NewPlan(d, heuristic)
	if errors.As(err, new(*domains.Error)) {
		return nil, blame.User(err)
	}
	if err != nil {
		return nil, err
	}
	k := plan.Kernel()
	if needs.ISA == kernel.Go || !needs.Block && !needs.Sequential {
		return k, nil
	}
	compiling := func() { s.Note(fmt.Sprintf("compiling a kernel for %s with %s, once", d.Puzzle.Name, heuristic)) }
	compiled, err := compile(ctx, plan, needs, sync.OnceFunc(compiling))
	switch {
	case err == nil:
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case needs.ISA != "":
		return nil, err
	default:
		s.Note(fmt.Sprintf("%v\nbpida: going on with a much slower kernel for %s", err, d.Puzzle.Name))
	}
	k.CPU = append(compiled, k.CPU...)
	return k, nil
}

func compile(ctx context.Context, plan *gen.Plan, needs Needs, compiling func()) ([]kernel.Variant, error) {
	compiler, err := cc.FindCompiler(ctx)
	if err != nil {
		return nil, err
	}
	files, entries, err := plan.C()
	if err != nil {
		return nil, err
	}
	// Entries come fastest first.
	mostLanes := plan.Parameters().CPU.Lanes
	widest := slices.IndexFunc(entries, func(e gen.CKernel) bool { return e.ISA.Supported() && e.Lanes <= mostLanes })
	needs.ISA = cmp.Or(needs.ISA, entries[widest].ISA)
	var variants []kernel.Variant
	for _, entry := range entries {
		if !needs.include(entry) {
			continue
		}
		at := slices.IndexFunc(variants, func(v kernel.Variant) bool { return v.ISA == entry.ISA })
		if at < 0 {
			at = len(variants)
			variants = append(variants, kernel.Variant{ISA: entry.ISA, Lanes: entry.Lanes})
		}
		function, err := compiler.Load(ctx, cc.Source{Files: files, Main: entry.File, Symbol: entry.Symbol}, compiling)
		if err != nil {
			return nil, err
		}
		if entry.Sequential {
			variants[at].Descend = function.Descend
		} else {
			variants[at].Expand = function.Expand
		}
	}
	return variants, nil
}

func (n Needs) include(entry gen.CKernel) bool {
	switch {
	case entry.Sequential:
		return n.Sequential
	case n.EveryISA:
		return n.Block && entry.ISA.Supported()
	default:
		return n.Block && entry.ISA == n.ISA
	}
}
