package domains

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

const (
	maxBytes        = 4 << 20
	maxKeys         = 20_000
	maxOperators    = 2048
	maxCost         = foreign.MaxCost
	maxOrientations = foreign.MaxOrientations
	maxWeight       = 255
)

// Parse reads a description. Its error joins an [*Error] for each fault; file
// is the name that they carry.
func Parse(file string, text []byte) (*Description, error) {
	text, err := decode(file, text)
	if err != nil {
		return nil, err
	}
	source, err := readSource(file, text)
	if err != nil {
		return nil, err
	}
	r := &reader{source: source}
	top := r.table(source.root, "the description")
	if v := top.required("version"); v != nil {
		// The keys of another version would only add noise.
		if version, _ := v.integer(); version != FormatVersion {
			const unknown = "this release reads version %d of the format; a later version needs a later bpida"
			return nil, source.at(v.offset, fmt.Sprintf(unknown, FormatVersion))
		}
	}
	d := &Description{source: source}
	d.Puzzle = top.puzzle()
	d.Puzzle.Notation = r.notation(top.optional("notation"), &d.Puzzle)
	top.movesAndHeuristics(d)
	d.Kernel = r.parameters(top.optional("kernel"))
	top.finish()
	if err := r.err(); err != nil {
		return nil, err
	}
	return d, nil
}

func (t *table) puzzle() model.Puzzle {
	p := model.Puzzle{Name: t.name(t.required("name"), "name")}
	cells := t.integer(t.required("cells"), "cells", 1, model.MaxCells, 0)
	// Every key is asked for now, so that none counts as unknown after an early return.
	width := t.optional("width")
	kinds := t.optional("kinds")
	goal := t.required("goal")
	twists := t.optional("goal_twists")
	targets := t.optional("goals")
	weights := t.optional("weights")
	derive := t.optional("derive")
	operators := t.required("operators")
	if cells == 0 {
		return p
	}
	p.Width = t.integer(width, "width", 1, cells, cells)
	if cells%p.Width != 0 {
		t.fail(width, fmt.Sprintf("%d cells do not make rows of %d", cells, p.Width))
	}
	p.Kinds = t.kinds(kinds, cells)
	t.setGoal(&p, goal, twists, cells)
	p.Operators = t.operators(operators, t.choice(derive, "derive", derivations), &p)
	if len(t.faults) > 0 {
		return p
	}
	if p.Guarded() {
		t.checkBlank(goal, &p)
	}
	p.Weights = t.weights(weights, &p)
	p.Targets = t.targets(targets, &p)
	return p
}

func (r *reader) setGoal(p *model.Puzzle, pieces, twists *value, cells int) {
	p.Goal = make(model.State, cells)
	for cell, piece := range r.integers(pieces, "goal", cells, model.MaxCells-1) {
		p.Goal[cell] = uint8(piece)
	}
	if p.Turns() > 1 {
		p.Goal = append(p.Goal, make(model.State, cells)...)
	}
	for cell, twist := range r.twists(twists, "goal_twists", p) {
		p.Goal[cells+cell] = uint8(twist.By)
	}
}

func (r *reader) weights(list *value, p *model.Puzzle) []int {
	if list != nil && !p.Sliding() {
		r.fail(list, "weights are only for puzzles whose operators are all slides")
		return nil
	}
	weights := r.integers(list, "weights", int(slices.Max(p.Goal))+1, maxWeight)
	if weights == nil {
		return nil
	}
	for _, tile := range p.Pieces()[1:] {
		if weights[tile] == 0 {
			r.fail(list.items[tile], fmt.Sprintf("tile %d must weigh at least 1", tile))
		}
	}
	return weights
}

func (r *reader) kinds(list *value, cells int) []model.Kind {
	var kinds []model.Kind
	before := len(r.faults)
	total := 0
	for _, entry := range r.array(list, "kinds") {
		t := r.table(entry, "a kind")
		kind := model.Kind{
			Name:         r.name(t.required("name"), "name"),
			Cells:        r.integer(t.required("cells"), "cells", 1, cells, 0),
			Orientations: r.integer(t.optional("orientations"), "orientations", 1, maxOrientations, 1),
		}
		t.finish()
		kinds = append(kinds, kind)
		total += kind.Cells
	}
	if kinds != nil && total != cells && len(r.faults) == before {
		r.fail(list, fmt.Sprintf("the kinds have %d cells between them, and the puzzle has %d", total, cells))
	}
	return kinds
}

// twists reads an amount for each cell, or gives nil if the puzzle has no orientations.
func (r *reader) twists(v *value, what string, p *model.Puzzle) []model.Twist {
	if p.Turns() == 1 {
		if v != nil {
			r.fail(v, what+" needs a kind with orientations")
		}
		return nil
	}
	twists := noTwists(p)
	for cell, by := range r.integers(v, what, p.Cells(), maxOrientations) {
		if by >= twists[cell].Of {
			const tooLarge = "cell %d has %d orientations, so its twist must be below that"
			r.fail(v.items[cell], fmt.Sprintf(tooLarge, cell, twists[cell].Of))
		} else {
			twists[cell].By = by
		}
	}
	return twists
}

func noTwists(p *model.Puzzle) []model.Twist {
	if p.Turns() == 1 {
		return nil
	}
	twists := make([]model.Twist, p.Cells())
	for cell := range twists {
		twists[cell].Of = p.Orientations(cell)
	}
	return twists
}

func (r *reader) checkBlank(goal *value, p *model.Puzzle) {
	if blanks := bytes.Count(p.Goal[:p.Cells()], []byte{model.Blank}); blanks != 1 {
		r.fail(goal, fmt.Sprintf("slides and guards need one blank, piece 0, and the goal has %d", blanks))
		return
	}
	if home := p.Goal.BlankCell(); len(p.Sites()[home]) == 0 {
		r.fail(goal, fmt.Sprintf("the goal has the blank in cell %d, which no operator takes it from", home))
	}
}
