// Package cudasource lays a plan out as CUDA kernels.
package cudasource

import (
	"fmt"
	"slices"
	"strings"
	"text/template"

	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/gen/internal/render"
)

// File is the name of the source.
const File = "kernel.cu"

// Emit renders the source.
func Emit(g *plan.GPU) ([]byte, error) {
	set, err := render.Folder("cuda", template.FuncMap{"shift": shift, "hex": hex})
	if err != nil {
		return nil, err
	}
	return render.File(set, File, view{g})
}

func shift(value, by int) int { return value << by }

// hex lists words with commas between.
func hex(words []uint32) string {
	spelt := make([]string, len(words))
	for i, word := range words {
		spelt[i] = fmt.Sprintf("%#x", word)
	}
	return strings.Join(spelt, ", ")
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

// StageWords lists the words of a node that some stage changes.
func (v view) StageWords() (words []int) {
	for word := range v.Layout.Words {
		if slices.ContainsFunc(v.Stages, func(s plan.Stage) bool { return s.Changed(word) }) {
			words = append(words, word)
		}
	}
	return words
}
