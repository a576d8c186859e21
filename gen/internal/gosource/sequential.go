package gosource

import (
	"fmt"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/gen/internal/plan"
)

// ofDescent is a field or method of the receiver.
func ofDescent(name string) *j.Statement { return j.Id("d").Dot(name) }

func descentMethod(f *j.File, name j.Code) *j.Statement {
	return f.Func().Params(j.Id("d").Op("*").Id("descent")).Add(name)
}

// Nodes go by value, since a recursive call would move a pointer's target to the heap.
func nodeParameter() j.Code  { return j.Id("node").Id("packedNode") }
func phaseParameter() j.Code { return j.Id("phase").Uint32() }

func (in Input) sequentialKernel(f *j.File) {
	f.Comment("Sequential IDA* in Go. sequential.c explains it.")
	f.Line().Type().Id("descent").Struct(callParameter(), j.Id("out").Add(words()))
	descend(f)
	handBack(f)
	for operator, move := range in.Moves {
		comment(f, move.Summary)
		try := descentMethod(f, numbered("try", operator)).Params(nodeParameter())
		try.BlockFunc(func(g *j.Group) { in.sequentialMove(g, operator) })
	}
	for _, site := range in.Sites() {
		expand(f, site)
	}
	in.expanders(f)
}

// descend writes the kernel's entry, which unpacks a record and expands it.
func descend(f *j.File) {
	phase := j.Id("record").Index(j.Lit(0))
	nodeWords := j.Id("record").Index(j.Lit(1).Op(":").Lit(1).Op("+").Id("nodeWords"))
	descent := j.Op("&").Id("descent").Values(j.Id("call"), j.Id("out").Index(j.Op(":").Lit(0)))
	f.Line().Func().Id("descend").Params(callParameter(), j.List(j.Id("record"), j.Id("out")).Add(words())).Block(
		j.Var().Add(nodeParameter()),
		j.Copy(j.Id("node").Index(j.Op(":")), nodeWords),
		j.Id("expanders").Index(phase).Call(descent, j.Id("node"), phase),
	)
}

// handBack writes the method that leaves a node to a later call.
func handBack(f *j.File) {
	withPhase := j.Append(ofDescent("out"), j.Id("phase"))
	nodeWords := j.Id("node").Index(j.Op(":").Id("nodeWords")).Op("...")
	f.Line()
	descentMethod(f, j.Id("handBack")).Params(nodeParameter(), phaseParameter()).Block(
		ofDescent("out").Op("=").Append(withPhase, nodeWords),
		ofDescent("call").Dot("Size").Op("++"),
	)
}

// expand writes the method that tries each move of a site, while the budget lasts.
func expand(f *j.File, site plan.Site) {
	budget := func() *j.Statement { return ofDescent("call").Dot("Budget") }
	f.Line()
	method := descentMethod(f, numbered("expand", site.Number)).Params(nodeParameter(), phaseParameter())
	method.BlockFunc(func(g *j.Group) {
		g.If(budget().Op("--"), budget().Op("<").Lit(0)).Block(
			ofDescent("handBack").Call(j.Id("node"), j.Id("phase")),
			j.Return(),
		)
		for _, choice := range site.Choices {
			try := ofDescent(fmt.Sprint("try", choice.Operator)).Call(j.Id("node"))
			g.Add(unless(choice.Unless, try))
		}
	})
}

// expanders writes the table of each phase's expand method.
func (in Input) expanders(f *j.File) {
	var methods []j.Code
	for phase := range in.Automaton.Phases {
		methods = append(methods, j.Parens(j.Op("*").Id("descent")).Dot(fmt.Sprint("expand", in.SiteOf(phase))))
	}
	methodType := j.Func().Params(j.Op("*").Id("descent"), j.Id("packedNode"), j.Uint32())
	f.Line().Var().Id("expanders").Op("=").Index(j.Op("...")).Add(methodType).Add(lines(methods...))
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
	move := in.Moves[operator]
	phase := in.Automaton.First[operator]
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
	if move.Skips {
		g.If(j.Id(plan.SkippedName).Op("!=").Lit(0)).Block(j.Return())
	}
	if move.TestsGoal {
		g.If(isGoal()).Block(call("Goals").Op("++"), call("Budget").Op("=").Lit(0), j.Return())
	}
	for _, word := range move.Changes {
		g.Add(inNode(j.Lit(word))).Op("=").Id(plan.ChangeName(word))
	}
	if in.Layout.Evaluated {
		tile := j.Lit(0)
		if in.ReadsTile() {
			tile = j.Id(plan.TileName)
		}
		g.If(j.Op("!").Id("evaluate").Call(j.Id("call"), j.Op("&").Id("node"), tile)).Block(j.Return())
	}
	g.Id("d").Dot(fmt.Sprint("expand", in.SiteOf(phase))).Call(j.Id("node"), j.Lit(phase))
}
