package plan

import (
	"maps"
	"slices"
)

// mostSpeltMoves is how many operators may each get code where the heuristic is evaluated. Its stages take most of
// the time, so with more, one loop that reads a table is nearly as fast, and compiles in a fraction of the time.
const mostSpeltMoves = 64

// TabledMove is an operator without twists, for that loop.
type TabledMove struct {
	// Step is what the move takes from the slack's word, and Slot its place in a row of the history.
	Step, Slot int
	Routes     []TabledRoute
}

// TabledRoute takes the bits of Mask in the child's word To from the parent's word From, shifted left or right.
type TabledRoute struct {
	To, From, Left, Right int
	Mask                  uint32
}

// newMoveTable has the move into each phase, or is nil. Only with a blank do most moves need no goal test.
func (p *Plan) newMoveTable() (byPhase []TabledMove) {
	plain := p.Puzzle.Guarded() && p.Puzzle.Turns() == 1 && !p.sliding
	if p.forGPU || !plain || !p.Layout.Evaluated || len(p.Moves) <= mostSpeltMoves {
		return nil
	}
	for _, phase := range p.Automaton.Phases {
		o := &p.Puzzle.Operators[phase.Operator]
		m := TabledMove{Step: o.Cost << p.Layout.Slack.Shift, Slot: phase.Slot}
		masks := p.routes(o)
		for _, r := range slices.SortedFunc(maps.Keys(masks), route.compare) {
			m.Routes = append(m.Routes, TabledRoute{r.to, r.from, max(r.shift, 0), max(-r.shift, 0), masks[r]})
		}
		byPhase = append(byPhase, m)
	}
	return byPhase
}

// MostRoutes is those of the longest move in the MoveTable.
func (p *Plan) MostRoutes() (most int) {
	for _, m := range p.MoveTable {
		most = max(most, len(m.Routes))
	}
	return most
}
