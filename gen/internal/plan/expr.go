package plan

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bpida/bpida/runtime/kernel"
)

// Op is what an expression does, on unsigned 32-bit words.
type Op string

// Leaves.
const (
	Const Op = "const"
	// Word is a word of the node that code is given.
	Word Op = "word"
	// Var is a let, or a value that the surrounding code provides.
	Var Op = "var"
	// Excess is the least by which a node has been over the bound so far. Only a stage's Combine may read it.
	Excess Op = "excess"
)

// Operators, spelt as in C and Go. The shifts are by constants.
const (
	And Op = "&"
	Or  Op = "|"
	Xor Op = "^"
	Add Op = "+"
	Sub Op = "-"
	Mul Op = "*"
	Shl Op = "<<"
	Shr Op = ">>"
)

// Functions, which each emitter defines under these names.
const (
	// Lookup reads entry A of one of the plan's lookups.
	Lookup Op = "lookup"
	// Follow reads entry A of the kernel's History.
	Follow Op = "follow"
	// Fetch reads word A of one of the heuristic's tables. A must be within it in idle lanes too.
	Fetch Op = "fetch"
	// Below is all ones if A < B, for numbers under 2^31, and else 0.
	Below           Op = "below"
	Lesser, Greater Op = "lesser", "greater"
	// Raise and Lower shift left and right, and give 0 for a shift of 32 or more.
	Raise, Lower Op = "raise_by", "lower_by"
	// SignedShr is an arithmetic shift right, by a constant.
	SignedShr Op = "signed_shift"
)

// Expr is arithmetic on one node, or on a vector of them.
type Expr struct {
	Op Op
	// Value is a constant, or the number of a word, a lookup or a table.
	Value uint32
	Name  string
	A, B  *Expr
}

// Infix reports whether the expression is an operator between A and B.
func (e *Expr) Infix() bool {
	return slices.Contains([]Op{And, Or, Xor, Add, Sub, Mul, Shl, Shr}, e.Op)
}

// Literal spells a constant: counts in decimal and bit patterns in hexadecimal.
func (e *Expr) Literal() string {
	if e.Value <= 256 {
		return fmt.Sprint(e.Value)
	}
	return fmt.Sprintf("%#x", e.Value)
}

// WordName is the variable that holds a word of the given node.
func WordName(word int) string { return fmt.Sprint("w", word) }

// Apply works out a function or operator other than Lookup, Follow and Fetch.
func (op Op) Apply(a, b uint32) uint32 {
	switch op {
	case And:
		return a & b
	case Or:
		return a | b
	case Xor:
		return a ^ b
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Shl, Raise:
		return a << b
	case Shr, Lower:
		return a >> b
	case SignedShr:
		return uint32(int32(a) >> b)
	case Below:
		return uint32(int32(a-b) >> 31)
	case Lesser:
		return min(a, b)
	case Greater:
		return max(a, b)
	}
	panic("no arithmetic for " + op)
}

func constant[N int | uint32 | uint64](value N) *Expr { return &Expr{Op: Const, Value: uint32(value)} }
func variable(name string) *Expr                      { return &Expr{Op: Var, Name: name} }
func word(number int) *Expr                           { return &Expr{Op: Word, Value: uint32(number)} }

func (e *Expr) is(value uint32) bool { return e.Op == Const && e.Value == value }

// with applies an operation, unless the result is plain to see.
func (e *Expr) with(op Op, b *Expr) *Expr {
	switch {
	case e.Op == Const && b.Op == Const:
		return constant(op.Apply(e.Value, b.Value))
	case op.isNeutral(b):
		return e
	case e.is(0) && op.among(And, Mul, Raise):
		return e
	case e.is(0) && op.among(Or, Xor, Add):
		return b
	case b.is(0) && op.among(And, Mul):
		return b
	}
	return &Expr{Op: op, A: e, B: b}
}

func (op Op) among(ops ...Op) bool { return slices.Contains(ops, op) }

// isNeutral reports whether the operation, with b on its right, leaves any value as it is.
func (op Op) isNeutral(b *Expr) bool {
	switch op {
	case Or, Xor, Add, Sub, Shl, Shr, SignedShr:
		return b.is(0)
	case Mul:
		return b.is(1)
	case And:
		return b.is(1<<wordBits - 1)
	}
	return false
}

// by is with for a constant.
func (e *Expr) by(op Op, value int) *Expr { return e.with(op, constant(value)) }

func (e *Expr) negated() *Expr { return constant(0).with(Sub, e) }

// field takes some bits of a value.
func (e *Expr) field(shift, bits int) *Expr {
	if shift+bits == wordBits {
		return e.by(Shr, shift)
	}
	return e.by(Shr, shift).by(And, 1<<bits-1)
}

func read(f kernel.Field) *Expr { return word(f.Word).field(f.Shift, f.Bits) }

func (e *Expr) visit(each func(*Expr)) {
	if e != nil {
		each(e)
		e.A.visit(each)
		e.B.visit(each)
	}
}

// Let names a value.
type Let struct {
	Name  string
	Value *Expr
}

// Block is straight-line code.
type Block struct {
	// Loads are the words that it reads.
	Loads []int
	// Lets are evaluated in order.
	Lets []Let
	// Inputs are the variables that it leaves to the surrounding code.
	Inputs []string
}

// Reads reports whether the block needs an input.
func (b Block) Reads(input string) bool { return slices.Contains(b.Inputs, input) }

// writer collects lets.
type writer struct {
	lets []Let
}

// let names a value. Asking for a name again gives the first value.
func (w *writer) let(name string, value *Expr) *Expr {
	if !defines(w.lets, name) {
		w.lets = append(w.lets, Let{name, value})
	}
	return variable(name)
}

func defines(lets []Let, name string) bool {
	return slices.ContainsFunc(lets, func(l Let) bool { return l.Name == name })
}

// share is let for a value that needs a name only if it takes work.
func (w *writer) share(name string, value *Expr) *Expr {
	if value.A == nil {
		return value
	}
	return w.let(name, value)
}

// block is just the code that the named lets need, less what an earlier block has.
func (w *writer) block(earlier Block, names ...string) Block {
	var b Block
	needed := map[string]bool{}
	for _, name := range names {
		needed[name] = true
	}
	need := func(e *Expr) {
		switch {
		case e.Op == Var:
			needed[e.Name] = true
		case e.Op == Word && !slices.Contains(earlier.Loads, int(e.Value)):
			b.Loads = append(b.Loads, int(e.Value))
		}
	}
	// A let reads only earlier ones, so one pass backwards finds them all.
	for _, let := range slices.Backward(w.lets) {
		if needed[let.Name] && !defines(earlier.Lets, let.Name) {
			b.Lets = append(b.Lets, let)
			let.Value.visit(need)
		}
		delete(needed, let.Name)
	}
	slices.Reverse(b.Lets)
	slices.Sort(b.Loads)
	b.Loads = slices.Compact(b.Loads)
	b.Inputs = slices.Sorted(maps.Keys(needed))
	return b
}
