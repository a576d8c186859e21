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
	in.agreementTest(f)
	in.examples(f)
}

func (in Input) hasLargeTables() bool { return in.Heuristic.Entries() > largeTables }

func (in Input) agreementTest(f *j.File) {
	t := func(method string) *j.Statement { return j.Id("t").Dot(method) }
	outcome := func(name string) *j.Statement { return j.Id("outcome").Dot(name) }
	skip := j.Null()
	if in.hasLargeTables() {
		skip = j.If(j.Qual("os", "Getenv").Call(j.Lit(largeTablesVariable)).Op("==").Lit("")).Block(
			t("Skip").Call(j.Lit("this builds large tables; set " + largeTablesVariable + "=1 to run it")),
		)
	}
	effort := j.Qual(verifyPath, "Quick").Call()
	outcomes := j.Qual(verifyPath, "CPU").Call(t("Context").Call(), j.Id("Kernel").Call(), effort)
	for number := 1; number < in.Kernels; number++ {
		more := j.Qual(verifyPath, "CPU").Call(t("Context").Call(), j.Id("Kernels").Call().Index(j.Lit(number)), effort)
		outcomes = j.Append(outcomes, more.Op("..."))
	}

	f.Comment("Every kernel that this machine can run must count what the model's own IDA* counts.")
	f.Func().Id("TestKernelsAgreeWithTheModel").Params(j.Id("t").Op("*").Qual("testing", "T")).Block(
		skip,
		j.For(j.List(j.Id("_"), j.Id("outcome")).Op(":=").Range().Add(outcomes)).Block(
			t("Log").Call(j.Lit("checked"), outcome("Name")),
			j.If(outcome("Err").Op("!=").Nil()).Block(t("Error").Call(outcome("Err"))),
		),
	)
}

func (in Input) examples(f *j.File) {
	show := func(values ...j.Code) j.Code { return j.Qual("fmt", "Println").Call(values...) }
	// An example without output is compiled but not run, and so builds no tables.
	output := func(line string) j.Code {
		if in.hasLargeTables() {
			return j.Null()
		}
		return j.Comment(line)
	}
	start, reference := in.example()
	declareStart := j.Id("start").Op(":=").Id("State").Add(numbers(start))
	arguments := []j.Code{j.Qual("context", "Background").Call(), j.Id("start"), j.Id("Options").Values()}
	leaveOnError := j.If(j.Err().Op("!=").Nil()).Block(show(j.Err()), j.Return())

	f.Line().Func().Id("ExampleSolve").Params().Block(
		declareStart,
		j.List(j.Id("result"), j.Err()).Op(":=").Id("Solve").Call(arguments...),
		leaveOnError,
		show(j.Lit("cost"), j.Id("result").Dot("Cost")),
		output(fmt.Sprint("Output: cost ", reference.Cost)),
	)
	f.Line().Func().Id("ExampleSolutions").Params().BlockFunc(func(g *j.Group) {
		g.Add(declareStart)
		g.For(j.List(j.Id("moves"), j.Err()).Op(":=").Range().Id("Solutions").Call(arguments...)).Block(
			leaveOnError,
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
	heuristic := &in.Heuristic
	if in.Asked.Targets != nil {
		heuristic = &model.Heuristic{} // The plan's is for just one of the goals.
	}
	for moves := 18; ; moves /= 2 {
		start := in.Asked.Walk(in.Asked.AnySolved(), moves, rand.New(rand.NewPCG(1, 1)))
		reference, finished := in.Asked.Search(start, heuristic, mostNodes)
		if finished && len(reference.Solutions) <= mostSolutions {
			return start, reference
		}
	}
}
