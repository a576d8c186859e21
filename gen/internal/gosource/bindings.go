package gosource

import (
	"slices"
	"strings"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/gen/internal/csource"
	"github.com/bpida/bpida/runtime/kernel"
)

// bindingsFor writes the file that adds the C kernels of some instruction sets to the package's variants.
func (in Input) bindingsFor(sets ...kernel.ISA) func(*j.File) {
	return func(f *j.File) { in.bindings(f, sets) }
}

func (in Input) bindings(f *j.File, sets []kernel.ISA) {
	preamble := []string{`#include "kernel.h"`}
	bind := func(e csource.Entry, buffers ...string) j.Code {
		preamble = append(preamble, "#cgo noescape "+e.Symbol, "#cgo nocallback "+e.Symbol)
		return binding(e.Symbol, buffers)
	}
	variants := []j.Code{j.Id("cVariants")}
	for _, block := range in.C.Blocks {
		if !slices.Contains(sets, block.ISA) {
			continue
		}
		fields := []j.Code{
			field("ISA", j.Lit(string(block.ISA))),
			field("Lanes", j.Lit(block.Lanes)),
			field("Expand", bind(block, "upper", "lower", "out")),
		}
		if block.ISA == in.C.Sequential.ISA {
			fields = append(fields, field("Descend", bind(in.C.Sequential, "record", "out")))
		}
		variants = append(variants, j.Qual(kernelPath, "Variant").Add(lines(fields...)))
	}
	f.CgoPreamble(strings.Join(preamble, "\n"))
	f.Func().Id("init").Params().Block(j.Id("cVariants").Op("=").Append(variants...))
}

// binding is a Go function that passes its call and its buffers on to a C function.
func binding(symbol string, buffers []string) j.Code {
	pointerTo := func(cType string) *j.Statement { return j.Parens(j.Op("*").Qual("C", cType)) }
	arguments := []j.Code{pointerTo("struct_call").Call(j.Qual("unsafe", "Pointer").Call(j.Id("call")))}
	var names []j.Code
	for _, buffer := range buffers {
		names = append(names, j.Id(buffer))
		arguments = append(arguments, pointerTo("uint32_t").Call(j.Op("&").Id(buffer).Index(j.Lit(0))))
	}
	body := j.Qual("C", symbol).Call(arguments...)
	return j.Func().Params(callParameter(), j.List(names...).Add(words())).Block(body)
}
