package cpu

import (
	"slices"
	"sync"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// block is the stack that a thread's lanes share: a pile of runs. Each call pops
// nodes off two of the top three runs and pushes the run of their children. Every run
// therefore starts deeper in the tree than one of the two below, which bounds the pile.
type block struct {
	caller
	pop, bound int
	// alternates is set for a sliding puzzle. Its blank changes colour with each move, as on a chessboard, so
	// the nodes of odd and of even depth have different phases. Kept apart, they fill longer loops.
	alternates bool
	// known is the transposition table, or nil.
	known *transpositions
	trail *trail
	pile  []run
	// spare is used last in, first out, so that the next run is still in the cache.
	spare  []*buffer
	shared *sync.Pool
}

type run struct {
	*buffer
	size int
	// odd is set if the block alternates, and the nodes lie at an odd depth below those that it was given.
	odd bool
}

type buffer struct {
	words []uint32
}

// bufferPools keeps buffers, by length, from one search to the next.
var bufferPools sync.Map

func newBlock(c backend.Codec, variant kernel.Variant, pop int, known *transpositions, kept *trail) *block {
	length := c.Layout.Header + c.Layout.Planes()*c.Layout.Stride
	pool, ok := bufferPools.Load(length)
	if !ok {
		newBuffer := func() any { return &buffer{make([]uint32, length)} }
		pool, _ = bufferPools.LoadOrStore(length, &sync.Pool{New: newBuffer})
	}
	b := &block{pop: pop, alternates: c.Puzzle.Sliding(), known: known, trail: kept, shared: pool.(*sync.Pool)}
	b.prepare(c, variant)
	return b
}

func (b *block) newBuffer() *buffer {
	if len(b.spare) == 0 {
		return b.shared.Get().(*buffer)
	}
	top := b.spare[len(b.spare)-1]
	b.spare = b.spare[:len(b.spare)-1]
	return top
}

func (b *block) fill(nodes []backend.Node, bound int) {
	slices.SortFunc(nodes, func(x, y backend.Node) int { return x.Phase - y.Phase })
	r := run{buffer: b.newBuffer(), size: len(nodes)}
	next := 0
	for phase := range len(b.Automaton.Phases) + 1 {
		r.words[phase] = uint32(next)
		for next < len(nodes) && nodes[next].Phase == phase {
			b.Pack(nodes[next], bound, r.words[b.Layout.Header+next:], b.Layout.Stride)
			next++
		}
	}
	b.pile = append(b.pile, r)
	b.bound = bound
}

func (b *block) advance(tally *backend.Tally) bool {
	b.begin(tally)
	// This comes before the pop, which makes spares of buffers that the kernel has yet to read.
	out := b.newBuffer()
	b.trail.sweep(b.pile)
	odd := b.nextParity()
	popped, count := b.popTop(odd)
	b.trail.record(popped)

	// A kernel reads the header of both inputs, even of one that gives no nodes.
	inputs := [2][]uint32{out.words, out.words}
	for i, s := range popped {
		if s.run != nil {
			inputs[i] = s.run
			b.call.From[i], b.call.To[i] = uint32(s.from), uint32(s.to)
		}
	}
	b.variant.Expand(&b.call, inputs[0], inputs[1], out.words)
	vectors := (count + b.variant.Lanes - 1) / b.variant.Lanes
	b.finish(vectors, tally)

	size := int(b.call.Size)
	if b.known != nil {
		size = b.known.filter(out.words, b.bound)
	}
	if size > 0 {
		b.pile = append(b.pile, run{out, size, b.alternates && !odd})
	} else {
		b.spare = append(b.spare, out)
	}
	return len(b.pile) > 0
}

// nextParity is that of the top run, unless that is short and the two below it are of the other.
func (b *block) nextParity() (odd bool) {
	last := len(b.pile) - 1
	top := b.pile[last]
	if last >= 2 && top.size < b.pop/2 && b.pile[last-1].odd == b.pile[last-2].odd {
		return b.pile[last-1].odd
	}
	return top.odd
}

// popTop takes the nodes of one call off the top runs that have a parity.
func (b *block) popTop(odd bool) (popped [2]span, count int) {
	const reach = 3
	lowest := max(len(b.pile)-reach, 0)
	spans := 0
	for at := len(b.pile) - 1; at >= lowest && spans < len(popped); at-- {
		room := b.pop - count
		// Topping up a nearly full pop would cost more in short spans than it gains.
		if room <= b.pop/2 {
			break
		}
		r := &b.pile[at]
		if r.odd != odd {
			continue
		}
		taken := min(r.size, room)
		popped[spans] = span{r.words, r.size - taken, r.size}
		spans++
		count += taken
		r.size -= taken
		if r.size == 0 {
			b.spare = append(b.spare, r.buffer)
			b.pile = slices.Delete(b.pile, at, at+1)
		}
	}
	return popped, count
}

func (b *block) drain(pending []backend.Node, bound int) []backend.Node {
	for _, r := range b.pile {
		pending = slices.Grow(pending, r.size)
		for phase := range b.Automaton.Phases {
			end := min(int(r.words[phase+1]), r.size)
			for i := int(r.words[phase]); i < end; i++ {
				pending = append(pending, b.Unpack(phase, bound, r.words[b.Layout.Header+i:], b.Layout.Stride))
			}
		}
	}
	b.discard()
	return pending
}

func (b *block) discard() {
	for _, r := range b.pile {
		b.shared.Put(r.buffer)
	}
	for _, each := range b.spare {
		b.shared.Put(each)
	}
	b.pile = b.pile[:0]
	b.spare = b.spare[:0]
}
