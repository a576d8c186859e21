package gosource

import (
	"fmt"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/gen/internal/plan"
)

func expression(e *plan.Expr) *j.Statement {
	operand := func(e *plan.Expr) *j.Statement {
		if e.Binary() {
			return j.Parens(expression(e))
		}
		return expression(e)
	}
	switch e.Op {
	case plan.Const:
		return j.Op(e.Literal())
	case plan.Var:
		return j.Id(e.Name)
	case plan.Lookup:
		return j.Uint32().Call(j.Id("stepTables").Index(j.Lit(int(e.Value))).Index(expression(e.A)))
	default:
		return operand(e.A).Op(string(e.Op)).Add(operand(e.B))
	}
}

// arithmetic declares a move's variables, given where the parent's words are.
func arithmetic(g *j.Group, move plan.Move, parent func(word int) j.Code) {
	for _, word := range move.Loads {
		g.Id(plan.ParentWord(word)).Op(":=").Add(parent(word))
	}
	for _, let := range move.Lets {
		g.Id(let.Name).Op(":=").Add(expression(let.Value))
	}
}

func changes(g *j.Group, move plan.Move) {
	for _, change := range move.Changes {
		g.Id(plan.ChildWord(change.Word)).Op(":=").Add(expression(change.Value))
	}
}

func signedSlack() *j.Statement { return j.Int32().Call(j.Id(plan.SlackName)) }

func noteExcess(call *j.Statement) j.Code {
	return call.Clone().Dot("Excess").Op("=").Min(call.Clone().Dot("Excess"), j.Op("-").Add(signedSlack()))
}

func moveComment(move plan.Move) string {
	return fmt.Sprintf("The blank goes from cell %d to %d.", move.From, move.To)
}

func (in Input) blockKernel(f *j.File) {
	f.Comment("The block-parallel kernel in Go, for builds without cgo. block.h explains it.")
	f.Line().Const().Defs(j.Id("nodeWords").Op("=").Lit(in.Layout.Words), j.Id("stride").Op("=").Lit(in.Layout.Stride))
	comment(f, "stepTables say by how many units a move raises f, by the tile that it slides.")
	f.Var().Id("stepTables").Op("=").Index(j.Op("...")).Index(j.Lit(in.Steps.Entries())).Int32().Add(rows(in.Steps.Tables))
	var names []j.Code
	for operator, move := range in.Moves {
		names = append(names, numbered("blockMove", operator))
		comment(f, moveComment(move))
		f.Func().Add(numbered("blockMove", operator)).
			Params(callParameter(), j.Id("in").Add(words()), j.Id("count").Int(), j.Id("out").Add(words())).
			Params(j.Id("kept").Int()).
			BlockFunc(func(g *j.Group) { in.blockMove(g, move) })
	}
	f.Line().Var().Id("blockMoves").Op("=").Index().Qual(kernelPath, "Step").Add(lines(names...))
}

func (in Input) blockMove(g *j.Group, move plan.Move) {
	at := func(run string, word j.Code, node string) *j.Statement {
		return j.Id(run).Index(j.Add(word).Op("*").Id("stride").Op("+").Id(node))
	}
	g.For(j.Id("i").Op(":=").Range().Id("count")).BlockFunc(func(g *j.Group) {
		arithmetic(g, move, func(word int) j.Code { return at("in", j.Lit(word), "i") })
		if !in.Layout.UnitSteps || !in.Unrolled() {
			g.If(signedSlack().Op("<").Lit(0)).Block(noteExcess(j.Id("call")), j.Continue())
		}
		changes(g, move)
		if move.GoalDiff != nil {
			g.If(j.Parens(expression(move.GoalDiff)).Op("==").Lit(0).Op("&&").Add(signedSlack()).Op(">=").Lit(0)).
				Block(j.Id("call").Dot("Goals").Op("++"), j.Continue())
		}
		if !in.Unrolled() {
			g.For(j.Id("word").Op(":=").Range().Id("nodeWords")).Block(at("out", j.Id("word"), "kept").Op("=").Add(at("in", j.Id("word"), "i")))
		}
		for word := range in.Layout.Words {
			if move.Changed(word) {
				g.Add(at("out", j.Lit(word), "kept")).Op("=").Id(plan.ChildWord(word))
			} else if in.Unrolled() {
				g.Add(at("out", j.Lit(word), "kept")).Op("=").Add(at("in", j.Lit(word), "i"))
			}
		}
		g.Id("kept").Op("+=").Int().Call(j.Op("^").Id(plan.SlackName).Op(">>").Lit(31))
	})
	g.Return(j.Id("kept"))
}

func (in Input) sequentialKernel(f *j.File) {
	d := func(name string) *j.Statement { return j.Id("d").Dot(name) }
	method := func(name *j.Statement) *j.Statement {
		return f.Func().Params(j.Id("d").Op("*").Id("descent")).Add(name)
	}

	f.Comment("Sequential IDA* in Go, for builds without cgo. sequential.c explains it.")
	f.Line().Type().Id("descent").Struct(j.Id("node").Index(j.Id("nodeWords")).Uint32(), j.Id("call").Qual(kernelPath, "Call"), j.Id("out").Add(words()))

	f.Line().Func().Id("descend").Params(callParameter(), j.List(j.Id("record"), j.Id("out")).Add(words())).Block(
		j.Id("d").Op(":=").Id("descent").Values(field("call", j.Op("*").Id("call")), field("out", j.Id("out").Index(j.Op(":").Lit(0)))),
		j.Copy(d("node").Index(j.Op(":")), j.Id("record").Index(j.Lit(1).Op(":"))),
		j.Id("expanders").Index(j.Id("record").Index(j.Lit(0))).Call(j.Op("&").Id("d")),
		j.Op("*").Id("call").Op("=").Add(d("call")),
	)
	f.Line()
	method(j.Id("handBack")).Params(j.Id("phase").Uint32()).Block(
		d("out").Op("=").Append(j.Append(d("out"), j.Id("phase")), d("node").Index(j.Op(":")).Op("...")),
		d("call").Dot("Size").Op("++"),
	)
	var expanders []j.Code
	for phase, each := range in.Automaton.Phases {
		expanders = append(expanders, j.Parens(j.Op("*").Id("descent")).Op(".").Add(numbered("expand", phase)))
		if in.Entered(phase) {
			comment(f, moveComment(in.Moves[each.Operator]))
			method(numbered("enter", phase)).Params().BlockFunc(func(g *j.Group) { sequentialMove(g, in.Moves[each.Operator], phase) })
		}
		f.Line()
		method(numbered("expand", phase)).Params().BlockFunc(func(g *j.Group) {
			g.If(d("call").Dot("Budget").Op("--"), d("call").Dot("Budget").Op("<").Lit(0)).Block(d("handBack").Call(j.Lit(phase)), j.Return())
			g.Add(d("call")).Dot("Generated").Op("+=").Lit(len(each.Next))
			for _, next := range each.Next {
				g.Add(d(fmt.Sprint("enter", next))).Call()
			}
		})
	}
	f.Line().Var().Id("expanders").Op("=").Index(j.Op("...")).Func().Params(j.Op("*").Id("descent")).Add(lines(expanders...))
}

func sequentialMove(g *j.Group, move plan.Move, phase int) {
	call := j.Id("d").Dot("call")
	node := func(word int) j.Code { return j.Id("d").Dot("node").Index(j.Lit(word)) }
	arithmetic(g, move, node)
	g.If(signedSlack().Op("<").Lit(0)).Block(noteExcess(call), j.Return())
	changes(g, move)
	if move.GoalDiff != nil {
		g.If(j.Parens(expression(move.GoalDiff)).Op("==").Lit(0)).
			Block(call.Clone().Dot("Goals").Op("++"), call.Clone().Dot("Budget").Op("=").Lit(0), j.Return())
	}
	for _, change := range move.Changes {
		g.Add(node(change.Word)).Op("=").Id(plan.ChildWord(change.Word))
	}
	g.Id("d").Dot(fmt.Sprint("expand", phase)).Call()
	for _, change := range move.Changes {
		g.Add(node(change.Word)).Op("=").Id(plan.ParentWord(change.Word))
	}
}
