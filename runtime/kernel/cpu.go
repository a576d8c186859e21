package kernel

// ISA names an instruction set that CPU kernels are generated for.
type ISA string

// The instruction sets, fastest first.
const (
	AVX512   ISA = "avx512"
	AVX2     ISA = "avx2"
	Portable ISA = "portable"
	Go       ISA = "go"
)

// Variant is the CPU kernels for one instruction set.
type Variant struct {
	ISA ISA
	// Lanes is the nodes in a vector.
	Lanes int
	// Expand is the block-parallel kernel. It takes the nodes [From, To) of two
	// runs and writes to out the run of their children that are within the bound.
	Expand func(call *Call, upper, lower, out []uint32)
	// Descend is the sequential kernel, or nil. It searches depth first below one
	// record until it meets a goal or has expanded Budget nodes, and writes to out
	// the records that are left, in the order it would have taken them.
	Descend func(call *Call, record, out []uint32)
}

// Call is the arguments and results of one call of a CPU kernel. C kernels
// declare the same fields.
type Call struct {
	From, To [2]uint32
	Budget   int32

	// Size is the nodes written to out. Goals are counted and not written.
	Size      uint32
	Generated uint32
	Goals     uint32
	// Excess is lowered to the least number of units by which a child was over
	// the bound, unless the layout has UnitSteps.
	Excess int32
}

// Layout says how CPU kernels hold nodes.
//
// A node is Words 32-bit words. It keeps its slack, (bound - f) / Unit, and no
// path. A record is a node's phase and then its words. A run is many nodes,
// sorted by phase: it starts with the index of each phase's first node and then
// the number of nodes, and word w of node i is at Header + w*Stride + i.
type Layout struct {
	Words int
	Cells []Field
	// Slack has no bits where the slack is kept in the blank's cell.
	Slack    Field
	MaxSlack int
	// Unit divides every change in f.
	Unit int
	// UnitSteps is set when no move raises f by more than one unit.
	UnitSteps bool
	// SlackGrows is set when some move lowers f: the heuristic is inconsistent.
	SlackGrows bool

	// Pop is the most nodes that one call of Expand is given.
	Pop            int
	Header, Stride int
}

// Field is some bits of a node.
type Field struct {
	Word, Shift, Bits int
}

// Mask has the field's bits set, in their place in its word.
func (f Field) Mask() uint32 { return (1<<f.Bits - 1) << f.Shift }

// Step is one operator of a kernel in Go. It applies the operator to count
// nodes of a run, from the start of in, writes the children to keep from the
// start of out, and returns how many those are.
type Step func(call *Call, in []uint32, count int, out []uint32) int

// ExpandBySteps makes a [Variant.Expand] from a step for each operator.
func ExpandBySteps(a Automaton, layout Layout, steps []Step) func(call *Call, upper, lower, out []uint32) {
	sources := a.Sources()
	return func(call *Call, upper, lower, out []uint32) {
		size := 0
		for phase, spans := range sources {
			out[phase] = uint32(size)
			step := steps[a.Phases[phase].Operator]
			for _, span := range spans {
				for i, run := range [2][]uint32{upper, lower} {
					from, to := max(run[span.First], call.From[i]), min(run[span.End], call.To[i])
					if from < to {
						call.Generated += to - from
						size += step(call, run[layout.Header+int(from):], int(to-from), out[layout.Header+size:])
					}
				}
			}
		}
		out[len(sources)], call.Size = uint32(size), uint32(size)
	}
}

// Span is the phases from First up to, and without, End.
type Span struct {
	First, End int
}

// Sources lists, for each phase, the phases that lead to it. Neighbours make
// one span, as their nodes lie together in a run.
func (a Automaton) Sources() [][]Span {
	sources := make([][]Span, len(a.Phases))
	for from, phase := range a.Phases {
		for _, to := range phase.Next {
			if spans := sources[to]; len(spans) > 0 && spans[len(spans)-1].End == from {
				spans[len(spans)-1].End++
			} else {
				sources[to] = append(spans, Span{from, from + 1})
			}
		}
	}
	return sources
}

// Branching is the most children that a node in any phase has.
func (a Automaton) Branching() int {
	most := 0
	for _, phase := range a.Phases {
		most = max(most, len(phase.Next))
	}
	return most
}
