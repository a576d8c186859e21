package gen

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/bpida/bpida/gen/internal/gosource"
)

// besideOthers renames the files of a kernel, and all that they declare, so that they can share a package with
// those of another. Names in C are either static or have the kernel's fingerprint in them.
func besideOthers(files Files, number int) (Files, error) {
	prefix := "goal" + strconv.Itoa(number) + "_"
	declared := map[string]bool{}
	parsed := map[string]*ast.File{}
	for name, text := range files {
		if filepath.Ext(name) != ".go" {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		parsed[name] = file
		noteDeclared(file, declared)
	}
	renamed := Files{}
	for name, text := range files {
		if parsed[name] != nil {
			var err error
			text, err = format.Source(withSuffix(text, parsed[name], declared, gosource.Suffix(number)))
			if err != nil {
				return nil, err
			}
		}
		for other := range files {
			text = bytes.ReplaceAll(text, []byte(`#include "`+other), []byte(`#include "`+prefix+other))
			text = bytes.ReplaceAll(text, []byte("//go:embed "+other), []byte("//go:embed "+prefix+other))
		}
		renamed[prefix+name] = text
	}
	return renamed, nil
}

// noteDeclared adds the names that a file declares in its package.
func noteDeclared(file *ast.File, declared map[string]bool) {
	var names []*ast.Ident
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil {
				names = append(names, d.Name)
			}
		case *ast.GenDecl:
			names = append(names, namesIn(d)...)
		}
	}
	for _, name := range names {
		declared[name.Name] = name.Name != "_" && name.Name != "init"
	}
}

func namesIn(d *ast.GenDecl) (names []*ast.Ident) {
	for _, spec := range d.Specs {
		switch s := spec.(type) {
		case *ast.ValueSpec:
			names = append(names, s.Names...)
		case *ast.TypeSpec:
			names = append(names, s.Name)
		}
	}
	return names
}

// withSuffix adds a suffix wherever a file has one of some names, but after a dot.
func withSuffix(text []byte, file *ast.File, names map[string]bool, suffix string) []byte {
	var ends []int
	ast.Inspect(file, func(node ast.Node) bool {
		name, isName := node.(*ast.Ident)
		if isName && name != file.Name && names[name.Name] && text[name.Pos()-file.FileStart-1] != '.' {
			ends = append(ends, int(name.End()-file.FileStart))
		}
		return true
	})
	slices.Sort(ends)
	var out []byte
	done := 0
	for _, end := range ends {
		out = append(append(out, text[done:end]...), suffix...)
		done = end
	}
	return append(out, text[done:]...)
}
