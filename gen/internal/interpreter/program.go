package interpreter

import (
	"encoding/binary"
	"sync"

	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	columnNodes = 128

	readTile  plan.Op = "tile"
	readEntry plan.Op = "entry"
	readByte  plan.Op = "byte"
)

// program is instructions over columns. The first columns are the given nodes'
// words, and each instruction fills the next.
type program struct {
	*plan.Plan
	instructions []instruction
	named        map[string]int
	// results has the column of each word of the nodes that come out.
	results []int
}

type instruction struct {
	op   plan.Op
	a, b int
	// value is a constant, a lookup's number, or the second operand if immediate is set.
	value     uint32
	immediate bool
	// A read of a byte has its table in column c, and rows of rowBytes.
	c        int
	rowBytes uint64
}

func newProgram(p *plan.Plan) *program {
	c := &program{Plan: p, named: map[string]int{}}
	for word := range p.Layout.Planes() {
		c.results = append(c.results, word)
	}
	return c
}

func (c *program) add(b plan.Block) {
	for _, let := range b.Lets {
		c.named[let.Name] = c.column(let.Value)
	}
}

// probe gives the column of a probe's entry.
func (c *program) probe(p plan.Probe) int {
	table := c.named[p.Which]
	if p.Which == "" {
		table = c.emit(instruction{op: plan.Const, value: uint32(p.Table)})
	}
	if p.Packed {
		return c.emit(instruction{op: readByte, a: c.named[p.Row], b: c.named[p.Index], c: table, rowBytes: p.RowBytes})
	}
	return c.emit(instruction{op: readEntry, a: table, b: c.named[p.Index]})
}

func (c *program) change(words plan.Changes) {
	for _, word := range words {
		c.results[word] = c.named[plan.ChangeName(word)]
	}
}

func (c *program) emit(next instruction) int {
	c.instructions = append(c.instructions, next)
	return len(c.results) + len(c.instructions) - 1
}

func (c *program) column(e *plan.Expr) int {
	switch {
	case e.Op == plan.Var:
		return c.named[e.Name]
	case e.Op == plan.Word:
		return int(e.Value)
	case e.A == nil:
		return c.emit(instruction{op: e.Op, value: e.Value})
	case e.B == nil:
		return c.emit(instruction{op: e.Op, value: e.Value, a: c.column(e.A)})
	case e.B.Op == plan.Const && (e.Op == plan.And || e.Op == plan.Shl || e.Op == plan.Shr):
		return c.emit(instruction{op: e.Op, a: c.column(e.A), value: e.B.Value, immediate: true})
	}
	return c.emit(instruction{op: e.Op, a: c.column(e.A), b: c.column(e.B)})
}

type scratch struct {
	columns [][]uint32
	values  [][columnNodes]uint32
	kept    [columnNodes]uint8
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// chooser appends to kept the numbers of the nodes that go on, given the columns that a program has filled.
type chooser func(call *kernel.Call, columns [][]uint32, kept []uint8) []uint8

// filter runs the program on count nodes, and writes the chosen results to out, which may be in.
func (c *program) filter(
	call *kernel.Call, in []uint32, count int, out []uint32, moved kernel.Field, choose chooser,
) (size int) {
	stride := c.Layout.Stride
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	if len(s.values) < len(c.instructions) {
		s.values = make([][columnNodes]uint32, len(c.instructions))
	}
	for first := 0; first < count; first += columnNodes {
		nodes := min(columnNodes, count-first)
		s.columns = s.columns[:0]
		for word := range c.results {
			s.columns = append(s.columns, in[word*stride+first:][:nodes])
		}
		for i, next := range c.instructions {
			if next.op == readTile {
				next.a = moved.Word
			}
			s.columns = append(s.columns, s.values[i][:nodes])
			c.run(call, next, moved, s.values[i][:nodes], s.columns)
		}
		kept := choose(call, s.columns, s.kept[:0])
		for word, column := range c.results {
			from, to := s.columns[column], out[word*stride+size:]
			for i, node := range kept {
				to[i] = from[node]
			}
		}
		size += len(kept)
	}
	return size
}

// each is small enough to be inlined along with its function, which makes a plain loop of each case below.
func each(out []uint32, value func(i int) uint32) {
	for i := range out {
		out[i] = value(i)
	}
}

func (c *program) run(call *kernel.Call, in instruction, moved kernel.Field, out []uint32, columns [][]uint32) {
	// Equal lengths let the compiler drop its checks of bounds.
	a, b := columns[in.a][:len(out)], columns[in.b][:len(out)]
	value := in.value
	switch {
	case in.op == plan.Shr && in.immediate:
		each(out, func(i int) uint32 { return a[i] >> (value & 31) })
	case in.op == plan.Shl && in.immediate:
		each(out, func(i int) uint32 { return a[i] << (value & 31) })
	case in.op == plan.And && in.immediate:
		each(out, func(i int) uint32 { return a[i] & value })
	case in.op == plan.Or:
		each(out, func(i int) uint32 { return a[i] | b[i] })
	case in.op == plan.Xor:
		each(out, func(i int) uint32 { return a[i] ^ b[i] })
	case in.op == plan.Add:
		each(out, func(i int) uint32 { return a[i] + b[i] })
	case in.op == plan.Sub:
		each(out, func(i int) uint32 { return a[i] - b[i] })
	case in.op == plan.Raise:
		each(out, func(i int) uint32 { return a[i] << b[i] })
	case in.op == plan.Const:
		each(out, func(int) uint32 { return value })
	case in.op == plan.Lookup:
		table := c.Lookups[value]
		each(out, func(i int) uint32 { return uint32(table[a[i]]) })
	case in.op == plan.Follow:
		each(out, func(i int) uint32 { return call.History[a[i]] })
	case in.op == plan.Fetch:
		table := call.Tables[value]
		each(out, func(i int) uint32 { return binary.LittleEndian.Uint32(table[4*uint64(a[i]):]) })
	case in.op == plan.Excess:
		each(out, func(int) uint32 { return uint32(call.Excess) })
	case in.op == readByte:
		tables := columns[in.c]
		each(out, func(i int) uint32 { return uint32(call.Tables[tables[i]][uint64(a[i])*in.rowBytes+uint64(b[i])]) })
	case in.op == readTile:
		each(out, func(i int) uint32 { return a[i] & moved.Mask() >> moved.Shift })
	case in.op == readEntry:
		patterns := c.Heuristic.Patterns
		each(out, func(i int) uint32 { return uint32(patterns[a[i]].Read(call.Tables[a[i]], uint64(b[i]))) })
	default:
		each(out, func(i int) uint32 { return in.op.Apply(a[i], b[i]) })
	}
}
