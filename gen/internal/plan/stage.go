package plan

import (
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// MarginName is bound - f, by a stage's sum and those before it.
const MarginName = "margin"

// Stage evaluates one sum of the heuristic on a child, or one lookup of a table of classes.
//
// A child whose margin is negative is over the bound. Before the last stage it
// is dropped only if it cannot lower the least excess, so that the next bound is
// exact. The highest sum so far is kept in the word after the node's last.
type Stage struct {
	// Locate gives each probe's index. It may read the tile that slid, as may Combine.
	Locate Block
	Probes []Probe
	// Distant, if set, is the variable of Locate that says where a fetch reads the first table, past the caches.
	// A block prefetches that too.
	Distant string
	// Carried are the other variables of Locate that Combine reads, so as not to work them out again.
	Carried []string
	// Combine reads each probe's entry, and gives the margin and the changes.
	Combine Block
	// Rest is Combine for code that still has the variables of Locate.
	Rest Block
	Changes
	Last bool
	// Mixed is set on the last stages, if a block may run them on nodes of several phases at once.
	Mixed bool
}

// Probe is a read of a pattern database. Its fields name variables.
type Probe struct {
	Index, Entry string
	// Which says which of the heuristic's tables to read. If it is empty, Table does.
	Which string
	Table int
	// A Packed probe reads a byte, whatever the other tables' entries are. Any Row adds RowBytes each to its index.
	Packed   bool
	Row      string
	RowBytes uint64
}

// located lists the variables that say where the probe reads.
func (p Probe) located() []string {
	return slices.DeleteFunc([]string{p.Index, p.Which, p.Row}, func(name string) bool { return name == "" })
}

// Handed lists the variables that Locate gives.
func (s Stage) Handed() (names []string) {
	for _, probe := range s.Probes {
		names = append(names, probe.located()...)
	}
	return union(names, s.Carried)
}

// evaluation writes one stage.
type evaluation struct {
	*Plan
	writer
	sum *model.Sum
	// source is the cell that the sum's view takes to each cell.
	source []int
}

func (p *Plan) newEvaluation(sum *model.Sum) *evaluation {
	e := &evaluation{Plan: p, sum: sum, source: make([]int, len(p.Codings))}
	for cell := range e.source {
		e.source[cell] = cell
		if sum.View != nil {
			e.source[cell] = slices.Index(sum.View.Cells, cell)
		}
	}
	return e
}

// PhaseStages are those that a block runs on the nodes of one phase at a time.
func (p *Plan) PhaseStages() []Stage {
	return slices.DeleteFunc(slices.Clone(p.Stages), func(s Stage) bool { return s.Mixed })
}

// Mixes reports whether there are other stages after those.
func (p *Plan) Mixes() bool { return len(p.PhaseStages()) < len(p.Stages) }

func (p *Plan) planStages() {
	for sum := range p.Heuristic.Sums {
		switch {
		case p.partitioned != nil:
			p.addPartitionStages()
		case p.classTable(sum) != nil:
			p.addClassStages(sum)
		default:
			p.Stages = append(p.Stages, p.stage(sum))
		}
	}
	p.Stages[len(p.Stages)-1].Last = true
	// Only a slide tells a stage anything of the phase.
	for i := range p.Stages {
		p.Stages[i].Mixed = p.Stages[i].Mixed || !p.sliding
	}
}

func (p *Plan) stage(number int) Stage {
	e := p.newEvaluation(&p.Heuristic.Sums[number])
	var s Stage
	changed := edits{}

	var entries *Expr
	if p.keepsEntries(number) {
		s.Probes, entries = e.movedPattern(p.Layout.Entries[number], changed)
	} else {
		s.Probes, entries = e.allPatterns()
	}
	if e.sum.Patterns != nil {
		entries = entries.by(Mul, p.Heuristic.Patterns[e.sum.Patterns[0]].Scale)
	}
	estimate := entries.with(Add, e.tables(number)).with(Add, e.conflicts())
	estimate = estimate.by(Add, 1<<e.sum.FractionBits-1).by(Shr, e.sum.FractionBits)
	return p.finishStage(&e.writer, s, estimate, changed)
}

// finishStage gives its margin and its code to the plan's next stage, which has its probes and what it carries.
func (p *Plan) finishStage(w *writer, s Stage, estimate *Expr, changed edits) Stage {
	highest := p.Layout.Words
	if len(p.Stages) > 0 {
		estimate = estimate.with(Greater, word(highest))
	}
	changed[highest] = w.let("estimate", estimate)
	w.let(MarginName, p.readSlack().with(Sub, changed[highest]))

	var results []string
	s.Changes, results = changed.commit(w)
	results = append(results, MarginName)
	s.Locate = w.block(Block{}, s.Handed()...)
	var carried Block
	for _, name := range s.Carried {
		carried.Lets = append(carried.Lets, Let{Name: name})
	}
	s.Combine = w.block(carried, results...)
	s.Rest = w.block(s.Locate, results...)
	return s
}

// allPatterns probes each of the sum's patterns, and gives the total of their entries.
func (e *evaluation) allPatterns() (probes []Probe, total *Expr) {
	total = constant(0)
	for i, table := range e.sum.Patterns {
		probe := Probe{Index: fmt.Sprint("index", i), Entry: fmt.Sprint("entry", i), Table: table}
		e.let(probe.Index, e.index(fmt.Sprint("p", i), &e.Heuristic.Patterns[table]))
		probes = append(probes, probe)
		total = total.with(Add, variable(probe.Entry))
	}
	return probes, total
}

// code is the code in the cell that the view takes to this one.
func (e *evaluation) code(cell int) *Expr {
	return e.let(fmt.Sprint("cell", e.source[cell]), read(e.Layout.Cells[e.source[cell]]))
}

// seen is what the view makes of a piece.
func (e *evaluation) seen(piece uint8) uint8 {
	if e.sum.View == nil {
		return piece
	}
	return e.sum.View.Pieces[piece]
}

// of is a function of what a cell holds in the view.
func (e *evaluation) of(cell int, value func(piece uint8, twist int) int) *Expr {
	table := e.byContent(e.source[cell], func(piece uint8, twist int) int { return value(e.seen(piece), twist) })
	return e.lookup(table, e.code(cell))
}

// seenCode is the code that a cell has in the view.
func (e *evaluation) seenCode(cell int) *Expr {
	if e.sum.View == nil {
		return e.code(cell)
	}
	code := e.of(cell, func(piece uint8, twist int) int { return int(e.Codings[cell].Code(piece, twist)) })
	return e.let(fmt.Sprint("seen", cell), code)
}

// tables is the total of the sum's piece-cell and adjacent tables.
func (e *evaluation) tables(number int) *Expr {
	total := constant(0)
	for cell := range e.source {
		if e.sum.PieceCell != nil {
			entry := func(piece uint8, twist int) int { return e.sum.PieceCell[piece][cell*e.Heuristic.Turns+twist] }
			total = total.with(Add, e.of(cell, entry))
		}
		if e.sum.Adjacent != nil {
			total = total.with(Add, e.term(number, cell, e.seenCode))
		}
		total = e.share(fmt.Sprint("total", cell), total)
	}
	return total
}

// conflicts finds each line's longest rising run by patience sorting, with the
// piles' tops as bits. A tile that lands on a pile is one that must leave the line.
func (e *evaluation) conflicts() *Expr {
	total := constant(0)
	for number, line := range e.sum.Lines {
		bitOf := func(piece uint8, _ int) int { return homeBit(&line, piece) }
		tops := constant(0)
		leaving := constant(0)
		for i, cell := range line.Cells {
			name := fmt.Sprintf("%d_%d", number, i)
			home := e.share("home"+name, e.of(cell, bitOf))
			higher := e.share("higher"+name, tops.with(And, home.negated()))
			leaving = leaving.with(Add, higher.by(Lesser, 1))
			// The tile covers the lowest of the tops that are higher than it.
			covered := higher.with(And, higher.negated())
			tops = e.share("tops"+name, tops.with(Xor, covered).with(Or, home))
		}
		total = e.share(fmt.Sprint("detours", number), total.with(Add, leaving.by(Mul, line.Detour)))
	}
	return total
}
