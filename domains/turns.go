package domains

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// turn is a move of a puzzle without a blank, seen as a power of a base move. R2 and R' are powers of R because
// their names start with its name and they do what it does when repeated. Among moves whose names show no such
// tie, what they do decides alone. Any other move is its own base.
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
	members := map[string]int{}
	for i := range p.Operators {
		turns[i] = turnByName(p, &p.Operators[i], known)
		members[turns[i].base.Name]++
	}
	var loners []int
	for i, o := range p.Operators {
		if members[o.Name] == 1 {
			loners = append(loners, i)
		}
	}
	joinByEffect(p, loners, turns)
	return turns
}

// turnByName looks for a move's base among those whose names start its own.
func turnByName(p *model.Puzzle, o *model.Operator, known []model.Operator) turn {
	for i := range known {
		base := &known[i]
		if base.Name == o.Name || !strings.HasPrefix(o.Name, base.Name) {
			continue
		}
		if times := exponents(p, base)[effectOf(p, o)]; times != 0 {
			return turn{base, times}
		}
	}
	return turn{o, 1}
}

// joinByEffect gives each of some operators the first of them that has the most powers, and it among those.
func joinByEffect(p *model.Puzzle, operators []int, turns []turn) {
	mostPowers := map[int]int{}
	for _, base := range operators {
		powers := exponents(p, &p.Operators[base])
		for _, i := range operators {
			if times := powers[effectOf(p, &p.Operators[i])]; times != 0 && len(powers) > mostPowers[i] {
				mostPowers[i] = len(powers)
				turns[i] = turn{&p.Operators[base], times}
			}
		}
	}
}

// labelled is a state in which no two pieces are alike.
func labelled(p *model.Puzzle) model.State {
	s := make(model.State, len(p.Goal))
	for cell := range p.Cells() {
		s[cell] = uint8(cell)
	}
	return s
}

func effectOf(p *model.Puzzle, o *model.Operator) string { return string(o.Apply(labelled(p))) }

// exponents gives, by effect, the shortest way to get it by repeating a move or its inverse.
func exponents(p *model.Puzzle, base *model.Operator) map[string]int {
	start := labelled(p)
	inverse := base.Inverse()
	times := map[string]int{string(start): 0}
	forward, back := start, start
	for count := 1; count <= maxBranching; count++ {
		forward, back = base.Apply(forward), inverse.Apply(back)
		if _, known := times[string(forward)]; known {
			break
		}
		times[string(back)] = -count
		times[string(forward)] = count
	}
	return times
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

// familyIn is a base move with its powers in a metric. One that the puzzle has already keeps its name,
// and the inverse also its cost.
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
		if at >= 0 && known[at].Undoes(&base) {
			family[i].Cost = known[at].Cost
		}
	}
	return family, nil
}
