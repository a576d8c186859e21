// Package csource lays a plan out as C kernels.
package csource

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"slices"
	"strings"
	"text/template"

	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/gen/internal/render"
	"github.com/bpida/bpida/runtime/kernel"
)

// Sources are the C files of a plan.
type Sources struct {
	Files      map[string][]byte
	Blocks     []Entry
	Sequential Entry
}

// Entry is a kernel: a function in a file that compiles by itself.
type Entry struct {
	ISA          kernel.ISA
	Lanes        int
	File, Symbol string
}

// Emit renders the C kernels.
func Emit(p *plan.Plan) (Sources, error) {
	set, err := render.Folder("cpu", template.FuncMap{"move": newMoveView, "stage": newStageView})
	if err != nil {
		return Sources{}, err
	}
	s, err := emit(set, p)
	if err != nil {
		return Sources{}, err
	}
	hash := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		hash.Write(bytes.ReplaceAll(s.Files[name], []byte(unnamed), nil))
	}
	s.name("bpida_" + hex.EncodeToString(hash.Sum(nil)[:8]) + "_")
	return s, nil
}

// unnamed starts each symbol until the code is known, as their names carry a hash of it. No source has this byte.
const unnamed = "\x00"

// name gives the symbols their prefix.
func (s *Sources) name(prefix string) {
	for name, text := range s.Files {
		s.Files[name] = bytes.ReplaceAll(text, []byte(unnamed), []byte(prefix))
	}
	for i := range s.Blocks {
		s.Blocks[i].Symbol = strings.Replace(s.Blocks[i].Symbol, unnamed, prefix, 1)
	}
	s.Sequential.Symbol = strings.Replace(s.Sequential.Symbol, unnamed, prefix, 1)
}

func emit(set *template.Template, p *plan.Plan) (Sources, error) {
	block := func(isa kernel.ISA, lanes int) Entry {
		return Entry{ISA: isa, Lanes: lanes, File: "block_" + string(isa) + ".c", Symbol: unnamed + string(isa)}
	}
	s := Sources{
		Files: map[string][]byte{},
		Blocks: []Entry{
			block(kernel.AVX512, 16), block(kernel.AVX2, 8), block(kernel.NEON, 4), block(kernel.Portable, 1),
		},
		Sequential: Entry{ISA: kernel.Portable, Lanes: 1, File: "sequential.c", Symbol: unnamed + "sequential"},
	}
	headers := []Entry{{File: "kernel.h"}, {File: "block.h"}}
	for _, entry := range slices.Concat(headers, []Entry{s.Sequential}, s.Blocks) {
		text, err := render.File(set, entry.File, fileView{Plan: p, Sources: s, Block: entry})
		if err != nil {
			return Sources{}, err
		}
		s.Files[entry.File] = text
	}
	return s, nil
}
