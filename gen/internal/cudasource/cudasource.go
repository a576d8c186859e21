// Package cudasource lays a plan out as CUDA kernels.
package cudasource

import (
	"slices"
	"text/template"

	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/gen/internal/render"
)

// File is the name of the source.
const File = "kernel.cu"

// Emit renders the source.
func Emit(g *plan.GPU) ([]byte, error) {
	set, err := render.Folder("cuda", template.FuncMap{"shift": func(value, by int) int { return value << by }})
	if err != nil {
		return nil, err
	}
	return render.File(set, File, view{g})
}

type view struct {
	*plan.GPU
}

// FlatSteps is the step tables end to end.
func (v view) FlatSteps() []int { return slices.Concat(v.Steps.Tables...) }

// InNode is a block without its load of the scratch word, which is a variable on a GPU.
func (v view) InNode(b plan.Block) plan.Block {
	b.Loads = slices.DeleteFunc(slices.Clone(b.Loads), func(word int) bool { return word == v.Layout.Words })
	return b
}
