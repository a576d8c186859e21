package cpu

import (
	"math"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// codec translates between the host's nodes and counts and a kernel's.
type codec struct {
	*kernel.Kernel
}

func (c codec) slackField(phase int) kernel.Field {
	if c.Layout.Slack.Bits > 0 {
		return c.Layout.Slack
	}
	return c.Layout.Cells[c.blankCell(phase)]
}

func (c codec) blankCell(phase int) int {
	return c.Puzzle.Operators[c.Automaton.Phases[phase].Operator].Target()
}

// pack writes a node's words at every stride-th place of words.
func (c codec) pack(n backend.Node, bound int, words []uint32, stride int) {
	for w := range c.Layout.Words {
		words[w*stride] = 0
	}
	for cell, field := range c.Layout.Cells {
		words[field.Word*stride] |= uint32(n.Cells[cell]) << field.Shift
	}
	slack := c.slackField(n.Phase)
	words[slack.Word*stride] |= uint32((bound-n.F())/c.Layout.Unit) << slack.Shift
}

func (c codec) unpack(phase, bound int, words []uint32, stride int) backend.Node {
	read := func(f kernel.Field) uint32 { return words[f.Word*stride] & f.Mask() >> f.Shift }
	n := backend.Node{Cells: make(model.State, len(c.Layout.Cells)), Phase: phase}
	for cell, field := range c.Layout.Cells {
		n.Cells[cell] = uint8(read(field))
	}
	n.Cells[c.blankCell(phase)] = model.Blank
	n.H = c.Heuristic.Estimate(n.Cells)
	n.G = bound - n.H - int(read(c.slackField(phase)))*c.Layout.Unit
	return n
}

// noExcess is above any real excess, and leaves a kernel room to add a slack to it.
const noExcess = math.MaxInt32 / 2

// newCall starts a call that looks only for an excess below the one known.
func (c codec) newCall(tally *backend.Tally) kernel.Call {
	if tally.Excess == 0 {
		return kernel.Call{Excess: noExcess}
	}
	return kernel.Call{Excess: int32(tally.Excess / c.Layout.Unit)}
}

func (c codec) count(call *kernel.Call, rounds int, tally *backend.Tally) {
	tally.Generated += uint64(call.Generated)
	tally.Goals += uint64(call.Goals)
	tally.Rounds += uint64(rounds)
	if c.Layout.UnitSteps {
		tally.Cut(c.Layout.Unit)
	} else if call.Excess != noExcess {
		tally.Cut(int(call.Excess) * c.Layout.Unit)
	}
}
