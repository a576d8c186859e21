// Package plan decides everything about a puzzle's kernels: the automaton, the
// bit layout, and each move as arithmetic on words. Emitters only lay it out.
//
// A heuristic takes one of two forms. Where it is a single sum of small tables or lines,
// each move knows how it changes, and cuts off a child before building it. Any
// other is evaluated on the children, in a stage for each of its sums.
package plan

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/runtime/kernel"
)

// Plan is the one input of every emitter.
type Plan struct {
	// Kernel is the data that the runtime gets. It has no code yet.
	kernel.Kernel
	Codings []kernel.Coding
	// Steps is set for a sliding puzzle.
	Steps *Steps
	// Moves has the arithmetic of each operator.
	Moves []Move
	// SlideTable has them too, where a block's nodes are wide.
	SlideTable *SlideTable
	// BoardTable has them for a layout with boards.
	BoardTable *BoardTable
	// MoveTable has them by phase, where there are many that do more than slide a tile.
	MoveTable []TabledMove
	// Stages evaluate the heuristic, if the layout says so.
	Stages []Stage
	// Lookups are the small tables that the arithmetic reads.
	Lookups []Table
	// Prefetch is the nodes that a stage takes at once.
	Prefetch int
	// GPU is the plan for CUDA.
	GPU *GPU

	sliding, forGPU bool
	phaseWord       int
	// wanted is the puzzle's.
	wanted model.Target
	// lastClasses is the heuristic's last table of classes, or nil. With one, nodes have an idleWord.
	lastClasses *classes.Table
	idleWord    int
	// partitioned is nil unless the heuristic is of partitions.
	partitioned *partitioned
	// rowed are the lookups that have rows.
	rowed      []rowedTable
	pairTables map[pairKey]pairTable
}

// New plans the kernels for a description and one of its heuristics.
func New(d *domains.Description, heuristic string) (*Plan, error) {
	h, err := d.Heuristic(heuristic)
	if err != nil {
		return nil, err
	}
	base := kernel.Kernel{
		Fingerprint: Fingerprint(d, h.Name),
		Puzzle:      d.Puzzle,
		Heuristic:   h.Heuristic,
		Automaton:   parentPruning(&d.Puzzle),
	}
	p := newPlan(base, d.Kernel.Pruning.Sequences, false)
	if err := p.chooseCPUParameters(d); err != nil {
		return nil, err
	}
	p.GPU, err = newGPU(d, newPlan(base, d.Kernel.Pruning.Sequences, true))
	return p, err
}

// chooseCPUParameters takes those that the description sets, and fills in the rest.
func (p *Plan) chooseCPUParameters(d *domains.Description) error {
	asked := d.Kernel.CPU
	if err := p.sizeRuns(asked.Pop); err != nil {
		return d.Blame("kernel.cpu.pop", err)
	}
	grain := defaultGrain
	if p.Layout.Evaluated {
		grain = evaluatedGrain
	}
	p.Layout.Grain = cmp.Or(asked.Unit, grain)
	p.Layout.MostLanes = cmp.Or(asked.Lanes, lineWords)
	p.Prefetch = cmp.Or(asked.Prefetch, defaultPrefetch)
	if p.Prefetch%lineWords != 0 || p.Prefetch > mostPrefetch {
		err := fmt.Errorf("%d is not a multiple of %d up to %d", p.Prefetch, lineWords, mostPrefetch)
		return d.Blame("kernel.cpu.prefetch", err)
	}
	return nil
}

func newPlan(base kernel.Kernel, sequences int, forGPU bool) *Plan {
	p := &Plan{
		Kernel:     base,
		Codings:    kernel.Codings(&base.Puzzle),
		sliding:    base.Puzzle.Sliding(),
		forGPU:     forGPU,
		wanted:     base.Puzzle.Wanted(),
		pairTables: map[pairKey]pairTable{},
	}
	p.Layout.Evaluated = !p.incremental()
	p.Sequences = p.sequences(sequences)
	p.layOutCells()
	steps := p.planSteps()
	p.layOutRest(steps)
	// A GPU reads its slides from a table, and needs no arithmetic for each.
	if !forGPU || !p.sliding {
		for operator, step := range steps {
			p.Moves = append(p.Moves, p.move(operator, step))
		}
	}
	if p.Layout.Evaluated {
		p.planStages()
	}
	p.SlideTable = p.newSlideTable()
	p.planBoards()
	p.MoveTable = p.newMoveTable()
	p.dropUnusedLookups()
	return p
}

// incremental reports whether each move can work out how it changes the heuristic.
func (p *Plan) incremental() bool {
	sum := p.Heuristic.Sums[0]
	if len(p.Heuristic.Sums) > 1 || p.Heuristic.Patterns != nil || sum.FractionBits > 0 {
		return false
	}
	if p.hasLines() {
		return p.followsLines()
	}
	return sum.Adjacent == nil || !p.sliding
}

// Fingerprint identifies what a plan is made from.
func Fingerprint(d *domains.Description, heuristic string) string {
	// What is chosen for a size counts as if it were written out.
	if with, name, err := d.WithHeuristic(heuristic); err == nil && heuristic != "" {
		d, heuristic = with, name
	}
	sum := sha256.Sum256(append(d.WithoutNotation().TOML(), heuristic...))
	return hex.EncodeToString(sum[:16])
}

// mostUnrolledWords is where spelling out every word starts to cost more in
// compile time than it saves in run time.
const mostUnrolledWords = 9

// Unrolled reports whether code should name each word of a node, and not loop.
func (p *Plan) Unrolled() bool {
	// Partitions copy a node once for each that is read, and are for searches that outlast any compile.
	return p.partitioned != nil || p.Layout.Words-min(p.Layout.Trail, 1) <= mostUnrolledWords
}

// Tight reports whether moves are so short that their loops are worth a second
// copy, which spares all but the last vector a mask.
func (p *Plan) Tight() bool {
	return p.sliding && !p.Layout.Evaluated && !p.hasLines() && p.Unrolled()
}

// ByPhase reports whether a sequential kernel is so small that it can have a function for each phase.
func (p *Plan) ByPhase() bool { return p.Tight() && len(p.Automaton.Phases) <= 80 }

// Sparse reports whether few children survive, so that it pays to find their
// parents first and build only those.
func (p *Plan) Sparse() bool { return !p.sliding && !p.Layout.Evaluated && p.Automaton.Slots >= 8 }

// ReadsTile reports whether the stages need the tile that slid.
func (p *Plan) ReadsTile() bool {
	readsTile := func(s Stage) bool { return s.Locate.Reads(TileName) || s.Combine.Reads(TileName) }
	return slices.ContainsFunc(p.Stages, readsTile)
}

// Fetches reports whether the arithmetic reads words of the heuristic's tables.
func (p *Plan) Fetches() bool {
	found := false
	for _, s := range p.Stages {
		for _, let := range slices.Concat(s.Locate.Lets, s.Combine.Lets) {
			let.Value.visit(func(e *Expr) { found = found || e.Op == Fetch })
		}
	}
	return found
}
