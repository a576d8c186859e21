package plan

import (
	"math/bits"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	warpLanes = 32
	// blockThreads is the most threads that a block may have.
	blockThreads = 1024
)

// GPU is the plan for CUDA. Its lanes hold nodes of any phase, so a node keeps
// its phase, and a slide reads its shifts from a table.
type GPU struct {
	// Plan has the GPU's layout, and arithmetic to match.
	*Plan
	Phase kernel.Field
	domains.CUDAParameters
	// Children is the most children that a lane tries for a node.
	Children int
	// ConstantBytes is about the size of the tables in the source.
	ConstantBytes int
	// ThreadCapacity and SingleCapacity are the shared part of a stack that one
	// thread has to itself, in a block of 32 threads and of one.
	ThreadCapacity, SingleCapacity int
	// Sharing is nil if stacks are narrower than a warp.
	Sharing *Sharing
}

func newGPU(d *domains.Description, p *Plan) (*GPU, error) {
	g := &GPU{Plan: p, CUDAParameters: d.Kernel.CUDA, Children: p.Automaton.Slots}
	g.Phase = kernel.Field{Word: p.phaseWord, Bits: p.phaseBits()}
	if p.sliding {
		g.Children = max(p.Automaton.Branching(), 1)
	}
	g.ConstantBytes = g.moveTableBytes()
	for _, table := range p.Lookups {
		g.ConstantBytes += roundUp(len(table)*table.EntryBytes(), 4)
	}
	if key, err := g.chooseParameters(); err != nil {
		return nil, d.Blame("kernel.cuda."+key, err)
	}
	if g.LanesPerStack == warpLanes {
		g.Sharing = newSharing(g, d.Kernel.CUDA.StackCapacity)
	}
	return g, nil
}

// moveTableBytes is the size of the tables that give the children of each phase.
func (g *GPU) moveTableBytes() int {
	phases := len(g.Automaton.Phases)
	if !g.sliding {
		return 2 * phases * g.Children
	}
	slideBytes := 20
	if g.Layout.History > 0 {
		slideBytes += 4
	}
	rowBytes := roundUp(slideBytes*g.Children+4, 16)
	bytes := (phases + 1) * rowBytes
	if !g.StepsAreBits() && !g.StepsAreCosts() {
		bytes += 4 * len(g.Steps.Tables) * len(g.Steps.Tables[0])
	}
	return bytes
}

// phaseBits leaves room for one more phase, that of an idle lane.
func (p *Plan) phaseBits() int { return bits.Len(uint(len(p.Automaton.Phases))) }

// SharedConstants reports whether blocks copy the tables to shared memory.
func (g *GPU) SharedConstants() bool { return g.ConstantBytes <= g.SharedTables }

// StepsAreBits reports whether a slide's steps fit one word, a bit for each tile.
func (g *GPU) StepsAreBits() bool { return g.Layout.UnitSteps && len(g.Steps.Tables[0]) <= wordBits }

// StepsAreCosts reports whether a slide's step is the same for every tile.
func (g *GPU) StepsAreCosts() bool { return g.Layout.Evaluated && g.Puzzle.Weights == nil }

// BoardWords is the words that hold cells.
func (g *GPU) BoardWords() int { return g.Layout.Cells[len(g.Layout.Cells)-1].Word + 1 }

// ResidentBlocks is how many blocks an SM should hold, which caps their registers
// at 64. Large nodes, and the probes of partitions, would spill under that cap.
func (g *GPU) ResidentBlocks() int {
	nodesPerLane := (g.Pop + g.LanesPerStack - 1) / g.LanesPerStack
	if g.Layout.Words*nodesPerLane > 10 || !g.sliding || g.partitioned != nil {
		return 1
	}
	return min(16, blockThreads/(g.WarpsPerBlock*warpLanes))
}

// CUDA is what the runtime needs to know, less the code.
func (g *GPU) CUDA() kernel.CUDA {
	cuda := kernel.CUDA{
		Layout: g.Layout, Phase: g.Phase,
		WarpsPerBlock: g.WarpsPerBlock, LanesPerStack: g.LanesPerStack, RootsPerLaunch: g.RootsPerLaunch,
		Overshoot: 2*g.PaperCapacity() + g.SingleCapacity + max(g.Pop, warpLanes)*g.Automaton.Slots,
	}
	if g.Sharing != nil {
		cuda.Sharing = &g.Sharing.Sharing
	}
	return cuda
}

// Slide is one child of a phase, on a sliding puzzle.
type Slide struct {
	// Source and Hole are the first bits of the tile and of the blank, counted across words.
	Source, Hole int
	// Steps is a bit for each tile, a cost, or the index of a step table's first entry.
	Steps       uint32
	Phase, Slot int
}

// Delta times a tile's code is what moving it adds to one word of the board.
func (s Slide) Delta(word int) (delta uint32) {
	if s.Hole/wordBits == word {
		delta += 1 << (s.Hole % wordBits)
	}
	if s.Source/wordBits == word {
		delta -= 1 << (s.Source % wordBits)
	}
	return delta
}

// StepShift is how far a slide's bits of steps are shifted up, so that a step comes out where the slack is.
func (g *GPU) StepShift() int {
	if len(g.Steps.Tables[0])+g.Layout.Slack.Shift > wordBits {
		return 0
	}
	return g.Layout.Slack.Shift
}

// Branchless reports whether a child that does not exist can be made like any
// other, with a change of phase that takes its slack far below zero.
func (g *GPU) Branchless() bool {
	return g.sliding && g.Layout.UnitSteps && g.Layout.History == 0 && g.Children <= 8
}

// Slides lists the children of a phase.
func (g *GPU) Slides(phase int) (slides []Slide) {
	firstBit := func(cell int) int { return wordBits*g.Layout.Cells[cell].Word + g.Layout.Cells[cell].Shift }
	for _, next := range g.Automaton.Phases[phase].Next {
		entering := g.Automaton.Phases[next]
		o := &g.Puzzle.Operators[entering.Operator]
		slides = append(slides, Slide{
			Source: firstBit(o.Target()),
			Hole:   firstBit(o.Guard),
			Steps:  g.stepsOf(entering.Operator),
			Phase:  next,
			Slot:   entering.Slot,
		})
	}
	return slides
}

// stepsOf is an operator's [Slide.Steps].
func (g *GPU) stepsOf(operator int) (steps uint32) {
	table := g.Steps.TableOf[operator]
	switch {
	case g.StepsAreCosts():
		steps = uint32(g.Puzzle.Operators[operator].Cost)
	case g.StepsAreBits():
		for tile, step := range g.Steps.Tables[table] {
			steps |= uint32(step) << (tile + g.StepShift())
		}
	default:
		for _, earlier := range g.Steps.Tables[:table] {
			steps += uint32(len(earlier))
		}
	}
	return steps
}

// NextBySlot gives, for a phase, 1 + the phase that each slot leads to, or 0.
func (g *GPU) NextBySlot(phase int) []int {
	next := make([]int, g.Children)
	for _, to := range g.Automaton.Phases[phase].Next {
		next[g.Automaton.Phases[to].Slot] = 1 + to
	}
	return next
}

// Sliding reports whether moves are read from a table of slides.
func (g *GPU) Sliding() bool { return g.sliding }

// TileBits is the width of a tile that slides.
func (g *GPU) TileBits() int { return g.Layout.Cells[g.Puzzle.Goal.BlankCell()].Bits }
