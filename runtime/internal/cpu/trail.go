package cpu

import (
	"sync"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// sweepSteps is how much a trail grows before it is swept.
var sweepSteps = 1 << 19

// trail lets a goal's path be read back, in a layout that has a word for it. Where
// trees are deep, finding the path by searching again takes many times as long as
// the search did.
//
// A node that is popped becomes a step, and its word is set to that step's number.
// The kernel copies the word to its children.
type trail struct {
	backend.Codec
	// steps is empty while no trail is kept. Step 0 is above the root.
	steps   []step
	sweepAt int
	// last has the nodes of the latest round.
	last    [2]span
	numbers []uint32
	// belowStart is set if the first steps are the children of the start, and not the root itself.
	belowStart bool
	approaches func() []approach
}

type step struct{ parent, phase uint32 }

// span is the nodes [from, to) of a run.
type span struct {
	run      []uint32
	from, to int
}

// begin starts on the search below one root.
func (t *trail) begin() {
	if t.Layout.Trail == 0 {
		return
	}
	if t.steps == nil {
		t.steps = *spareSteps.Get().(*[]step)
	}
	t.steps = append(t.steps[:0], step{})
	t.sweepAt = sweepSteps
	t.belowStart = false
}

// spareSteps keeps the room for steps from one search to the next. Growing it anew is a tenth of a short search.
var spareSteps = sync.Pool{New: func() any { return new([]step) }}

// discard gives up the trail's memory.
func (t *trail) discard() {
	if steps := t.steps; steps != nil {
		spareSteps.Put(&steps)
		t.steps = nil
	}
}

func (t *trail) end() {
	t.steps = t.steps[:0]
	t.last = [2]span{}
}

func (t *trail) kept() bool { return len(t.steps) > 0 }

// plane is one word of all the nodes of a run.
func (t *trail) plane(run []uint32, word int) []uint32 {
	return run[t.Layout.Header+word*t.Layout.Stride:]
}

// record makes steps of the nodes that a round is about to expand.
func (t *trail) record(popped [2]span) {
	if !t.kept() {
		return
	}
	t.last = popped
	steps := t.steps
	for _, s := range popped {
		node := s.from
		for phase := 0; node < s.to; phase++ {
			marks := t.plane(s.run, t.Layout.Trail)
			end := min(int(s.run[phase+1]), s.to)
			for ; node < end; node++ {
				steps = append(steps, step{marks[node], uint32(phase)})
				marks[node] = uint32(len(steps) - 1)
			}
		}
	}
	t.steps = steps
}

// sweep drops the steps that no node of the pile descends from, once there are many.
func (t *trail) sweep(pile []run) {
	if !t.kept() || len(t.steps) < t.sweepAt {
		return
	}
	t.markAncestors(pile)
	// A step comes after its parent, which therefore has its new number already.
	kept := t.steps[:1]
	for old, needed := range t.numbers {
		if needed != 0 {
			t.numbers[old] = uint32(len(kept))
			kept = append(kept, step{t.numbers[t.steps[old].parent], t.steps[old].phase})
		}
	}
	for _, r := range pile {
		marks := t.plane(r.words, t.Layout.Trail)[:r.size]
		for i, mark := range marks {
			marks[i] = t.numbers[mark]
		}
	}
	t.steps = kept
	t.sweepAt = 2*len(kept) + sweepSteps
}

// markAncestors sets the number of each step to 1 if a node of the pile descends from it, and else to 0.
func (t *trail) markAncestors(pile []run) {
	t.numbers = append(t.numbers[:0], make([]uint32, len(t.steps))...)
	for _, r := range pile {
		for _, mark := range t.plane(r.words, t.Layout.Trail)[:r.size] {
			for mark != 0 && t.numbers[mark] == 0 {
				t.numbers[mark] = 1
				mark = t.steps[mark].parent
			}
		}
	}
}
