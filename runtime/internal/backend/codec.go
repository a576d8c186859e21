package backend

import (
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

// Codec translates between the host's nodes and the words of a kernel's layout.
// The words of one node lie stride apart.
type Codec struct {
	*kernel.Kernel
	codings []kernel.Coding
}

// NewCodec makes the codec for a kernel that has its tables.
func NewCodec(k *kernel.Kernel) Codec { return Codec{k, kernel.Codings(&k.Puzzle)} }

// Codings has the coding of each cell.
func (c Codec) Codings() []kernel.Coding { return c.codings }

// SlackField is where a node in a phase has its slack.
func (c Codec) SlackField(phase int) kernel.Field {
	if c.Layout.Slack.Bits > 0 {
		return c.Layout.Slack
	}
	entering := &c.Puzzle.Operators[c.Automaton.Phases[phase].Operator]
	return c.Layout.Cells[entering.Target()]
}

// Slack is what the layout keeps of a node's distance from the bound, in units.
func (c Codec) Slack(n Node, bound int) int {
	if c.Layout.Evaluated {
		return bound - n.G
	}
	// The node may come from a kernel that evaluates this heuristic, and so does not keep it.
	if n.H == 0 {
		n.H = c.Heuristic.Estimate(n.Cells)
	}
	return (bound - n.F()) / c.Layout.Unit
}

// Fits reports whether the slack of a node, and of all below it, fits its field. If not, the host expands the node.
func (c Codec) Fits(n Node, bound int) bool {
	if c.Layout.SlackGrows {
		return (bound-n.G)/c.Layout.Unit <= c.Layout.MaxSlack
	}
	return c.Slack(n, bound) <= c.Layout.MaxSlack
}

// Pack writes a node, whose slack must fit.
func (c Codec) Pack(n Node, bound int, words []uint32, stride int) {
	for w := range c.Layout.Words {
		words[w*stride] = 0
	}
	write := func(f kernel.Field, value uint32) { words[f.Word*stride] |= value << f.Shift }
	for cell, field := range c.Layout.Cells {
		write(field, c.codings[cell].Code(n.Cells[cell], n.Cells.Twist(cell, len(c.codings))))
	}
	write(c.SlackField(n.Phase), uint32(c.Slack(n, bound)))
	for number, fields := range c.Layout.Entries {
		if len(fields) == 0 {
			continue
		}
		sum := &c.Heuristic.Sums[number]
		seen := sum.Seen(n.Cells)
		for i, field := range fields {
			write(field, uint32(c.Heuristic.Entry(sum.Patterns[i], seen)))
		}
	}
	if c.Layout.Tiles != nil {
		c.packTiles(n, write)
	}
	if c.Layout.History > 0 {
		words[c.Layout.History*stride] = n.History
	}
}

// Unpack undoes Pack.
func (c Codec) Unpack(phase, bound int, words []uint32, stride int) Node {
	read := func(f kernel.Field) uint32 { return words[f.Word*stride] & f.Mask() >> f.Shift }
	n := Node{Cells: make(model.State, len(c.Puzzle.Goal)), Phase: phase}
	slack := c.SlackField(phase)
	for cell, field := range c.Layout.Cells {
		if field == slack {
			continue // The blank is here.
		}
		piece, twist := c.codings[cell].Content(read(field))
		n.Cells[cell] = piece
		if twist > 0 {
			n.Cells[len(c.codings)+cell] = uint8(twist)
		}
	}
	if c.Layout.Tiles != nil {
		n.Reading = c.unpackReading(read)
	}
	n.G = bound - int(read(slack))*c.Layout.Unit
	if !c.Layout.Evaluated {
		n.H = c.Heuristic.Estimate(n.Cells)
		n.G -= n.H
	}
	if c.Layout.History > 0 {
		n.History = words[c.Layout.History*stride]
	}
	return n
}
