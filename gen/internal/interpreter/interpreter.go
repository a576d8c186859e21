// Package interpreter runs a plan's moves without compiling them. Each operation
// goes over a column of nodes, so the cost of interpreting it is shared.
package interpreter

import (
	"sync"

	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/runtime/kernel"
)

const columnNodes = 256

// Variant is a Go kernel for the plan.
func Variant(p *plan.Plan) kernel.Variant {
	steps := make([]kernel.Step, len(p.Moves))
	for i, move := range p.Moves {
		steps[i] = compile(p, move).step
	}
	return kernel.Variant{ISA: kernel.Go, Lanes: 1, Expand: kernel.ExpandBySteps(p.Automaton, p.Layout, steps)}
}

// program is a move as instructions over columns. The first columns are the
// parent's words, and each instruction fills the next.
type program struct {
	layout       *kernel.Layout
	tables       [][]int
	instructions []instruction
	named        map[string]int
	child        []int
	slack, goal  int
}

type instruction struct {
	op    plan.Op
	a, b  int
	value uint32
}

func compile(p *plan.Plan, move plan.Move) *program {
	c := &program{layout: &p.Layout, tables: p.Steps.Tables, named: map[string]int{}, goal: -1}
	for word := range p.Layout.Words {
		c.named[plan.ParentWord(word)] = word
		c.child = append(c.child, word)
	}
	for _, let := range move.Lets {
		c.named[let.Name] = c.column(let.Value)
	}
	for _, change := range move.Changes {
		c.child[change.Word] = c.column(change.Value)
		c.named[plan.ChildWord(change.Word)] = c.child[change.Word]
	}
	c.slack = c.named[plan.SlackName]
	if move.GoalDiff != nil {
		c.goal = c.column(move.GoalDiff)
	}
	return c
}

func (c *program) column(e *plan.Expr) int {
	next := instruction{op: e.Op, value: e.Value}
	switch e.Op {
	case plan.Var:
		return c.named[e.Name]
	case plan.Const:
	case plan.Lookup:
		next.a = c.column(e.A)
	case plan.Shl, plan.Shr:
		next.a, next.value = c.column(e.A), e.B.Value
	default:
		next.a, next.b = c.column(e.A), c.column(e.B)
	}
	c.instructions = append(c.instructions, next)
	return c.layout.Words + len(c.instructions) - 1
}

type scratch struct {
	columns [][]uint32
	values  [][columnNodes]uint32
	kept    [columnNodes]uint8
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func (c *program) step(call *kernel.Call, in []uint32, count int, out []uint32) (size int) {
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	if len(s.values) < len(c.instructions) {
		s.values = make([][columnNodes]uint32, len(c.instructions))
	}
	for first := 0; first < count; first += columnNodes {
		nodes := min(columnNodes, count-first)
		s.columns = s.columns[:0]
		for word := range c.layout.Words {
			s.columns = append(s.columns, in[word*c.layout.Stride+first:][:nodes])
		}
		for i, each := range c.instructions {
			s.columns = append(s.columns, s.values[i][:nodes])
			c.run(each, s.values[i][:nodes], s.columns[each.a], s.columns[each.b])
		}
		kept := c.choose(call, s)
		for word, column := range c.child {
			from, to := s.columns[column], out[word*c.layout.Stride+size:]
			for i, node := range kept {
				to[i] = from[node]
			}
		}
		size += len(kept)
	}
	return size
}

// choose lists the children to keep, and counts what the others show.
func (c *program) choose(call *kernel.Call, s *scratch) []uint8 {
	kept, closest := 0, uint32(0)
	for node, slack := range s.columns[c.slack] {
		s.kept[kept] = uint8(node)
		kept += int(^slack >> 31)
		// Unsigned, the negative slack nearest zero is the largest of all.
		closest = max(closest, slack)
		if c.goal >= 0 && s.columns[c.goal][node] == 0 && int32(slack) >= 0 {
			call.Goals++
			kept--
		}
	}
	if int32(closest) < 0 {
		call.Excess = min(call.Excess, -int32(closest))
	}
	return s.kept[:kept]
}

func (c *program) run(in instruction, out, a, b []uint32) {
	a, b = a[:len(out)], b[:len(out)]
	switch in.op {
	case plan.Const:
		for i := range out {
			out[i] = in.value
		}
	case plan.Lookup:
		table := c.tables[in.value]
		for i := range out {
			out[i] = uint32(table[a[i]])
		}
	case plan.And:
		for i := range out {
			out[i] = a[i] & b[i]
		}
	case plan.Or:
		for i := range out {
			out[i] = a[i] | b[i]
		}
	case plan.Xor:
		for i := range out {
			out[i] = a[i] ^ b[i]
		}
	case plan.Sub:
		for i := range out {
			out[i] = a[i] - b[i]
		}
	case plan.Shl:
		for i := range out {
			out[i] = a[i] << (in.value & 31)
		}
	case plan.Shr:
		for i := range out {
			out[i] = a[i] >> (in.value & 31)
		}
	default:
		panic("no interpretation of " + in.op)
	}
}
