// Package interpreter runs a plan without compiling it. Each operation goes over
// a column of nodes, so the cost of interpreting it is shared.
package interpreter

import (
	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/runtime/kernel"
)

// Variant is a Go kernel for the plan.
func Variant(p *plan.Plan) kernel.Variant {
	steps := make([]kernel.Step, len(p.Moves))
	for i, move := range p.Moves {
		steps[i] = step(p, move)
	}
	var sieve kernel.Sieve
	if p.Layout.Evaluated {
		sieve = newSieve(p)
	}
	return kernel.Variant{ISA: kernel.Go, Lanes: 1, Expand: kernel.ExpandBySteps(&p.Kernel, steps, sieve)}
}

func step(p *plan.Plan, move plan.Move) kernel.Step {
	c := newProgram(p)
	c.add(move.Filter)
	c.add(move.Build)
	c.change(move.Changes)
	slackAt := c.named[plan.SlackName]
	historyAt := c.named[plan.HistoryName]
	skippedAt := c.named[plan.SkippedName]
	goalAt := c.named[plan.GoalName]
	choose := func(call *kernel.Call, columns [][]uint32, kept []uint8) []uint8 {
		for node, slack := range columns[slackAt] {
			switch {
			case move.Follows && columns[historyAt][node] == 0:
				call.Generated--
			case move.Skips && columns[skippedAt][node] != 0:
			case !p.Layout.Evaluated && int32(slack) < 0:
				call.Excess = min(call.Excess, -int32(slack))
			case move.TestsGoal && columns[goalAt][node] == 0 && int32(slack) >= 0:
				call.Goals++
			default:
				kept = append(kept, uint8(node))
			}
		}
		return kept
	}
	return func(call *kernel.Call, in []uint32, count int, out []uint32) int {
		return c.filter(call, in, count, out, kernel.Field{}, choose)
	}
}

// newSieve puts nodes through each stage in turn.
func newSieve(p *plan.Plan) kernel.Sieve {
	var sieves []kernel.Sieve
	for _, stage := range p.Stages {
		sieves = append(sieves, stageSieve(p, stage))
	}
	return func(call *kernel.Call, nodes []uint32, count int, moved kernel.Field) int {
		for _, sieve := range sieves {
			count = sieve(call, nodes, count, moved)
		}
		return count
	}
}

func stageSieve(p *plan.Plan, stage plan.Stage) kernel.Sieve {
	c := newProgram(p)
	c.named[plan.TileName] = c.emit(instruction{op: readTile})
	c.add(stage.Locate)
	for _, probe := range stage.Probes {
		c.named[probe.Entry] = c.probe(probe)
	}
	c.add(stage.Rest)
	c.change(stage.Changes)
	marginAt := c.named[plan.MarginName]
	choose := func(call *kernel.Call, columns [][]uint32, kept []uint8) []uint8 {
		for node, margin := range columns[marginAt] {
			excess := -int32(margin)
			switch {
			case excess <= 0:
				kept = append(kept, uint8(node))
			case stage.Last:
				call.Excess = min(call.Excess, excess)
			case excess < call.Excess:
				// The node is over the bound, but its full estimate may yet be the next bound.
				kept = append(kept, uint8(node))
			}
		}
		return kept
	}
	return func(call *kernel.Call, nodes []uint32, count int, moved kernel.Field) int {
		return c.filter(call, nodes, count, nodes, moved, choose)
	}
}
