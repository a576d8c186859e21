package gosource

import (
	"slices"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/classes"
	"github.com/bpida/bpida/internal/regions"
	"github.com/bpida/bpida/runtime/kernel"
)

func (in Input) data(f *j.File) {
	f.Comment("If this line does not compile, the package was generated for another release")
	f.Comment("of bpida. Run go generate, or the command at the top of this file.")
	f.Const().Id("_").Op("=").Qual(kernelPath, "Contract1")

	comment(f, "cVariants is filled in by the files that need cgo.")
	f.Var().Id("cVariants").Index().Qual(kernelPath, "Variant")

	k := func(name string) *j.Statement { return j.Id("k").Dot(name) }
	sieve := j.Nil()
	if in.Layout.Evaluated {
		sieve = j.Id("sieve")
	}
	once(f, "generatedKernel", j.Qual(kernelPath, "Kernel"),
		j.Id("k").Op(":=").Op("&").Qual(kernelPath, "Kernel").Add(lines(
			field("Fingerprint", j.Lit(in.Fingerprint)),
			field("Puzzle", puzzle(&in.Puzzle)),
			field("Automaton", automaton(in.Automaton)),
			field("Layout", layout(&in.Layout)),
			field("CUDA", j.Id("cudaKernels")),
			field("Sequences", j.Lit(in.Sequences)),
		)),
		k("Heuristic").Op("=").Add(in.heuristic()),
		k("CPU").Op("=").Append(j.Id("cVariants"), j.Qual(kernelPath, "Variant").Add(lines(
			field("ISA", j.Qual(kernelPath, "Go")),
			field("Lanes", j.Lit(1)),
			field("Expand", j.Qual(kernelPath, "ExpandBySteps").Call(j.Id("k"), j.Id("blockMoves"), sieve)),
			field("Descend", j.Id("descend")),
		))),
		j.Return(j.Id("k")),
	)
}

func puzzle(p *model.Puzzle) j.Code {
	fields := []j.Code{
		field("Name", j.Lit(p.Name)),
		field("Width", j.Lit(p.Width)),
		field("Goal", j.Qual(modelPath, "State").Add(numbers(p.Goal))),
		field("Operators", sliceOf(j.Qual(modelPath, "Operator"), p.Operators, operator)),
	}
	if p.Kinds != nil {
		fields = append(fields, field("Kinds", sliceOf(j.Qual(modelPath, "Kind"), p.Kinds, kind)))
	}
	if p.Weights != nil {
		fields = append(fields, field("Weights", ints(p.Weights)))
	}
	if p.Targets != nil {
		fields = append(fields, field("Targets", sliceOf(j.Qual(modelPath, "Target"), p.Targets, target)))
	}
	return j.Qual(modelPath, "Puzzle").Add(lines(fields...))
}

func target(t model.Target) j.Code { return lines(each(t, wanted)...) }

func wanted(w model.Wanted) j.Code {
	fields := []j.Code{field("Twist", j.Lit(w.Twist)), field("Modulus", j.Lit(w.Modulus))}
	if w.Pieces != nil {
		fields = slices.Insert(fields, 0, field("Pieces", j.Index().Uint8().Add(numbers(w.Pieces))))
	}
	return j.Values(fields...)
}

func kind(k model.Kind) j.Code {
	return j.Values(
		field("Name", j.Lit(k.Name)),
		field("Cells", j.Lit(k.Cells)),
		field("Orientations", j.Lit(k.Orientations)),
	)
}

func operator(o model.Operator) j.Code {
	if o.Slides() {
		return j.Qual(modelPath, "Slide").Call(j.Lit(o.Name), j.Lit(o.Cost), j.Lit(o.Guard), j.Lit(o.Target()))
	}
	fields := []j.Code{
		field("Name", j.Lit(o.Name)),
		field("Cost", j.Lit(o.Cost)),
		field("Guard", j.Lit(o.Guard)),
		field("Cycles", j.Index().Index().Int().Values(each(o.Cycles, row)...)),
	}
	if o.Twists != nil {
		twists := j.Index().Qual(modelPath, "Twist").Values(each(o.Twists, twist)...)
		fields = append(fields, field("Twists", twists))
	}
	return j.Values(fields...)
}

func twist(t model.Twist) j.Code { return j.Values(field("By", j.Lit(t.By)), field("Of", j.Lit(t.Of))) }

// heuristic spells out tables, and has the model work out the rest from the puzzle.
func (in Input) heuristic() j.Code {
	h := &in.Heuristic
	if all := regions.PartitionsOf(h); all != nil {
		return partitions(h.Name, all)
	}
	return j.Qual(modelPath, "Heuristic").Add(lines(
		field("Name", j.Lit(h.Name)),
		field("Cells", j.Lit(h.Cells)),
		field("Turns", j.Lit(h.Turns)),
		field("Sums", sliceOf(j.Qual(modelPath, "Sum"), h.Sums, in.sum)),
		field("Patterns", sliceOf(j.Qual(modelPath, "Pattern"), h.Patterns, pattern)),
	))
}

func partitions(name string, all *regions.Partitions) j.Code {
	largest := all.Tables[0]
	count := func(pair [2]int) j.Code { return row(pair[:]) }
	return j.Qual(kernelPath, "Partitions").Add(lines(
		field("Name", j.Lit(name)),
		field("Lists", sliceOf(j.Index().Index().Uint8(), all.Lists(), partition)),
		field("Bits", j.Lit(largest.Bits)),
		field("Read", j.Lit(all.Read)),
		field("Regions", j.Index().Index(j.Lit(2)).Int().Values(each(largest.Counts(), count)...)),
	)).Dot("Heuristic").Call(j.Op("&").Id("k").Dot("Puzzle"))
}

func partition(patterns [][]uint8) j.Code {
	return j.Values(each(patterns, func(tiles []uint8) j.Code { return numbers(tiles) })...)
}

func pattern(p model.Pattern) j.Code {
	if t := classes.Of(&p); t != nil {
		return j.Qual(kernelPath, "ClassPattern").Call(j.Op("&").Id("k").Dot("Puzzle"), classList(t.Classes))
	}
	method := "Pattern"
	if p.WideBytes > 0 {
		method = "ExactPattern"
	}
	return fromPuzzle(method, j.Index().Uint8().Add(numbers(p.Pieces)), j.Lit(p.Additive))
}

func classList(c model.Classes) j.Code {
	lists := func(classes [][]uint8) j.Code {
		return sliceOf(j.Index().Uint8(), classes, func(pieces []uint8) j.Code { return numbers(pieces) })
	}
	return j.Qual(modelPath, "Classes").Add(lines(
		field("Oriented", lists(c.Oriented)),
		field("Unoriented", lists(c.Unoriented)),
		field("Offsets", ints(c.Offsets)),
		field("Bits", j.Lit(c.Bits)),
		field("Views", j.Lit(c.Views)),
		field("Inverse", j.Lit(c.Inverse)),
	))
}

func fromPuzzle(method string, arguments ...j.Code) *j.Statement {
	return j.Id("k").Dot("Puzzle").Dot(method).Call(arguments...)
}

func (in Input) sum(s model.Sum) j.Code {
	var fields []j.Code
	if s.View != nil {
		isView := func(v model.View) bool { return slices.Equal(v.Cells, s.View.Cells) }
		number := slices.IndexFunc(in.Puzzle.Symmetries(), isView)
		fields = append(fields, field("View", j.Op("&").Add(fromPuzzle("Symmetries")).Index(j.Lit(number))))
	}
	if s.PieceCell != nil {
		fields = append(fields, field("PieceCell", rows(s.PieceCell)))
	}
	if s.Adjacent != nil {
		fields = append(fields, field("Adjacent", j.Op("&").Qual(modelPath, "Adjacent").Add(lines(
			field("Pairs", rows(s.Adjacent.Pairs)),
			field("Last", ints(s.Adjacent.Last)),
		))))
	}
	switch {
	case s.FractionBits > 0:
		fields = append(fields, field("FractionBits", j.Lit(s.FractionBits)))
		fields = append(fields, field("Lines", sliceOf(j.Qual(modelPath, "Line"), s.Lines, boardLine)))
	case s.Lines != nil:
		fields = append(fields, field("Lines", fromPuzzle("Lines")))
	}
	if s.Patterns != nil {
		fields = append(fields, field("Patterns", ints(s.Patterns)))
	}
	return lines(fields...)
}

func boardLine(l model.Line) j.Code {
	home := j.Index().Uint8().Add(numbers(l.Home))
	return j.Values(field("Cells", ints(l.Cells)), field("Home", home), field("Detour", j.Lit(l.Detour)))
}

func ints(items []int) j.Code { return j.Index().Int().Add(numbers(items)) }

func row(items []int) j.Code { return numbers(items) }

func rows(table [][]int) j.Code { return sliceOf(j.Index().Int(), table, row) }

func automaton(a kernel.Automaton) j.Code {
	return j.Qual(kernelPath, "Automaton").Add(lines(
		field("Phases", sliceOf(j.Qual(kernelPath, "Phase"), a.Phases, phase)),
		field("First", ints(a.First)),
		field("Slots", j.Lit(a.Slots)),
	))
}

func phase(p kernel.Phase) j.Code {
	return j.Values(field("Operator", j.Lit(p.Operator)), field("Slot", j.Lit(p.Slot)), field("Next", ints(p.Next)))
}

func layout(l *kernel.Layout) j.Code {
	fields := []j.Code{
		field("Words", j.Lit(l.Words)),
		field("Cells", sliceOf(j.Qual(kernelPath, "Field"), l.Cells, bitField)),
		field("Slack", j.Qual(kernelPath, "Field").Add(bitField(l.Slack))),
		field("MaxSlack", j.Lit(l.MaxSlack)),
		field("Unit", j.Lit(l.Unit)),
		field("UnitSteps", j.Lit(l.UnitSteps)),
		field("SlackGrows", j.Lit(l.SlackGrows)),
		field("Evaluated", j.Lit(l.Evaluated)),
		field("Entries", sliceOf(j.Index().Qual(kernelPath, "Field"), l.Entries, bitFields)),
		field("History", j.Lit(l.History)),
		field("Trail", j.Lit(l.Trail)),
		field("Pop", j.Lit(l.Pop)),
		field("Grain", j.Lit(l.Grain)),
		field("MostLanes", j.Lit(l.MostLanes)),
		field("Header", j.Lit(l.Header)),
		field("Stride", j.Lit(l.Stride)),
	}
	if b := l.Boards; b != nil {
		fields = append(fields, field("Boards", j.Op("&").Qual(kernelPath, "Boards").Add(lines(
			field("Codes", j.Index().Uint8().Add(numbers(b.Codes))),
			field("Bytes", j.Lit(b.Bytes)),
			field("Keys", words().Add(numbers(b.Keys))),
		))))
	}
	if t := l.Tiles; t != nil {
		fields = append(fields, field("Tiles", j.Op("&").Qual(kernelPath, "Tiles").Add(lines(
			field("Places", sliceOf(j.Qual(kernelPath, "Field"), t.Places, bitField)),
			field("Distance", j.Qual(kernelPath, "Field").Add(bitField(t.Distance))),
			field("Chosen", sliceOf(j.Qual(kernelPath, "Field"), t.Chosen, bitField)),
			field("Detours", sliceOf(j.Index().Qual(kernelPath, "Field"), t.Detours, bitFields)),
		))))
	}
	return j.Qual(kernelPath, "Layout").Add(lines(fields...))
}

func bitFields(fields []kernel.Field) j.Code { return j.Values(each(fields, bitField)...) }

func bitField(f kernel.Field) j.Code {
	return j.Values(field("Word", j.Lit(f.Word)), field("Shift", j.Lit(f.Shift)), field("Bits", j.Lit(f.Bits)))
}
