package domains

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	deriveNone    = "none"
	deriveInverse = "inverse"
	derivePowers  = "powers"

	// maxBranching is the most operators that may apply in one state.
	maxBranching = 256
)

var derivations = []string{deriveNone, deriveInverse, derivePowers}

// derive gives an operator and those that follow from it, named as cubers do:
// R, R2, R'. It gives nil if the operator has too many powers.
func derive(o model.Operator, how string) []model.Operator {
	switch {
	case how == derivePowers:
		return powers(o)
	case how == deriveInverse && !o.Undoes(&o):
		inverse := o.Inverse()
		inverse.Name += "'"
		return []model.Operator{o, inverse}
	}
	return []model.Operator{o}
}

func powers(o model.Operator) []model.Operator {
	family := []model.Operator{o}
	for !family[len(family)-1].Undoes(&o) {
		if len(family) == maxBranching {
			return nil
		}
		family = append(family, o.Power(len(family)+1))
	}
	// Each power is named for the shorter way round.
	for i := 1; i < len(family); i++ {
		forward, back := i+1, len(family)-i
		switch {
		case forward <= back:
			family[i].Name += fmt.Sprint(forward)
		case back == 1:
			family[i].Name += "'"
		default:
			family[i].Name += fmt.Sprint(back, "'")
		}
	}
	return family
}

// placed is an operator and where the description gives it.
type placed struct {
	model.Operator
	place *value
}

func (r *reader) operators(list *value, defaultDerive string, p *model.Puzzle) []model.Operator {
	var all []placed
	before := len(r.faults)
	for _, entry := range r.array(list, "operators") {
		t := r.table(entry, "an operator")
		all = append(all, t.operator(defaultDerive, p)...)
		t.finish()
		if len(all) > maxOperators {
			break
		}
	}
	if list == nil || len(r.faults) > before {
		return nil
	}
	if len(all) == 0 {
		r.fail(list, "a puzzle needs an operator")
		return nil
	}
	all = guardAll(all)
	if len(all) > maxOperators {
		r.fail(list, fmt.Sprintf("more than %d operators, counting each slide and guard apart", maxOperators))
		return nil
	}
	r.checkOperators(all)
	operators := make([]model.Operator, len(all))
	for i, o := range all {
		operators[i] = o.Operator
	}
	return operators
}

// operator reads one entry of the list, which may stand for many operators.
func (t *table) operator(defaultDerive string, p *model.Puzzle) (all []placed) {
	before := len(t.faults)
	o := model.Operator{
		Name: t.name(t.required("name"), "name"),
		Cost: t.integer(t.optional("cost"), "cost", 1, maxCost, 1),
	}
	how := defaultDerive
	if v := t.optional("derive"); v != nil {
		how = t.choice(v, "derive", derivations)
	}
	add := func(o model.Operator, place *value) {
		if len(t.faults) > before {
			return
		}
		family, err := checkedFamily(o, how, p)
		if err != nil {
			t.fail(place, err.Error())
		}
		for _, member := range family {
			all = append(all, placed{member, place})
		}
	}
	if slides := t.optional("slides"); slides != nil {
		for _, item := range t.array(slides, "slides") {
			if slide, ok := t.slide(item, o, p); ok {
				add(slide, item)
			}
		}
		return all
	}
	o.Cycles = t.cycles(t.optional("cycles"), t.optional("permutation"), p.Cells())
	o.Twists = t.twists(t.optional("twists"), "twists", p)
	o.Guard = t.integer(t.optional("guard"), "guard", 0, p.Cells()-1, model.NoGuard)
	if t.value != nil {
		add(o, t.value)
	}
	return all
}

// slide reads a pair of cells, as an operator with the name and cost of its entry.
func (r *reader) slide(item *value, entry model.Operator, p *model.Puzzle) (slide model.Operator, ok bool) {
	pair := r.integers(item, "a slide", 2, p.Cells()-1)
	if pair == nil {
		return slide, false
	}
	if pair[0] == pair[1] {
		r.fail(item, fmt.Sprintf("a slide from cell %d to itself", pair[0]))
		return slide, false
	}
	slide = model.Slide(entry.Name, entry.Cost, pair[0], pair[1])
	slide.Twists = noTwists(p)
	return slide, true
}

func checkOrientations(o model.Operator, p *model.Puzzle) error {
	for _, cell := range o.Moved() {
		if to, _ := o.Image(cell); p.Orientations(to) != p.Orientations(cell) {
			return fmt.Errorf("a piece cannot go from cell %d to %d: they differ in orientations", cell, to)
		}
	}
	return nil
}

// checkedFamily is derive for an operator that may make no sense.
func checkedFamily(o model.Operator, how string, p *model.Puzzle) ([]model.Operator, error) {
	if err := checkOrientations(o, p); err != nil {
		return nil, err
	}
	if len(o.Moved()) == 0 {
		return nil, errors.New("the operator changes nothing")
	}
	if how == derivePowers && o.Target() != o.Guard {
		return nil, errors.New("an operator that moves the blank from its guard has no powers")
	}
	family := derive(o, how)
	if family == nil {
		return nil, fmt.Errorf("the operator has more than %d powers", maxBranching)
	}
	if slices.ContainsFunc(family, func(member model.Operator) bool { return !isName(member.Name) }) {
		return nil, errors.New("the name is too long for the moves derived from it")
	}
	return family, nil
}

// cycles reads a permutation in either form.
func (r *reader) cycles(cycles, permutation *value, cells int) [][]int {
	if cycles != nil && permutation != nil {
		r.fail(permutation, "give cycles or a permutation, not both")
		return nil
	}
	seen := make([]bool, cells)
	fresh := func(list *value, numbers []int) bool {
		for i, cell := range numbers {
			if seen[cell] {
				r.fail(list.items[i], fmt.Sprintf("cell %d appears twice", cell))
				return false
			}
			seen[cell] = true
		}
		return numbers != nil
	}
	sources := r.integers(permutation, "permutation", cells, cells-1)
	if fresh(permutation, sources) {
		return cyclesFromSources(sources)
	}
	var all [][]int
	for _, item := range r.array(cycles, "cycles") {
		cycle := r.list(item, "a cycle", cells-1)
		if fresh(item, cycle) && len(cycle) > 1 {
			all = append(all, cycle)
		}
	}
	return all
}

// cyclesFromSources takes the form new[i] = old[sources[i]].
func cyclesFromSources(sources []int) [][]int {
	images := make([]int, len(sources))
	for to, from := range sources {
		images[from] = to
	}
	return model.CyclesOf(images)
}

// guardAll, if any operator has a guard, repeats each one that has none for every
// cell that the blank can reach. The blank's cell then follows from the last move.
func guardAll(all []placed) []placed {
	sites := blankCells(all)
	var guarded []placed
	for _, o := range all {
		if o.Guard != model.NoGuard || sites == nil {
			guarded = append(guarded, o)
			continue
		}
		for _, site := range sites {
			o.Guard = site
			guarded = append(guarded, o)
		}
	}
	return guarded
}

// blankCells lists, rising, the cells that the blank can reach. There are none if no operator has a guard.
func blankCells(all []placed) (sites []int) {
	var reached [model.MaxCells]bool
	reach := func(cell int) {
		if cell != model.NoGuard && !reached[cell] {
			reached[cell] = true
			sites = append(sites, cell)
		}
	}
	for _, o := range all {
		reach(o.Guard)
		reach(o.Target())
	}
	for i := 0; i < len(sites); i++ { //nolint:intrange // reach adds to sites
		for _, o := range all {
			if o.Guard == model.NoGuard {
				to, _ := o.Image(sites[i])
				reach(to)
			}
		}
	}
	slices.Sort(sites)
	return sites
}

func (r *reader) checkOperators(all []placed) {
	before := len(r.faults)
	bySite := make([][]placed, model.MaxCells)
	for _, o := range all {
		site, _ := o.Sites()
		sameSlide := func(other placed) bool { return o.Slides() && other.Slides() && other.Target() == o.Target() }
		sameName := slices.ContainsFunc(bySite[site], func(other placed) bool { return other.Name == o.Name })
		switch {
		case slices.ContainsFunc(bySite[site], sameSlide):
			r.fail(o.place, fmt.Sprintf("the slide from cell %d to %d is given twice", o.Guard, o.Target()))
		case sameName && o.Guard == model.NoGuard:
			r.fail(o.place, fmt.Sprintf("%q already names a move", o.Name))
		case sameName:
			r.fail(o.place, fmt.Sprintf("%q already names a move from cell %d", o.Name, o.Guard))
		case len(bySite[site]) == maxBranching:
			r.fail(o.place, fmt.Sprintf("more than %d operators apply in one state", maxBranching))
			return
		}
		bySite[site] = append(bySite[site], o)
	}
	if len(r.faults) > before {
		return
	}
	for _, o := range all {
		if from, to := o.Sites(); !leadsTo(bySite, to, from) {
			r.fail(o.place, fmt.Sprintf("the blank goes from cell %d to %d and has no way back", from, to))
			return
		}
	}
}

// leadsTo reports whether some moves take the blank from one cell to another.
func leadsTo(bySite [][]placed, from, to int) bool {
	var seen [model.MaxCells]bool
	seen[from] = true
	queue := []int{from}
	for len(queue) > 0 && !seen[to] {
		site := queue[0]
		queue = queue[1:]
		for _, o := range bySite[site] {
			if _, next := o.Sites(); !seen[next] {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
	return seen[to]
}
