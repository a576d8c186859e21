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
// It calls the plan's functions by their names, lookup_N for each lookup, and
// splat to make a constant as wide as a vector.
func C(e *plan.Expr) string {
	operand := func(e *plan.Expr) string {
		if e.Op == plan.Const {
			return e.Literal()
		}
		if e.Infix() {
			return "(" + C(e) + ")"
		}
		return C(e)
	}
	switch {
	case e.Infix():
		return fmt.Sprintf("%s %s %s", operand(e.A), e.Op, operand(e.B))
	case e.Op == plan.Const:
		return fmt.Sprintf("splat(%s)", e.Literal())
	case e.Op == plan.Word:
		return plan.WordName(int(e.Value))
	case e.Op == plan.Var:
		return e.Name
	case e.Op == plan.Lookup:
		return fmt.Sprintf("lookup_%d(%s)", e.Value, C(e.A))
	case e.Op == plan.Follow:
		return fmt.Sprintf("follow(call, %s)", C(e.A))
	case e.Op == plan.Fetch:
		return fmt.Sprintf("fetch(call, %d, %s)", e.Value, C(e.A))
	case e.Op == plan.Excess:
		return "splat((uint32_t)call->excess)"
	case e.Op == plan.SignedShr:
		return fmt.Sprintf("%s(%s, %s)", e.Op, C(e.A), e.B.Literal())
	default:
		return fmt.Sprintf("%s(%s, %s)", e.Op, C(e.A), C(e.B))
	}
}
