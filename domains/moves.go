package domains

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

const (
	metricHalf       = "half"
	metricQuarter    = "quarter"
	metricSingleTile = "single-tile"
	metricMultiTile  = "multi-tile"
)

var metrics = []string{metricHalf, metricQuarter, metricSingleTile, metricMultiTile}

// WithMetric is the description with another idea of one move. For a puzzle that turns, the metric is "half", in
// which each power of a turn is one move, or "quarter", in which only the turn and its inverse are. For one that
// slides it is "single-tile", or "multi-tile", in which any number of tiles in a line slide as one move.
//
// Default heuristics are chosen anew. The description's own are kept if they can be proven again.
func (d *Description) WithMetric(metric string) (*Description, error) {
	p, err := inMetric(d.Puzzle, metric)
	if err != nil {
		return nil, err
	}
	return d.withMoves(p), nil
}

// WithOnly is the description with just some of its moves. A base move such as R brings its powers, and a power
// such as R2 brings only its inverse. The other moves become extras, which scrambles may still use.
//
// Heuristics are as for [Description.WithMetric], which should come first where both are wanted.
func (d *Description) WithOnly(moves ...string) (*Description, error) {
	p, err := restricted(d.Puzzle, moves)
	if err != nil {
		return nil, err
	}
	return d.withMoves(p), nil
}

func inMetric(p model.Puzzle, metric string) (model.Puzzle, error) {
	const unsuited = "the metric %s is for puzzles %s"
	turning := metric == metricHalf || metric == metricQuarter
	switch {
	case !slices.Contains(metrics, metric):
		return p, fmt.Errorf("there is no metric %.24q; choose one of %s", metric, strings.Join(metrics, ", "))
	case turning && p.Shifting():
		return p, fmt.Errorf(unsuited, metric, "that turn, and "+p.Name+" slides: it has single-tile and multi-tile")
	case turning && p.Guarded():
		return p, fmt.Errorf(unsuited, metric, "without a blank, and "+p.Name+" has one")
	case turning:
		return inTurnMetric(p, metric)
	case !p.Guarded():
		return p, fmt.Errorf(unsuited, metric, "that slide, and "+p.Name+" has no blank: it has half and quarter")
	case !p.Shifting():
		return p, fmt.Errorf(unsuited, metric, "whose moves all slide plain tiles, and "+p.Name+" has others")
	case metric == metricSingleTile:
		return withOperators(p, singleSlides(&p))
	}
	return multiTile(p)
}

// withOperators checks other operators as it would those of a file. Those that they replace become extras.
func withOperators(p model.Puzzle, operators []model.Operator) (model.Puzzle, error) {
	if len(operators) > maxOperators {
		return p, fmt.Errorf("there would be more than %d operators, counting each slide and guard apart", maxOperators)
	}
	nowhere := new(value)
	var all []placed
	for _, o := range operators {
		if !isName(o.Name) {
			return p, fmt.Errorf("the name %.24s... is too long for a move", o.Name)
		}
		all = append(all, placed{o, nowhere})
	}
	former := slices.Clone(p.Operators)
	p.Operators = operators
	var r reader
	r.checkOperators(all)
	if p.Guarded() {
		r.checkBlank(nowhere, &p)
	}
	if len(r.faults) > 0 {
		return p, errors.New(r.faults[0].message)
	}
	for i, target := range p.Targets {
		if err := p.CheckTarget(target); err != nil {
			return p, fmt.Errorf("goal %d would not fit: %w", i+1, err)
		}
	}
	for i := range former {
		former[i].Cost = 0
	}
	extraIsMove := func(extra model.Operator) bool { return hasMove(operators, extra.Name) }
	aliasIsMove := func(alias model.Alias) bool { return hasMove(operators, alias.Name) }
	p.Notation.Extras = slices.DeleteFunc(slices.Concat(former, p.Notation.Extras), extraIsMove)
	p.Notation.Aliases = slices.DeleteFunc(slices.Clone(p.Notation.Aliases), aliasIsMove)
	return p, nil
}

func hasMove(operators []model.Operator, name string) bool {
	return slices.ContainsFunc(operators, func(o model.Operator) bool { return o.Name == name })
}

// movesAndHeuristics reads the keys metric and only, and the heuristics. Those may be written for the moves as they
// are listed, or else for the moves that the keys leave.
func (t *table) movesAndHeuristics(d *Description) {
	heuristics := t.optional("heuristics")
	p, changed := t.changedMoves(d.Puzzle)
	if !changed {
		t.heuristics(heuristics, d)
		return
	}
	trial := reader{source: t.source}
	trial.heuristics(heuristics, d)
	if len(trial.faults) == 0 {
		*d = *d.withMoves(p)
		return
	}
	d.Puzzle = p
	d.Heuristics = nil
	t.heuristics(heuristics, d)
}

// changedMoves applies the keys metric and only. It gives false if there are none, or if anything is at fault.
func (t *table) changedMoves(p model.Puzzle) (_ model.Puzzle, changed bool) {
	metricKey := t.optional("metric")
	onlyKey := t.optional("only")
	metric := t.choice(metricKey, "metric", metrics)
	var only []string
	for _, item := range t.array(onlyKey, "only") {
		only = append(only, t.name(item, "each entry of only"))
	}
	if len(t.faults) > 0 {
		return p, false
	}
	var err error
	if metricKey != nil {
		p, err = inMetric(p, metric)
		if err != nil {
			t.fail(metricKey, err.Error())
			return p, false
		}
	}
	if onlyKey != nil {
		p, err = restricted(p, only)
		if err != nil {
			t.fail(onlyKey, err.Error())
			return p, false
		}
	}
	return p, metricKey != nil || onlyKey != nil
}
