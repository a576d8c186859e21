package jit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/backends"
	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/kernels"
	"github.com/bpida/bpida/internal/tuning"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

const (
	// compileTime is about what a kernel that is not linked in takes to compile.
	compileTime = 2 * time.Second
	// quickBuild is too little work to be worth trying a weaker table first.
	quickBuild = compileTime / 4
)

// Puzzle readies another description or goal for [Board.Puzzle], so that one stream can mix puzzles on the
// same hardware. A nil goal is the description's own, or its targets.
// Boards of one puzzle should share what it returns.
func (s *Solver) Puzzle(d *domains.Description, goal model.State) (*batch.Puzzle, error) {
	if d == nil {
		return nil, errNoDescription
	}
	if goal == nil && d.Puzzle.Targets != nil {
		return s.withAims(d)
	}
	served, err := kernels.Serving(d, goal)
	if err != nil {
		return nil, blame.User(err)
	}
	return s.puzzle(d, served, goal)
}

// withAims is for a description with targets.
func (s *Solver) withAims(d *domains.Description) (*batch.Puzzle, error) {
	aims, err := d.Aims()
	if err != nil {
		return nil, blame.User(err)
	}
	p := &batch.Puzzle{Model: &d.Puzzle}
	made := map[*domains.Description]*batch.Puzzle{}
	for _, aim := range aims {
		if made[aim.Served] == nil {
			made[aim.Served], err = s.puzzle(d, aim.Served, nil)
		}
		if err != nil {
			return nil, err
		}
		p.Aims = append(p.Aims, batch.Aim{Aim: aim.Aim, Served: made[aim.Served]})
	}
	return p, nil
}

// puzzle offers the kernels of served, which is d as it serves a goal.
func (s *Solver) puzzle(d, served *domains.Description, goal model.State) (*batch.Puzzle, error) {
	served, first, err := s.firstHeuristic(d, served, goal)
	if err != nil {
		return nil, blame.User(err)
	}

	p := &batch.Puzzle{Model: &served.Puzzle, Goal: slices.Clone(goal), Speed: s.speed}
	p.Heuristics = []batch.Heuristic{s.offer(served, first)}
	// Counts under parent pruning are for comparing, so they must all be of one heuristic.
	if s.options.Heuristic == "" && !s.options.ParentPruning {
		p.Heuristics = append(p.Heuristics, s.offerLarger(served, first)...)
		declared := served
		p.Fits = func(resumed []string) []batch.Fit { return s.offerFits(d, declared, resumed) }
		served = s.offerWholeTable(served, p)
	}
	if s.options.Cluster != nil {
		p.Backend = func() search.Backend { return s.cluster.Backend(served.WithoutNotation().TOML()) }
	}
	return p, nil
}

// firstHeuristic is the one to start with, and served with that written out.
func (s *Solver) firstHeuristic(
	d, served *domains.Description, goal model.State,
) (with *domains.Description, first domains.Heuristic, err error) {
	name := s.options.Heuristic
	if name != "" && kernels.Declares(d, name) && !kernels.Declares(served, name) {
		if goal == nil {
			return nil, first, fmt.Errorf("the heuristic %s cannot be made for this goal; leave --heuristic out", name)
		}
		const lost = "the table of heuristic %s is written for a goal that no symmetry maps to the goal %s"
		return nil, first, fmt.Errorf(lost, name, d.Puzzle.Format(goal))
	}
	with, name, err = kernels.Resolve(served, name)
	if err != nil {
		return nil, first, err
	}
	first, err = with.Heuristic(name)
	return with, first, err
}

// offer says how to get the kernel of a heuristic.
func (s *Solver) offer(d *domains.Description, h domains.Heuristic) batch.Heuristic {
	offered := batch.Heuristic{Model: &h.Heuristic}
	offered.Kernel = func(ctx context.Context) (*kernel.Kernel, error) { return s.kernel(ctx, d, h.Name) }
	if s.hardware.Backend != backends.CPU || s.kernels.FindLinked(d, h.Name) == nil {
		offered.CompileTime = compileTime
	}
	return offered
}

// kernel has the parameters that tuning has found for the hardware.
func (s *Solver) kernel(ctx context.Context, d *domains.Description, heuristic string) (*kernel.Kernel, error) {
	tuned := tuning.Tuned(ctx, d, heuristic, s.hardware, s.options.Note)
	return s.kernels.Get(ctx, tuned, heuristic, s.hardware.Needs)
}

// offerLarger has the heuristics whose tables are larger than the first's, the smallest first.
func (s *Solver) offerLarger(d *domains.Description, first domains.Heuristic) (larger []batch.Heuristic) {
	for _, h := range d.Heuristics {
		if h.Entries() > first.Entries() {
			larger = append(larger, s.offer(d, h))
		}
	}
	slices.SortStableFunc(larger, func(a, b batch.Heuristic) int {
		return cmp.Compare(a.Model.Entries(), b.Model.Entries())
	})
	return larger
}

// offerWholeTable ends the heuristics of a puzzle with uneven costs with a table of every state, if that fits.
// If it is quickly built, it takes their place. It gives a description that has all that are on offer.
func (s *Solver) offerWholeTable(d *domains.Description, p *batch.Puzzle) *domains.Description {
	with, name := kernels.WithLastResort(d)
	if name == "" {
		return d
	}
	whole, _ := with.Heuristic(name)
	cost := tables.Estimate(&d.Puzzle, &whole.Heuristic)
	switch {
	case cost.Memory > s.options.Memory:
		return d
	case cost.Work <= quickBuild && 2*cost.Memory <= s.options.Memory:
		p.Heuristics = nil
	case p.Heuristics[0].Model.Name == name:
		return d
	default:
		p.Heuristics = slices.DeleteFunc(p.Heuristics, func(h batch.Heuristic) bool { return h.Model.Name == name })
	}
	p.Heuristics = append(p.Heuristics, s.offer(with, whole))
	return with
}
