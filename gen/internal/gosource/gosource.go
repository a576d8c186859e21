// Package gosource writes the Go files of a generated package, through jennifer.
package gosource

import (
	"bytes"
	"fmt"

	j "github.com/dave/jennifer/jen"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen/internal/csource"
	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	module     = "github.com/bpida/bpida"
	modelPath  = module + "/domains/model"
	kernelPath = module + "/runtime/kernel"
	goalsPath  = module + "/runtime/goals"
	searchPath = module + "/runtime/search"
	verifyPath = module + "/runtime/verify"
)

var packageNames = map[string]string{
	modelPath:  "model",
	kernelPath: "kernel",
	goalsPath:  "goals",
	searchPath: "search",
	verifyPath: "verify",
}

// Input is what a package is written from.
type Input struct {
	*plan.Plan
	Package string
	C       csource.Sources
	Cubins  []kernel.Cubin
	// Asked is the puzzle as the description has it, and Kernels how many its goals take. EmitAPI needs them.
	Asked   *model.Puzzle
	Kernels int
}

// Suffix ends the names that a package's further kernels declare. Their numbers start at 2.
func Suffix(kernel int) string { return fmt.Sprint("OfKernel", kernel) }

// EmitAPI renders the files with what the package exports, and their tests.
func EmitAPI(in Input) (map[string][]byte, error) {
	return in.render(map[string]func(*j.File){"solver.go": in.api, "solver_test.go": in.tests})
}

// Emit renders the Go files of one kernel.
func Emit(in Input) (map[string][]byte, error) {
	writers := map[string]func(*j.File){
		"kernel_cuda.go":       in.cuda,
		"kernel_data.go":       in.data,
		"kernel_arithmetic.go": in.arithmetic,
		"kernel_block.go":      in.blockKernel,
		"kernel_sequential.go": in.sequentialKernel,
		"kernel_cgo.go":        in.bindingsFor(kernel.Portable),
		"kernel_cgo_amd64.go":  in.bindingsFor(kernel.AVX512, kernel.AVX2),
		"kernel_cgo_arm64.go":  in.bindingsFor(kernel.NEON),
	}
	for _, cubin := range in.Cubins {
		name, write := cubinFile(cubin)
		writers[name] = write
	}
	return in.render(writers)
}

func (in Input) render(writers map[string]func(*j.File)) (map[string][]byte, error) {
	files := map[string][]byte{}
	for name, write := range writers {
		file := j.NewFile(in.Package)
		file.ImportNames(packageNames)
		write(file)
		var out bytes.Buffer
		if err := file.Render(&out); err != nil {
			return nil, fmt.Errorf("writing %s: %w", name, err)
		}
		files[name] = out.Bytes()
	}
	return files, nil
}

// comment starts a declaration with a line of comment for each string.
func comment(f *j.File, lines ...string) {
	f.Line()
	for _, line := range lines {
		f.Comment(line)
	}
}

// lines is a composite literal with an element a line.
func lines(elements ...j.Code) *j.Statement {
	return j.Custom(j.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, elements...)
}

// sliceOf is a slice literal with an element a line.
func sliceOf[T any](elementType j.Code, items []T, spell func(T) j.Code) j.Code {
	return j.Index().Add(elementType).Add(lines(each(items, spell)...))
}

// once declares a function that makes a pointer to a type on its first call, and gives the same ever after.
func once(f *j.File, name string, pointee j.Code, body ...j.Code) {
	function := j.Func().Params().Op("*").Add(pointee).Block(body...)
	f.Line().Var().Id(name).Op("=").Qual("sync", "OnceValue").Call(function)
}

// forRange is the head of a loop.
func forRange(variable, over string) *j.Statement {
	return j.For(j.Id(variable).Op(":=").Range().Id(over))
}

func each[T any](items []T, spell func(T) j.Code) []j.Code {
	codes := make([]j.Code, len(items))
	for i, item := range items {
		codes[i] = spell(item)
	}
	return codes
}

func numbers[N int | uint8 | uint32](items []N) *j.Statement {
	return j.Values(each(items, func(n N) j.Code { return j.Lit(int(n)) })...)
}

func field(name string, value j.Code) j.Code { return j.Id(name).Op(":").Add(value) }

func words() *j.Statement { return j.Index().Uint32() }

func callParameter() *j.Statement { return j.Id("call").Op("*").Qual(kernelPath, "Call") }

func numbered(name string, number int) *j.Statement { return j.Id(fmt.Sprint(name, number)) }
