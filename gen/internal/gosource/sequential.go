package gosource

import (
	"fmt"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/gen/internal/plan"
)

func (in Input) sequentialKernel(f *j.File) {
	d := func(name string) *j.Statement { return j.Id("d").Dot(name) }
	method := func(name *j.Statement) *j.Statement {
		return f.Func().Params(j.Id("d").Op("*").Id("descent")).Add(name)
	}
	// Nodes go by value, since a recursive call would move a pointer's target to the heap.
	node, phase := j.Id("node").Id("packedNode"), j.Id("phase").Uint32()

	f.Comment("Sequential IDA* in Go. sequential.c explains it.")
	f.Line().Type().Id("descent").Struct(callParameter(), j.Id("out").Add(words()))

	f.Line().Func().Id("descend").Params(callParameter(), j.List(j.Id("record"), j.Id("out")).Add(words())).Block(
		j.Var().Add(node),
		j.Copy(j.Id("node").Index(j.Op(":")), j.Id("record").Index(j.Lit(1).Op(":").Lit(1).Op("+").Id("nodeWords"))),
		j.Id("expanders").Index(j.Id("record").Index(j.Lit(0))).Call(
			j.Op("&").Id("descent").Values(j.Id("call"), j.Id("out").Index(j.Op(":").Lit(0))), j.Id("node"), j.Id("record").Index(j.Lit(0))),
	)
	f.Line()
	method(j.Id("handBack")).Params(node, phase).Block(
		d("out").Op("=").Append(j.Append(d("out"), j.Id("phase")), j.Id("node").Index(j.Op(":").Id("nodeWords")).Op("...")),
		d("call").Dot("Size").Op("++"),
	)
	for operator, move := range in.Moves {
		comment(f, move.Summary)
		method(numbered("try", operator)).Params(node).BlockFunc(func(g *j.Group) { in.sequentialMove(g, operator) })
	}
	for _, site := range in.Sites() {
		f.Line()
		method(numbered("expand", site.Number)).Params(node, phase).BlockFunc(func(g *j.Group) {
			budget := d("call").Dot("Budget")
			g.If(budget.Clone().Op("--"), budget.Clone().Op("<").Lit(0)).Block(d("handBack").Call(j.Id("node"), j.Id("phase")), j.Return())
			for _, choice := range site.Choices {
				g.Add(unless(choice.Unless, d(fmt.Sprint("try", choice.Operator)).Call(j.Id("node"))))
			}
		})
	}
	var expanders []j.Code
	for each := range in.Automaton.Phases {
		expanders = append(expanders, j.Parens(j.Op("*").Id("descent")).Dot(fmt.Sprint("expand", in.SiteOf(each))))
	}
	f.Line().Var().Id("expanders").Op("=").Index(j.Op("...")).Func().Params(j.Op("*").Id("descent"), j.Id("packedNode"), j.Uint32()).Add(lines(expanders...))
}

func unless(phases []int, action j.Code) j.Code {
	if len(phases) == 0 {
		return action
	}
	condition := j.Id("phase").Op("!=").Lit(phases[0])
	for _, phase := range phases[1:] {
		condition.Op("&&").Id("phase").Op("!=").Lit(phase)
	}
	return j.If(condition).Block(action)
}

func (in Input) sequentialMove(g *j.Group, operator int) {
	move, phase := in.Moves[operator], in.Automaton.First[operator]
	count := func() {
		g.Add(call("Generated")).Op("++")
		if !in.Layout.Evaluated {
			g.Add(cutOff(plan.SlackName, j.Return()))
		}
	}
	g.Id("call").Op(":=").Id("d").Dot("call")
	code(g, move.Filter, inNode)
	if !move.Follows {
		count()
	}
	code(g, move.Build, inNode)
	if move.Follows {
		g.If(j.Id(plan.HistoryName).Op("==").Lit(0)).Block(j.Return())
		count()
	}
	if move.TestsGoal {
		g.If(isGoal()).Block(call("Goals").Op("++"), call("Budget").Op("=").Lit(0), j.Return())
	}
	for _, word := range move.Changes {
		g.Add(inNode(j.Lit(word))).Op("=").Id(plan.ChangeName(word))
	}
	if tile := j.Lit(0); in.Layout.Evaluated {
		if in.ReadsTile() {
			tile = j.Id(plan.TileName)
		}
		g.If(j.Op("!").Id("evaluate").Call(j.Id("call"), j.Op("&").Id("node"), tile)).Block(j.Return())
	}
	g.Id("d").Dot(fmt.Sprint("expand", in.SiteOf(phase))).Call(j.Id("node"), j.Lit(phase))
}
