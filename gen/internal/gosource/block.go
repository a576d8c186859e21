package gosource

import (
	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/gen/internal/plan"
)

// inRun is a word of a node in a run.
func inRun(run string, word j.Code, node string) *j.Statement {
	return j.Id(run).Index(j.Add(word).Op("*").Id("stride").Op("+").Id(node))
}

func (in Input) blockKernel(f *j.File) {
	f.Comment("The block-parallel kernel in Go. block.h explains it.")
	var names []j.Code
	for operator, move := range in.Moves {
		names = append(names, numbered("blockMove", operator))
		comment(f, move.Summary)
		loop := forRange("i", "count").BlockFunc(func(g *j.Group) { in.blockMove(g, move) })
		f.Func().Add(numbered("blockMove", operator)).
			Params(callParameter(), j.Id("in").Add(words()), j.Id("count").Int(), j.Id("out").Add(words())).
			Params(j.Id("kept").Int()).
			Block(loop, j.Return(j.Id("kept")))
	}
	f.Line().Var().Id("blockMoves").Op("=").Index().Qual(kernelPath, "Step").Add(lines(names...))
	if in.Layout.Evaluated {
		sieve(f)
	}
}

func (in Input) blockMove(g *j.Group, move plan.Move) {
	load := func(word j.Code) *j.Statement { return inRun("in", word, "i") }
	// Where about half the children survive, writing them all beats a branch.
	branchless := in.Tight() && in.Layout.UnitSteps
	code(g, move.Filter, load)
	if !branchless && !in.Layout.Evaluated {
		g.Add(cutOff(plan.SlackName, j.Continue()))
	}
	code(g, move.Build, load)
	if move.Follows {
		g.If(j.Id(plan.HistoryName).Op("==").Lit(0)).Block(call("Generated").Op("--"), j.Continue())
	}
	if move.Skips {
		g.If(j.Id(plan.SkippedName).Op("!=").Lit(0)).Block(j.Continue())
	}
	if move.TestsGoal {
		g.If(isGoal()).Block(call("Goals").Op("++"), j.Continue())
	}
	if !in.Unrolled() {
		copyWord := inRun("out", j.Id("word"), "kept").Op("=").Add(load(j.Id("word")))
		g.Add(forRange("word", "nodeWords").Block(copyWord))
	}
	for word := range in.Layout.Words {
		if move.Changed(word) {
			g.Add(inRun("out", j.Lit(word), "kept")).Op("=").Id(plan.ChangeName(word))
		} else if in.Unrolled() {
			g.Add(inRun("out", j.Lit(word), "kept")).Op("=").Add(load(j.Lit(word)))
		}
	}
	if branchless {
		g.Id("kept").Op("+=").Int().Call(j.Op("^").Id(plan.SlackName).Op(">>").Lit(31))
	} else {
		g.Id("kept").Op("++")
	}
}

// sieve writes the [kernel.Sieve], which evaluates one node at a time.
func sieve(f *j.File) {
	word := j.Id("word")
	moved := func(name string) *j.Statement { return j.Id("moved").Dot(name) }
	tile := inNode(moved("Word")).Op("&").Add(moved("Mask").Call()).Op(">>").Add(moved("Shift"))
	load := forRange("word", "nodeWords").Block(inNode(word).Op("=").Add(inRun("nodes", word, "i")))
	store := forRange("word", "node").Block(inRun("nodes", word, "kept").Op("=").Add(inNode(word)))
	withinBound := j.Id("evaluate").Call(j.Id("call"), j.Op("&").Id("node"), tile)
	parameters := []j.Code{
		callParameter(),
		j.Id("nodes").Add(words()),
		j.Id("count").Int(),
		j.Id("moved").Qual(kernelPath, "Field"),
	}
	f.Line().Func().Id("sieve").Params(parameters...).Params(j.Id("kept").Int()).Block(
		j.Var().Id("node").Id("packedNode"),
		forRange("i", "count").Block(
			load,
			j.If(withinBound).Block(store, j.Id("kept").Op("++")),
		),
		j.Return(j.Id("kept")),
	)
}
