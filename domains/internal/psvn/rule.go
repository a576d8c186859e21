package psvn

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
	"github.com/bpida/bpida/domains/model"
)

const (
	// dash tests nothing on the left of a rule, and changes nothing on the right.
	dash  = "-"
	arrow = "=>"
)

// term is one entry of a rule's side or of a goal. With neither a value nor a variable, it is a dash.
type term struct {
	foreign.Word
	value string
	// variable is in capitals.
	variable string
}

// side reads a term for each cell. A + marks a test that may be skipped.
func (r *reader) side(what string, tests bool) ([]term, error) {
	terms := make([]term, len(r.cells))
	for cell, d := range r.cells {
		token, err := r.next("an entry of " + what)
		if err != nil {
			return nil, err
		}
		terms[cell].Word = token
		text, optional := token.Text, false
		if d.value(text) == "" && len(text) > 1 {
			text, optional = strings.CutPrefix(text, "+")
		}
		capitals := strings.ToUpper(text)
		switch {
		case text == dash || optional && tests:
		case d.value(text) != "":
			terms[cell].value = d.value(text)
		case slices.Contains([]string{arrow, "GOAL", "LABEL", "COST"}, capitals):
			return nil, token.Errorf("%s has %d entries, and there are %d variables", what, cell, len(r.cells))
		default:
			terms[cell].variable = capitals
		}
	}
	return terms, nil
}

// checkVariables refuses a test that two cells are equal.
func checkVariables(tests []term) error {
	for cell, t := range tests {
		if t.variable != "" && slices.IndexFunc(tests, t.matches) < cell {
			return t.Errorf("a test of equality is not supported: the variable %.40s is there twice", t.Text)
		}
	}
	return nil
}

func (t term) matches(other term) bool { return t.value == other.value && t.variable == other.variable }

func (r *reader) rule() error {
	r.rules++
	left, err := r.side("the rule's left side", true)
	if err != nil {
		return err
	}
	start := left[0].Word
	if !r.skip(arrow) {
		return start.Errorf("a rule needs %s after %d entries", arrow, len(r.cells))
	}
	right, err := r.side("the rule's right side", false)
	if err != nil {
		return err
	}
	o := model.Operator{Name: fmt.Sprint("rule_", r.rules), Cost: 1}
	if err := r.labelAndCost(&o); err != nil {
		return err
	}
	o.Guard, err = r.guard(left)
	if err != nil {
		return err
	}
	o.Cycles, err = r.cycles(left, right)
	if err != nil {
		return err
	}
	if o.Cycles == nil {
		r.Notef(start, "the rule changes nothing, so no solution uses it")
		return nil
	}
	return r.AddMove(start, o, foreign.Rule)
}

func (r *reader) labelAndCost(o *model.Operator) (err error) {
	if r.skip("LABEL") {
		label, err := r.next("the label")
		if err != nil {
			return err
		}
		o.Name = label.Text
	}
	if !r.skip("COST") {
		return nil
	}
	if len(r.tokens) > 0 && r.tokens[0].Text == "0" {
		return r.tokens[0].Errorf("COST 0 is not supported: in bpida every move costs at least 1")
	}
	o.Cost, err = r.number("COST", 1, foreign.MaxCost)
	return err
}

// guard is the cell that a rule tests. All rules must test for the same value, which is the blank.
func (r *reader) guard(left []term) (int, error) {
	const unsupported = "a test for %.40s beside one for %.40s is not supported: " +
		"in bpida only the place of one blank can forbid a move"
	guard := model.NoGuard
	for cell, t := range left {
		if t.value == "" {
			continue
		}
		if guard != model.NoGuard || r.blank != "" && r.blank != t.value {
			return 0, t.Errorf(unsupported, t.value, r.blank)
		}
		r.blank = t.value
		guard = cell
	}
	return guard, checkVariables(left)
}

// cycles is the permutation that a rule makes.
func (r *reader) cycles(left, right []term) ([][]int, error) {
	const unsupported = " is not supported: a rule must only rearrange the values"
	images := slices.Repeat([]int{-1}, len(left))
	for to, t := range right {
		from := to
		if t.value != "" || t.variable != "" {
			from = slices.IndexFunc(left, t.matches)
		}
		switch {
		case from < 0 && t.value != "":
			return nil, t.Errorf("setting a variable to %.40s"+unsupported, t.Text)
		case from < 0:
			return nil, t.Errorf("the variable %.40s is only on the right, which"+unsupported, t.Text)
		case images[from] >= 0:
			return nil, t.Errorf("copying the value of variable %d"+unsupported, from+1)
		case r.cells[from] != r.cells[to]:
			return nil, t.Errorf("%.40s comes from a variable of another domain", t.Text)
		}
		images[from] = to
	}
	return model.CyclesOf(images), nil
}
