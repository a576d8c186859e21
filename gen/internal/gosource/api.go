package gosource

import (
	"fmt"

	j "github.com/dave/jennifer/jen"
)

// api writes what a program that imports the package sees.
func (in Input) api(f *j.File) {
	in.packageComment(f)
	in.apiTypes(f)
	in.apiFunctions(f)
}

func (in Input) packageComment(f *j.File) {
	for _, line := range []string{
		fmt.Sprintf("Package %s finds optimal solutions of %s by Block-Parallel IDA*,", in.Package, in.Asked.Name),
		fmt.Sprintf("with the heuristic %s. Its functions are safe for concurrent use.", in.Heuristic.Name),
		"",
		fmt.Sprintf("//\tresult, err := %s.Solve(ctx, start, %[1]s.Options{})", in.Package),
		"//\tfmt.Println(result.Cost, result.Moves)",
	} {
		f.PackageComment(line)
	}
	if bytes := in.Heuristic.Bytes(); bytes > 0 {
		const note = "The first search builds %d MiB of tables, and keeps large ones in bpida's cache."
		f.PackageComment("")
		f.PackageComment(fmt.Sprintf(note, bytes>>20+1))
	}
}

func (in Input) apiTypes(f *j.File) {
	f.Comment("State lists the piece in each cell, row by row.")
	if in.Asked.Turns() > 1 {
		f.Commentf("The twist in each of the %d cells follows.", in.Asked.Cells())
	}
	if in.Asked.Guarded() {
		f.Comment("0 is the blank, and a slide is named for the way the blank goes.")
	}
	f.Type().Id("State").Index(j.Lit(len(in.Asked.Goal))).Uint8()

	f.Line().Type().Defs(
		j.Comment("Options adjust a search. The zero value uses all cores and the goal of [Goal]."),
		j.Id("Options").Op("=").Qual(searchPath, "Options"),
		j.Comment("Result is what a search found."),
		j.Id("Result").Op("=").Qual(searchPath, "Result"),
		j.Comment("Progress is what Options.Progress is told."),
		j.Id("Progress").Op("=").Qual(searchPath, "Progress"),
	)

	comment(f, "ErrUnsolvable means that no sequence of moves reaches the goal.")
	f.Var().Id("ErrUnsolvable").Op("=").Qual(searchPath, "ErrUnsolvable")
}

func (in Input) apiFunctions(f *j.File) {
	if in.Asked.Targets == nil {
		comment(f, "Goal is the state that searches end in, unless Options.Goal names another.")
	} else {
		comment(f, "Goal is the state that scrambles start from. Searches end in any state that is [Solved].")
	}
	f.Func().Id("Goal").Params().Id("State").Block(j.Return(j.Id("State").Add(numbers(in.Asked.Goal))))

	parameters := []j.Code{
		j.Id("ctx").Qual("context", "Context"),
		j.Id("start").Id("State"),
		j.Id("options").Id("Options"),
	}
	forward := func(method string) j.Code {
		start := j.Id("start").Index(j.Op(":"))
		return j.Return(j.Id("solver").Call().Dot(method).Call(j.Id("ctx"), start, j.Id("options")))
	}
	comment(f, "Solve finds one optimal solution. If ctx ends first, it returns ctx's error",
		"and a result whose LowerBound is proven.")
	f.Func().Id("Solve").Params(parameters...).Params(j.Id("Result"), j.Error()).Block(forward("Solve"))

	comment(f, "Solutions yields every optimal solution. An error is the last thing yielded.")
	solutions := j.Qual("iter", "Seq2").Types(j.Index().String(), j.Error())
	f.Func().Id("Solutions").Params(parameters...).Add(solutions).Block(forward("Solutions"))

	comment(f, "Kernel is the generated code, for the runtime's packages. It must not be changed.")
	f.Func().Id("Kernel").Params().Op("*").Qual(kernelPath, "Kernel").Block(j.Return(j.Id("generatedKernel").Call()))

	if in.Asked.Targets != nil {
		in.apiForTargets(f)
		return
	}
	newSolver := j.Qual(searchPath, "New").Call(j.Id("Kernel").Call())
	once(f, "solver", j.Qual(searchPath, "Solver"), j.Return(newSolver))
}

func (in Input) apiForTargets(f *j.File) {
	comment(f, "Solved reports whether a state meets one of the description's goals.")
	solved := j.Id("puzzle").Call().Dot("Solved").Call(j.Id("s").Index(j.Op(":")))
	f.Func().Id("Solved").Params(j.Id("s").Id("State")).Bool().Block(j.Return(solved))

	all := []j.Code{j.Id("generatedKernel").Call()}
	for number := 2; number <= in.Kernels; number++ {
		all = append(all, j.Id("generatedKernel"+Suffix(number)).Call())
	}
	kernels := j.Index().Op("*").Qual(kernelPath, "Kernel")
	comment(f, "Kernels has [Kernel], and any that other goals need. The puzzle of each is simplified for its goal.")
	f.Func().Id("Kernels").Params().Add(kernels).Block(j.Return(kernels.Clone().Values(all...)))

	once(f, "puzzle", j.Qual(modelPath, "Puzzle"), j.Return(j.Op("&").Add(puzzle(in.Asked))))
	newSolver := j.Qual(goalsPath, "New").Call(j.Id("puzzle").Call(), j.Id("Kernels").Call().Op("..."))
	once(f, "solver", j.Qual(goalsPath, "Solver"), j.Return(newSolver))
}
