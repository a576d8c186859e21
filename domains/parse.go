package domains

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	maxBytes     = 4 << 20
	maxOperators = 2048
	maxCost      = 1<<16 - 1
	maxParameter = 1 << 24
)

// Parse reads a description. Its error joins an [*Error] for each fault; file
// is the name that they carry.
func Parse(file string, text []byte) (*Description, error) {
	if len(text) > maxBytes {
		return nil, &Error{file, 1, 1, fmt.Sprintf("a description may have at most %d MiB", maxBytes>>20)}
	}
	source, err := readSource(file, bytes.TrimPrefix(text, []byte("\ufeff")))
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
	d.Heuristics = r.heuristics(top.optional("heuristics"), &d.Puzzle)
	d.Kernel = r.parameters(top.optional("kernel"))
	top.finish()
	if err := r.err(); err != nil {
		return nil, err
	}
	return d, nil
}

func (t *table) puzzle() model.Puzzle {
	p := model.Puzzle{Name: t.name(t.required("name"), "name")}
	cells := t.integer(t.required("cells"), "cells", 2, model.MaxCells, 0)
	width, goal, operators := t.optional("width"), t.required("goal"), t.required("operators")
	if cells == 0 {
		return p
	}
	if p.Width = t.integer(width, "width", 1, cells, cells); cells%p.Width != 0 {
		t.fail(width, fmt.Sprintf("%d cells do not make rows of %d", cells, p.Width))
	}
	if numbers := t.integers(goal, "goal", cells, cells-1); numbers != nil {
		var err error
		if p.Goal, err = model.NewState(numbers, cells); err != nil {
			t.fail(goal, "goal: "+err.Error())
		}
	}
	p.Operators = t.operators(operators, cells)
	leaves := func(o model.Operator) bool { return o.Guard == p.Goal.BlankCell() }
	if len(t.faults) == 0 && !slices.ContainsFunc(p.Operators, leaves) {
		t.fail(goal, fmt.Sprintf("the goal has the blank in cell %d, which no slide reaches", p.Goal.BlankCell()))
	}
	return p
}

type slide struct{ from, to int }

func (r *reader) operators(list *value, cells int) []model.Operator {
	type choice struct {
		name string
		from int
	}
	var operators []model.Operator
	places, choices := map[slide]*value{}, map[choice]bool{}
	before := len(r.faults)
	for _, entry := range r.array(list, "operators") {
		t := r.table(entry, "an operator")
		name, cost := r.name(t.required("name"), "name"), r.integer(t.optional("cost"), "cost", 1, maxCost, 1)
		for _, item := range r.array(t.required("slides"), "slides") {
			pair := r.integers(item, "a slide", 2, cells-1)
			if pair == nil {
				continue
			}
			switch s := (slide{pair[0], pair[1]}); {
			case s.from == s.to:
				r.fail(item, fmt.Sprintf("a slide from cell %d to itself", s.from))
			case places[s] != nil:
				r.fail(item, fmt.Sprintf("the slide from cell %d to %d is given twice", s.from, s.to))
			case name != "" && choices[choice{name, s.from}]:
				r.fail(item, fmt.Sprintf("%q already names a move from cell %d", name, s.from))
			case len(operators) == maxOperators:
				r.fail(item, fmt.Sprintf("more than %d slides", maxOperators))
				return nil
			default:
				places[s], choices[choice{name, s.from}] = item, true
				operators = append(operators, model.Slide(name, cost, s.from, s.to))
			}
		}
		t.finish()
	}
	if len(r.faults) > before {
		return operators
	}
	for _, o := range operators {
		if from, to := o.Guard, o.Target(); places[slide{to, from}] == nil {
			r.fail(places[slide{from, to}], fmt.Sprintf("no slide undoes this one: add [%d, %d] to an operator", to, from))
		}
	}
	return operators
}

// parameter is one key of a table under [kernel].
type parameter struct {
	key, meaning string
	value        *int
}

type parameterTable struct {
	name       string
	parameters []parameter
}

func (p *Parameters) tables() []parameterTable {
	return []parameterTable{
		{"cpu", []parameter{
			{"pop", "nodes taken off a block's stack at once", &p.CPU.Pop},
		}},
		{"cuda", []parameter{
			{"warps_per_block", "warps in a thread block", &p.CUDA.WarpsPerBlock},
			{"lanes_per_stack", "lanes that share one stack", &p.CUDA.LanesPerStack},
			{"pop", "nodes taken off a stack in a round", &p.CUDA.Pop},
			{"stack_capacity", "nodes of a stack held in shared memory", &p.CUDA.StackCapacity},
			{"roots_per_launch", "roots sent to the device at once", &p.CUDA.RootsPerLaunch},
		}},
	}
}

func (r *reader) parameters(v *value) Parameters {
	var p Parameters
	kernel := r.table(v, "kernel")
	for _, group := range p.tables() {
		t := r.table(kernel.optional(group.name), "kernel."+group.name)
		for _, each := range group.parameters {
			*each.value = r.integer(t.optional(each.key), each.key, 0, maxParameter, 0)
		}
		t.finish()
	}
	kernel.finish()
	return p
}
