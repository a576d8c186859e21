package gosource

import (
	"fmt"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/gen/internal/plan"
)

func expression(e *plan.Expr) *j.Statement {
	operand := func(e *plan.Expr) *j.Statement {
		if e.Infix() || e.Op == plan.Raise || e.Op == plan.Lower {
			return j.Parens(expression(e))
		}
		return expression(e)
	}
	switch e.Op {
	case plan.Const:
		return j.Op(e.Literal())
	case plan.Word:
		return j.Id(plan.WordName(int(e.Value)))
	case plan.Var:
		return j.Id(e.Name)
	case plan.Lookup:
		return j.Uint32().Call(numbered("lookup", int(e.Value)).Index(expression(e.A)))
	case plan.Follow:
		return j.Id("call").Dot("History").Index(expression(e.A))
	case plan.Fetch:
		table := call("Tables").Index(j.Lit(int(e.Value)))
		offset := j.Lit(4).Op("*").Uint64().Call(expression(e.A))
		return j.Qual("encoding/binary", "LittleEndian").Dot("Uint32").Call(table.Index(offset, j.Empty()))
	case plan.Excess:
		return j.Uint32().Call(call("Excess"))
	case plan.Below:
		return j.Uint32().Call(j.Int32().Call(operand(e.A).Op("-").Add(operand(e.B))).Op(">>").Lit(31))
	case plan.Lesser:
		return j.Min(expression(e.A), expression(e.B))
	case plan.Greater:
		return j.Max(expression(e.A), expression(e.B))
	case plan.Raise:
		return typed(e.A).Op("<<").Add(operand(e.B))
	case plan.Lower:
		return typed(e.A).Op(">>").Add(operand(e.B))
	case plan.SignedShr:
		return j.Uint32().Call(j.Int32().Call(expression(e.A)).Op(">>").Add(operand(e.B)))
	default:
		return operand(e.A).Op(string(e.Op)).Add(operand(e.B))
	}
}

// typed is an expression that can stand as an operand, and is a uint32 even if constant.
func typed(e *plan.Expr) *j.Statement {
	if e.Op == plan.Var || e.Op == plan.Word {
		return expression(e)
	}
	return j.Uint32().Call(expression(e))
}

// code declares a block's variables, given where the node's words are.
func code(g *j.Group, b plan.Block, load func(word j.Code) *j.Statement) {
	for _, word := range b.Loads {
		g.Id(plan.WordName(word)).Op(":=").Add(load(j.Lit(word)))
	}
	for _, let := range b.Lets {
		if let.Value.Op == plan.Const {
			g.Id(let.Name).Op(":=").Add(typed(let.Value))
		} else {
			g.Id(let.Name).Op(":=").Add(expression(let.Value))
		}
	}
}

func signed(name string) *j.Statement { return j.Int32().Call(j.Id(name)) }
func call(name string) *j.Statement   { return j.Id("call").Dot(name) }
func inNode(word j.Code) *j.Statement { return j.Id("node").Index(word) }

// cutOff notes the excess and leaves, if a slack is negative.
func cutOff(slack string, leave j.Code) j.Code {
	excess := j.Op("-").Add(signed(slack))
	note := call("Excess").Op("=").Min(call("Excess"), excess)
	return j.If(signed(slack).Op("<").Lit(0)).Block(note, leave)
}

func isGoal() *j.Statement {
	return j.Id(plan.GoalName).Op("==").Lit(0).Op("&&").Add(signed(plan.SlackName)).Op(">=").Lit(0)
}

// arithmetic writes what the block and the sequential kernel share.
func (in Input) arithmetic(f *j.File) {
	f.Comment("What the two kernels in Go share. They serve builds without cgo; kernel.h has the layout.")
	f.Line().Const().Defs(j.Id("nodeWords").Op("=").Lit(in.Layout.Words), j.Id("stride").Op("=").Lit(in.Layout.Stride))
	comment(f, "A node has room for any scratch word after its own.")
	f.Type().Id("packedNode").Index(j.Lit(in.Layout.Planes())).Uint32()
	for number, table := range in.Lookups {
		f.Line().Var().Add(numbered("lookup", number)).Op("=").Index(j.Op("...")).Int32().Add(numbers(table))
	}
	if !in.Layout.Evaluated {
		return
	}
	comment(f, "evaluate works out the heuristic, a sum at a time, and reports whether the node is within the bound.")
	parameters := []j.Code{callParameter(), j.Id("node").Op("*").Id("packedNode"), j.Id(plan.TileName).Uint32()}
	f.Func().Id("evaluate").Params(parameters...).Bool().BlockFunc(func(g *j.Group) {
		for number, stage := range in.Stages {
			g.Comment(fmt.Sprint("Sum ", number))
			g.BlockFunc(func(g *j.Group) { in.evaluateStage(g, stage) })
		}
		g.Return(j.True())
	})
}

// readEntry reads a pattern database, whose entries are little-endian.
func (in Input) readEntry(table *j.Statement, probe plan.Probe) j.Code {
	index := probe.Index
	if probe.Row != "" {
		rowStart := j.Uint64().Call(j.Id(probe.Row)).Op("*").Op(fmt.Sprint(probe.RowBytes))
		return table.Index(rowStart.Op("+").Uint64().Call(j.Id(index)))
	}
	if in.EntryBits() == 8 || probe.Packed {
		return table.Index(j.Id(index))
	}
	offset := j.Lit(in.Heuristic.EntryBytes()).Op("*").Uint64().Call(j.Id(index))
	read := j.Qual("encoding/binary", "LittleEndian").Dot(fmt.Sprint("Uint", in.EntryBits()))
	return read.Call(table.Index(offset, j.Empty()))
}

func (in Input) evaluateStage(g *j.Group, stage plan.Stage) {
	code(g, stage.Locate, inNode)
	for _, probe := range stage.Probes {
		table := j.Lit(probe.Table)
		if probe.Which != "" {
			table = j.Id(probe.Which)
		}
		g.Id(probe.Entry).Op(":=").Uint32().Call(in.readEntry(call("Tables").Index(table), probe))
	}
	code(g, stage.Rest, inNode)
	if stage.Last {
		g.Add(cutOff(plan.MarginName, j.Return(j.False())))
	} else {
		g.If(signed(plan.MarginName).Op("+").Add(call("Excess")).Op("<=").Lit(0)).Block(j.Return(j.False()))
	}
	for _, word := range stage.Changes {
		g.Add(inNode(j.Lit(word))).Op("=").Id(plan.ChangeName(word))
	}
}
