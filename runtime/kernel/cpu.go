package kernel

// ISA names an instruction set that CPU kernels are generated for.
type ISA string

// The instruction sets, fastest first.
const (
	AVX512   ISA = "avx512"
	AVX2     ISA = "avx2"
	NEON     ISA = "neon"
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
// declare the same fields, up to Addresses.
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

	// LastHistory is the last index of History, which idle lanes are held to.
	LastHistory uint32
	// Addresses is the address of an array of addresses: of History, then of each of Tables.
	Addresses uintptr

	// History and Tables are the kernel's and its heuristic's, for kernels in Go.
	History []uint32
	Tables  [][]byte
}

// Step is one operator of a kernel in Go. It applies the operator to count
// nodes of a run, from the start of in, writes the children to keep from the
// start of out, and returns how many those are.
type Step func(call *Call, in []uint32, count int, out []uint32) int

// Sieve evaluates the heuristic on count nodes of a run, from the start of nodes,
// moves those within the bound to the front, and returns how many they are. On a
// sliding puzzle, moved is where they all have the tile that slid last.
type Sieve func(call *Call, nodes []uint32, count int, moved Field) int

// ExpandBySteps makes a [Variant.Expand] from a step for each operator and, if
// the layout is Evaluated, a sieve.
func ExpandBySteps(k *Kernel, steps []Step, sieve Sieve) func(call *Call, upper, lower, out []uint32) {
	sources := k.Automaton.Sources()
	header := k.Layout.Header
	return func(call *Call, upper, lower, out []uint32) {
		size := 0
		for phase, spans := range sources {
			first := size
			operator := k.Automaton.Phases[phase].Operator
			for _, span := range spans {
				for i, run := range [2][]uint32{upper, lower} {
					from := max(run[span.First], call.From[i])
					to := min(run[span.End], call.To[i])
					if from < to {
						call.Generated += to - from
						size += steps[operator](call, run[header+int(from):], int(to-from), out[header+size:])
					}
				}
			}
			out[phase] = uint32(first)
			if sieve != nil && size > first {
				size = first + sieve(call, out[header+first:], size-first, k.Moved(operator))
			}
		}
		out[len(sources)] = uint32(size)
		call.Size = uint32(size)
	}
}

// Moved is the field that a slide leaves its tile in.
func (k *Kernel) Moved(operator int) Field {
	site, _ := k.Puzzle.Operators[operator].Sites()
	return k.Layout.Cells[site]
}
