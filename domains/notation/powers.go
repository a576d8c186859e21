package notation

import (
	"slices"
	"strings"

	"github.com/bpida/bpida/domains/model"
)

// named is the first of some moves that has a name. There must be one.
func named(moves []model.Operator, name string) *model.Operator {
	return &moves[slices.IndexFunc(moves, func(o model.Operator) bool { return o.Name == name })]
}

// effect is what some moves make of a state in which no two pieces are alike.
func effect(p *model.Puzzle, moves ...*model.Operator) model.State {
	state := make(model.State, len(p.Goal))
	for cell := range p.Cells() {
		state[cell] = uint8(cell)
	}
	for _, o := range moves {
		state = o.Apply(state)
	}
	return state
}

// gatherer writes the operators of a word with a count as a cuber counts them: R3 is R', and M2 is R2 L2.
// It is for puzzles without a blank.
type gatherer struct {
	puzzle *model.Puzzle
	known  map[string][]string
}

func (g *gatherer) gather(names []string) []string {
	key := strings.Join(names, " ")
	if g.known[key] == nil {
		g.known[key] = g.powers(names)
	}
	return g.known[key]
}

// powers gathers each operator's turns, if their order does not matter.
func (g *gatherer) powers(names []string) (gathered []string) {
	var different []*model.Operator
	moves := slices.Concat(g.puzzle.Operators, g.puzzle.Notation.Extras)
	times := map[string]int{}
	for _, name := range names {
		times[name]++
		if times[name] > 1 {
			continue
		}
		o := named(moves, name)
		if slices.ContainsFunc(different, func(other *model.Operator) bool { return !g.commute(o, other) }) {
			return names
		}
		different = append(different, o)
	}
	for _, o := range different {
		gathered = append(gathered, g.power(o, times[o.Name])...)
	}
	return gathered
}

func (g *gatherer) commute(a, b *model.Operator) bool {
	return slices.Equal(effect(g.puzzle, a, b), effect(g.puzzle, b, a))
}

// power is one operator that does what another does so many times, at no greater cost, or else that one so often.
func (g *gatherer) power(o *model.Operator, times int) []string {
	repeated := effect(g.puzzle, slices.Repeat([]*model.Operator{o}, times)...)
	for _, other := range g.puzzle.Operators {
		noDearer := other.Cost <= times*o.Cost || o.Cost == 0 // An extra has no cost to compare with.
		if times > 1 && noDearer && slices.Equal(effect(g.puzzle, &other), repeated) {
			return []string{other.Name}
		}
	}
	return slices.Repeat([]string{o.Name}, times)
}
