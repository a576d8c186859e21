package gosource

import (
	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/kernel"
)

func (in Input) data(f *j.File) {
	f.Comment("If this line does not compile, the package was generated for another release")
	f.Comment("of bpida. Run go generate, or the command at the top of this file.")
	f.Const().Id("_").Op("=").Qual(kernelPath, "Contract1")

	comment(f, "cVariants is filled in by the files that need cgo.")
	f.Var().Id("cVariants").Index().Qual(kernelPath, "Variant")

	k := j.Id("k")
	f.Line().Var().Id("generatedKernel").Op("=").Qual("sync", "OnceValue").Call(j.Func().Params().Op("*").Qual(kernelPath, "Kernel").Block(
		k.Clone().Op(":=").Op("&").Qual(kernelPath, "Kernel").Add(lines(
			field("Fingerprint", j.Lit(in.Fingerprint)),
			field("Puzzle", puzzle(&in.Puzzle)),
			field("Heuristic", heuristic(&in.Heuristic)),
			field("Automaton", automaton(in.Automaton)),
			field("Layout", layout(&in.Layout)),
		)),
		k.Clone().Dot("CPU").Op("=").Append(j.Id("cVariants"), j.Qual(kernelPath, "Variant").Add(lines(
			field("ISA", j.Qual(kernelPath, "Go")),
			field("Lanes", j.Lit(1)),
			field("Expand", j.Qual(kernelPath, "ExpandBySteps").Call(k.Clone().Dot("Automaton"), k.Clone().Dot("Layout"), j.Id("blockMoves"))),
			field("Descend", j.Id("descend")),
		))),
		j.Return(k),
	))
}

func puzzle(p *model.Puzzle) j.Code {
	return j.Qual(modelPath, "Puzzle").Add(lines(
		field("Name", j.Lit(p.Name)),
		field("Width", j.Lit(p.Width)),
		field("Goal", j.Qual(modelPath, "State").Add(numbers(p.Goal))),
		field("Operators", j.Index().Qual(modelPath, "Operator").Add(lines(each(p.Operators, func(o model.Operator) j.Code {
			return j.Qual(modelPath, "Slide").Call(j.Lit(o.Name), j.Lit(o.Cost), j.Lit(o.Guard), j.Lit(o.Target()))
		})...))),
	))
}

func heuristic(h *model.Heuristic) j.Code {
	return j.Qual(modelPath, "Heuristic").Add(lines(
		field("Name", j.Lit(h.Name)),
		field("PieceCell", j.Index().Index().Int().Add(rows(h.PieceCell))),
	))
}

func rows(table [][]int) j.Code {
	return lines(each(table, func(row []int) j.Code { return numbers(row) })...)
}

func automaton(a kernel.Automaton) j.Code {
	return j.Qual(kernelPath, "Automaton").Add(lines(
		field("Phases", j.Index().Qual(kernelPath, "Phase").Add(lines(each(a.Phases, func(p kernel.Phase) j.Code {
			return j.Values(field("Operator", j.Lit(p.Operator)), field("Next", j.Index().Int().Add(numbers(p.Next))))
		})...))),
		field("First", j.Index().Int().Add(numbers(a.First))),
	))
}

func layout(l *kernel.Layout) j.Code {
	return j.Qual(kernelPath, "Layout").Add(lines(
		field("Words", j.Lit(l.Words)),
		field("Cells", j.Index().Qual(kernelPath, "Field").Add(lines(each(l.Cells, bitField)...))),
		field("Slack", j.Qual(kernelPath, "Field").Add(bitField(l.Slack))),
		field("MaxSlack", j.Lit(l.MaxSlack)),
		field("Unit", j.Lit(l.Unit)),
		field("UnitSteps", j.Lit(l.UnitSteps)),
		field("SlackGrows", j.Lit(l.SlackGrows)),
		field("Pop", j.Lit(l.Pop)),
		field("Header", j.Lit(l.Header)),
		field("Stride", j.Id("stride")),
	))
}

func bitField(f kernel.Field) j.Code {
	return j.Values(field("Word", j.Lit(f.Word)), field("Shift", j.Lit(f.Shift)), field("Bits", j.Lit(f.Bits)))
}
