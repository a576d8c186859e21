package domains

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	maxBytes        = 4 << 20
	maxKeys         = 20_000
	maxOperators    = 2048
	maxCost         = 1<<16 - 1
	maxOrientations = 64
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
			return nil, source.at(v.offset, fmt.Sprintf("this release reads version %d of the format; a later version needs a later bpida", FormatVersion))
		}
	}
	d := &Description{source: source}
	d.Puzzle = top.puzzle()
	r.heuristics(top.optional("heuristics"), d)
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
	width, kinds, goal, twists := t.optional("width"), t.optional("kinds"), t.required("goal"), t.optional("goal_twists")
	weights, derive, operators := t.optional("weights"), t.optional("derive"), t.required("operators")
	if cells == 0 {
		return p
	}
	if p.Width = t.integer(width, "width", 1, cells, cells); cells%p.Width != 0 {
		t.fail(width, fmt.Sprintf("%d cells do not make rows of %d", cells, p.Width))
	}
	p.Kinds = t.kinds(kinds, cells)
	p.Goal = make(model.State, cells)
	for cell, piece := range t.integers(goal, "goal", cells, model.MaxCells-1) {
		p.Goal[cell] = uint8(piece)
	}
	if p.Turns() > 1 {
		p.Goal = append(p.Goal, make(model.State, cells)...)
	}
	for cell, twist := range t.twists(twists, "goal_twists", &p) {
		p.Goal[cells+cell] = uint8(twist.By)
	}
	p.Operators = t.operators(operators, t.choice(derive, "derive", derivations), &p)
	if len(t.faults) > 0 {
		return p
	}
	if p.Guarded() {
		t.checkBlank(goal, &p)
	}
	if weights != nil && !p.Sliding() {
		t.fail(weights, "weights are only for puzzles whose operators are all slides")
	} else if p.Weights = t.integers(weights, "weights", int(slices.Max(p.Goal))+1, maxWeight); p.Weights != nil {
		for _, tile := range p.Pieces()[1:] {
			if p.Weights[tile] == 0 {
				t.fail(weights.items[tile], fmt.Sprintf("tile %d must weigh at least 1", tile))
			}
		}
	}
	return p
}

func (r *reader) kinds(list *value, cells int) []model.Kind {
	var kinds []model.Kind
	before, total := len(r.faults), 0
	for _, entry := range r.array(list, "kinds") {
		t := r.table(entry, "a kind")
		kind := model.Kind{
			Name:         r.name(t.required("name"), "name"),
			Cells:        r.integer(t.required("cells"), "cells", 1, cells, 0),
			Orientations: r.integer(t.optional("orientations"), "orientations", 1, maxOrientations, 1),
		}
		t.finish()
		kinds, total = append(kinds, kind), total+kind.Cells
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
			r.fail(v.items[cell], fmt.Sprintf("cell %d has %d orientations, so its twist must be below that", cell, twists[cell].Of))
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
	} else if len(p.Sites()[p.Goal.BlankCell()]) == 0 {
		r.fail(goal, fmt.Sprintf("the goal has the blank in cell %d, which no operator takes it from", p.Goal.BlankCell()))
	}
}
