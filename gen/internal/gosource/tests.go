package gosource

import (
	"fmt"
	"math/rand/v2"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/domains/model"
)

const (
	// largeTables is the entries past which a package's tests would be slow to start.
	largeTables         = 1 << 25
	largeTablesVariable = "BPIDA_TEST_LARGE_TABLES"
)

func (in Input) tests(f *j.File) {
	background := j.Qual("context", "Background").Call()
	failed := j.Err().Op("!=").Nil()
	show := func(values ...j.Code) j.Code { return j.Qual("fmt", "Println").Call(values...) }

	// Examples run only if they have output.
	skip, output := j.Null(), func(line string) j.Code { return j.Comment(line) }
	if in.Heuristic.Entries() > largeTables {
		skip = j.If(j.Qual("os", "Getenv").Call(j.Lit(largeTablesVariable)).Op("==").Lit("")).Block(
			j.Id("t").Dot("Skip").Call(j.Lit("this builds large tables; set " + largeTablesVariable + "=1 to run it")),
		)
		output = func(string) j.Code { return j.Null() }
	}

	f.Comment("Every kernel that this machine can run must count what the model's own IDA* counts.")
	f.Func().Id("TestKernelsAgreeWithTheModel").Params(j.Id("t").Op("*").Qual("testing", "T")).Block(
		skip,
		j.For(j.List(j.Id("_"), j.Id("outcome")).Op(":=").Range().Qual(verifyPath, "CPU").Call(j.Id("t").Dot("Context").Call(), j.Id("Kernel").Call(), j.Qual(verifyPath, "Quick").Call())).Block(
			j.Id("t").Dot("Log").Call(j.Lit("checked"), j.Id("outcome").Dot("Name")),
			j.If(j.Id("outcome").Dot("Err").Op("!=").Nil()).Block(j.Id("t").Dot("Error").Call(j.Id("outcome").Dot("Err"))),
		),
	)

	start, reference := in.example()
	declareStart := j.Id("start").Op(":=").Id("State").Add(numbers(start))
	f.Line().Func().Id("ExampleSolve").Params().Block(
		declareStart,
		j.List(j.Id("result"), j.Err()).Op(":=").Id("Solve").Call(background, j.Id("start"), j.Id("Options").Values()),
		j.If(failed).Block(show(j.Err()), j.Return()),
		show(j.Lit("cost"), j.Id("result").Dot("Cost")),
		output(fmt.Sprint("Output: cost ", reference.Cost)),
	)
	f.Line().Func().Id("ExampleSolutions").Params().BlockFunc(func(g *j.Group) {
		g.Add(declareStart)
		g.For(j.List(j.Id("moves"), j.Err()).Op(":=").Range().Id("Solutions").Call(background, j.Id("start"), j.Id("Options").Values())).Block(
			j.If(failed).Block(show(j.Err()), j.Return()),
			show(j.Id("moves")),
		)
		g.Add(output("Unordered output:"))
		for _, moves := range reference.Solutions {
			g.Add(output(fmt.Sprint(moves)))
		}
	})
}

// example is a board near the goal, with its answers from the model.
func (in Input) example() (model.State, model.Reference) {
	const mostNodes, mostSolutions = 20_000, 8
	for moves := 18; ; moves /= 2 {
		start := in.Puzzle.Walk(in.Puzzle.Goal, moves, rand.New(rand.NewPCG(1, 1)))
		if reference, ok := in.Puzzle.Search(start, &in.Heuristic, mostNodes); ok && len(reference.Solutions) <= mostSolutions {
			return start, reference
		}
	}
}
