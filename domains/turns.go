package domains

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// turn is a move of a puzzle without a blank, seen as a power of a base move. R2 and R' are powers of R because
// their names start with its name and they do what it does when repeated. Any other move is its own base.
type turn struct {
	// base is an operator, or an extra.
	base *model.Operator
	// times is how often the base is made. It is negative where going back is shorter.
	times int
}

func (t turn) quarters() int { return max(t.times, -t.times) }

// turnsOf gives the turn of each operator.
func turnsOf(p *model.Puzzle) []turn {
	known := slices.Concat(p.Operators, p.Notation.Extras)
	slices.SortStableFunc(known, func(a, b model.Operator) int { return len(a.Name) - len(b.Name) })
	turns := make([]turn, len(p.Operators))
	for i := range p.Operators {
		o := &p.Operators[i]
		for at := 0; turns[i].times == 0; at++ {
			turns[i] = turn{&known[at], exponent(o, &known[at])}
		}
	}
	return turns
}

// exponent is how many times a base makes a move that is named after it, or 0 if the move is no power of it.
func exponent(o, base *model.Operator) int {
	switch {
	case o.Name == base.Name:
		return 1
	case !strings.HasPrefix(o.Name, base.Name) || len(base.Moved()) == 0:
		return 0
	case sameEffect(o, base):
		return 1
	case o.Undoes(base):
		return -1
	}
	family := powers(*base)
	forward := 1 + slices.IndexFunc(family, func(power model.Operator) bool { return sameEffect(o, &power) })
	if back := len(family) + 1 - forward; back < forward {
		return -back
	}
	return forward
}

func sameEffect(a, b *model.Operator) bool {
	back := b.Inverse()
	return a.Undoes(&back)
}

// quarterCost is that of the cheapest single turn. It prices a power whose base is no longer a move.
func quarterCost(p *model.Puzzle, turns []turn) int {
	var costs []int
	for i, t := range turns {
		if t.quarters() == 1 {
			costs = append(costs, p.Operators[i].Cost)
		}
	}
	if costs == nil {
		return 1
	}
	return slices.Min(costs)
}

// inTurnMetric gives each base move the powers that the metric counts as one move.
func inTurnMetric(p model.Puzzle, metric string) (model.Puzzle, error) {
	turns := turnsOf(&p)
	var operators []model.Operator
	for i, o := range p.Operators {
		t := turns[i]
		switch {
		case t.base.Name == o.Name:
			family, err := familyIn(metric, o, powersOf(&p, turns, o.Name))
			if err != nil {
				return p, err
			}
			operators = append(operators, family...)
		case !hasMove(p.Operators, t.base.Name):
			o.Cost = quarterCost(&p, turns)
			if metric == metricQuarter {
				o.Cost = min(o.Cost*t.quarters(), maxCost)
			}
			operators = append(operators, o)
		}
	}
	return withOperators(p, operators)
}

// powersOf lists the operators that are powers of a base, that among them.
func powersOf(p *model.Puzzle, turns []turn, base string) (members []model.Operator) {
	for i, t := range turns {
		if t.base.Name == base {
			members = append(members, p.Operators[i])
		}
	}
	return members
}

// familyIn is a base move with its powers in a metric. One that the puzzle has already keeps its name.
func familyIn(metric string, base model.Operator, known []model.Operator) ([]model.Operator, error) {
	how := derivePowers
	if metric == metricQuarter {
		how = deriveInverse
	}
	family := derive(base, how)
	if family == nil {
		return nil, fmt.Errorf("the move %s has more than %d powers", base.Name, maxBranching)
	}
	for i := 1; i < len(family); i++ {
		at := slices.IndexFunc(known, func(o model.Operator) bool { return sameEffect(&o, &family[i]) })
		if at >= 0 {
			family[i].Name = known[at].Name
		}
	}
	return family, nil
}
