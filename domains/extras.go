package domains

import (
	"fmt"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/bpida/bpida/domains/model"
)

// maxExtras leaves room for every operator to become one.
const maxExtras = 2 * maxOperators

// namedMove tells apart the moves of a puzzle with a blank, which share names.
type namedMove struct {
	name  string
	guard int
}

// extras reads the moves that only scrambles may use.
func (r *reader) extras(list *value, p *model.Puzzle) (extras []model.Operator) {
	taken := map[namedMove]bool{}
	for _, o := range p.Operators {
		taken[namedMove{o.Name, o.Guard}] = true
	}
	for _, entry := range r.array(list, "extras") {
		t := r.table(entry, "an extra")
		extra, ok := t.extra(p)
		t.finish()
		if !ok {
			continue
		}
		for _, o := range withGuards(extra, p) {
			if taken[namedMove{o.Name, o.Guard}] {
				r.fail(entry, fmt.Sprintf("%q already names a move", o.Name))
				break
			}
			taken[namedMove{o.Name, o.Guard}] = true
			extras = append(extras, o)
		}
		if len(extras) > maxExtras {
			r.fail(entry, fmt.Sprintf("more than %d extras, counting each guard apart", maxExtras))
			return nil
		}
	}
	return extras
}

func (t *table) extra(p *model.Puzzle) (o model.Operator, ok bool) {
	before := len(t.faults)
	name := t.required("name")
	o.Cycles = t.cycles(t.optional("cycles"), t.optional("permutation"), p.Cells())
	o.Twists = t.twists(t.optional("twists"), "twists", p)
	guard := t.optional("guard")
	o.Guard = t.integer(guard, "guard", 0, p.Cells()-1, model.NoGuard)
	if name == nil {
		return o, false
	}
	o.Name = name.text
	if name.kind != unstable.String || !isMoveWord(name.text) {
		t.fail(name, "name "+moveWordRule)
	}
	if guard != nil && !p.Guarded() {
		t.fail(guard, "a guard needs a blank, and no operator has one")
	}
	if err := checkOrientations(o, p); err != nil {
		t.fail(t.value, err.Error())
	}
	return o, len(t.faults) == before
}

// withGuards repeats a move without a guard for each cell, if the puzzle has a blank.
func withGuards(o model.Operator, p *model.Puzzle) []model.Operator {
	if o.Guard != model.NoGuard || !p.Guarded() {
		return []model.Operator{o}
	}
	guarded := slices.Repeat([]model.Operator{o}, p.Cells())
	for cell := range guarded {
		guarded[cell].Guard = cell
	}
	return guarded
}
