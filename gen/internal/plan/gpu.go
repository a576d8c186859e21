package plan

import (
	"cmp"
	"fmt"
	"math/bits"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	warpLanes = 32
	// sharedBytes is what a block may have without opting in to more.
	sharedBytes = 48 << 10
	// Constants up to this size are copied to shared memory.
	defaultSharedTables = 8 << 10
	// With so much shared memory a block, an SM with 100 KB holds four blocks, or three.
	fourBlocks, threeBlocks = 23 << 10, 31 << 10
	mostNodesPerLane        = 4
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
}

func newGPU(d *domains.Description, p *Plan) (*GPU, error) {
	g := &GPU{Plan: p, CUDAParameters: d.Kernel.CUDA, Children: p.Automaton.Slots}
	g.Phase = kernel.Field{Word: p.phaseWord, Bits: p.phaseBits()}
	g.ConstantBytes = 2 * len(p.Automaton.Phases) * g.Children
	if p.sliding {
		g.Children = max(p.Automaton.Branching(), 1)
		g.ConstantBytes = (len(p.Automaton.Phases) + 1) * roundUp(20*g.Children+4+4*g.Children*min(p.Layout.History, 1), 16)
		if !g.StepsAreBits() && !g.StepsAreCosts() {
			g.ConstantBytes += 4 * len(p.Steps.Tables) * len(p.Steps.Tables[0])
		}
	}
	for _, table := range p.Lookups {
		g.ConstantBytes += roundUp(len(table)*table.EntryBytes(), 4)
	}
	g.SharedTables = cmp.Or(g.SharedTables, defaultSharedTables)
	if key, err := g.chooseParameters(); err != nil {
		return nil, d.Blame("kernel.cuda."+key, err)
	}
	return g, nil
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

// chooseParameters fills in those left open, and names one that cannot work.
func (g *GPU) chooseParameters() (key string, err error) {
	nodeBytes, constants := 4*g.Layout.Words, 256
	if g.SharedConstants() {
		constants += g.ConstantBytes
	}
	g.RootsPerLaunch, g.LanesPerStack = cmp.Or(g.RootsPerLaunch, 1<<16), cmp.Or(g.LanesPerStack, warpLanes)
	if g.LanesPerStack > warpLanes || bits.OnesCount(uint(g.LanesPerStack)) != 1 {
		return "lanes_per_stack", fmt.Errorf("%d does not divide the %d lanes of a warp", g.LanesPerStack, warpLanes)
	}
	if g.Pop = cmp.Or(g.Pop, g.LanesPerStack); g.Pop > mostNodesPerLane*g.LanesPerStack {
		return "pop", fmt.Errorf("%d nodes are more than %d for each of %d lanes", g.Pop, mostNodesPerLane, g.LanesPerStack)
	}
	if g.WarpsPerBlock > 1024/warpLanes {
		return "warps_per_block", fmt.Errorf("%d warps are more than the 1024 threads of a block", g.WarpsPerBlock)
	}
	least := g.Pop + g.LanesPerStack
	if g.StackCapacity != 0 && g.StackCapacity < least {
		return "stack_capacity", fmt.Errorf("%d nodes leave no room for a pop of %d and a push by %d lanes", g.StackCapacity, g.Pop, g.LanesPerStack)
	}
	room := func(bytes, warps int) int {
		return (bytes - constants) / (warps * warpLanes / g.LanesPerStack * nodeBytes)
	}
	if g.WarpsPerBlock == 0 {
		for g.WarpsPerBlock = 8; g.WarpsPerBlock > 1 && room(threeBlocks, g.WarpsPerBlock) < max(least, g.StackCapacity); {
			g.WarpsPerBlock /= 2
		}
	}
	key = "stack_capacity"
	if g.StackCapacity == 0 {
		key, g.StackCapacity = "warps_per_block", room(fourBlocks*g.WarpsPerBlock/8+constants*(8-g.WarpsPerBlock)/8, g.WarpsPerBlock)
		if g.StackCapacity < 3*least {
			g.StackCapacity = room(threeBlocks, g.WarpsPerBlock)
		}
		g.StackCapacity = max(least, min(g.StackCapacity, 8*least, room(sharedBytes, g.WarpsPerBlock)))
	}
	stacks := g.WarpsPerBlock * warpLanes / g.LanesPerStack
	if bytes := constants + max(stacks*g.StackCapacity, g.WarpsPerBlock*g.PaperCapacity())*nodeBytes; bytes > sharedBytes {
		return key, fmt.Errorf("%d stacks of %d nodes need %d bytes of shared memory, and a block has %d", stacks, g.StackCapacity, bytes, sharedBytes)
	}
	g.ThreadCapacity = max(2, min(32, 16<<10/(warpLanes*nodeBytes)))
	g.SingleCapacity = min(256, 32<<10/nodeBytes)
	return "", nil
}

// PaperCapacity is the shared part of a stack in the paper's kernel, where a whole warp has one.
func (g *GPU) PaperCapacity() int { return max(2*warpLanes, g.StackCapacity*warpLanes/g.LanesPerStack) }

// ResidentBlocks is how many blocks an SM should hold, which caps their registers
// at 64. Large nodes would spill under that cap.
func (g *GPU) ResidentBlocks() int {
	if g.Layout.Words*((g.Pop+g.LanesPerStack-1)/g.LanesPerStack) > 10 || !g.sliding {
		return 1
	}
	return min(16, 1024/(g.WarpsPerBlock*warpLanes))
}

// CUDA is what the runtime needs to know, less the code.
func (g *GPU) CUDA() kernel.CUDA {
	return kernel.CUDA{
		Layout: g.Layout, Phase: g.Phase,
		WarpsPerBlock: g.WarpsPerBlock, LanesPerStack: g.LanesPerStack, RootsPerLaunch: g.RootsPerLaunch,
		Overshoot: 2*g.PaperCapacity() + g.SingleCapacity + max(g.Pop, warpLanes)*g.Automaton.Slots,
	}
}

// GoalWord is the cells of one word as they are in the goal.
type GoalWord struct {
	Word  int
	Value uint32
}

// GoalWords lists the words that hold cells. On a GPU they hold nothing else.
func (g *GPU) GoalWords() []GoalWord {
	words := make([]GoalWord, g.BoardWords())
	for cell, f := range g.Layout.Cells {
		words[f.Word].Word = f.Word
		words[f.Word].Value |= g.Codings[cell].Code(g.Puzzle.Goal[cell], g.Puzzle.Goal.Twist(cell, len(g.Codings))) << f.Shift
	}
	return words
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
	bit := func(cell int) int { return wordBits*g.Layout.Cells[cell].Word + g.Layout.Cells[cell].Shift }
	for _, next := range g.Automaton.Phases[phase].Next {
		entering := g.Automaton.Phases[next]
		o, table := &g.Puzzle.Operators[entering.Operator], g.Steps.TableOf[entering.Operator]
		s := Slide{Source: bit(o.Target()), Hole: bit(o.Guard), Phase: next, Slot: entering.Slot}
		switch {
		case g.StepsAreCosts():
			s.Steps = uint32(o.Cost)
		case g.StepsAreBits():
			for tile, step := range g.Steps.Tables[table] {
				s.Steps |= uint32(step) << (tile + g.StepShift())
			}
		default:
			for _, earlier := range g.Steps.Tables[:table] {
				s.Steps += uint32(len(earlier))
			}
		}
		slides = append(slides, s)
	}
	return slides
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
