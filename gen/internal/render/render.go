// Package render runs the templates of one folder, with sprig's functions.
package render

import (
	"bytes"
	"fmt"
	"text/template"

	"github.com/Masterminds/sprig/v3"

	"github.com/bpida/bpida/gen/internal/plan"
	"github.com/bpida/bpida/templates"
)

// Folder parses a folder of templates. They get sprig's repeatable functions,
// "c" to spell an expression, and the functions given.
func Folder(folder string, functions template.FuncMap) (*template.Template, error) {
	return template.New(folder).Option("missingkey=error").
		Funcs(sprig.HermeticTxtFuncMap()).Funcs(template.FuncMap{"c": C}).Funcs(functions).
		ParseFS(templates.Files, folder+"/*.tmpl")
}

// File runs the template that is named after a file.
func File[Data any](set *template.Template, name string, data Data) ([]byte, error) {
	var out bytes.Buffer
	if err := set.ExecuteTemplate(&out, name, data); err != nil {
		return nil, fmt.Errorf("laying out %s: %w", name, err)
	}
	return out.Bytes(), nil
}

// C spells an expression in C, where it serves words and vectors of words alike.
func C(e *plan.Expr) string {
	operand := func(e *plan.Expr) string {
		if e.Binary() {
			return "(" + C(e) + ")"
		}
		return C(e)
	}
	switch e.Op {
	case plan.Const:
		return e.Literal()
	case plan.Var:
		return e.Name
	case plan.Lookup:
		return fmt.Sprintf("lookup(%d, %s)", e.Value, C(e.A))
	default:
		return fmt.Sprintf("%s %s %s", operand(e.A), e.Op, operand(e.B))
	}
}
