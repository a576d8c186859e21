package plan

import (
	"fmt"

	"github.com/bpida/bpida/runtime/kernel"
)

// Op is what an expression does. The binary ones are spelt as in C and Go.
type Op string

// The operations, all on unsigned 32-bit words.
const (
	Const  Op = "const"
	Var    Op = "var"
	Lookup Op = "lookup"
	And    Op = "&"
	Or     Op = "|"
	Xor    Op = "^"
	Sub    Op = "-"
	Shl    Op = "<<"
	Shr    Op = ">>"
)

// Expr is arithmetic on one node, or on a vector of them.
type Expr struct {
	Op Op
	// Value is a constant, or the step table of a lookup.
	Value uint32
	Name  string
	// A and B are operands; a lookup has only A, and a shift's B is constant.
	A, B *Expr
}

// Binary reports whether the expression is an operator between A and B.
func (e *Expr) Binary() bool { return e.B != nil }

// Literal spells a constant: counts in decimal and bit patterns in hexadecimal.
func (e *Expr) Literal() string {
	if e.Value < 64 {
		return fmt.Sprint(e.Value)
	}
	return fmt.Sprintf("%#x", e.Value)
}

// ParentWord and ChildWord name the variables that hold a node's words.
func ParentWord(word int) string { return fmt.Sprintf("w%d", word) }
func ChildWord(word int) string  { return fmt.Sprintf("c%d", word) }

func constant(value uint32) *Expr { return &Expr{Op: Const, Value: value} }
func variable(name string) *Expr  { return &Expr{Op: Var, Name: name} }

func (e *Expr) with(op Op, b *Expr) *Expr {
	if b.Op == Const && b.Value == 0 && op != And {
		return e
	}
	return &Expr{Op: op, A: e, B: b}
}

func (e *Expr) shift(op Op, by int) *Expr { return e.with(op, constant(uint32(by))) }

// read is the value of a field of the parent.
func read(f kernel.Field) *Expr {
	value := variable(ParentWord(f.Word)).shift(Shr, f.Shift)
	if f.Shift+f.Bits == wordBits {
		return value
	}
	return value.with(And, constant(f.Mask()>>f.Shift))
}
