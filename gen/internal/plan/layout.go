package plan

import (
	"fmt"
	"math/bits"

	"github.com/bpida/bpida/runtime/kernel"
)

const (
	wordBits = 32
	// A slack stays positive as a signed word, even with an excess added.
	mostSlackBits = 29
	// With fewer bits, too much of a search would have to be done on the host.
	leastSharedSlackBits = 4
	// An evaluated slack is signed, and may be a whole move's cost below zero.
	leastSignedSlackBits = 26
	entryBits            = 8
	// With so many children to a node, a step of a trail for each parent costs next to nothing.
	leastTrailSlots = 8

	lineWords = 16 // a cache line, and the widest vector
	pageWords = 1024
	// popBytes keeps the run being read and the one being written in a core's L2 cache.
	popBytes = 128 << 10
	// A pop of so many nodes for each phase keeps vectors full.
	leastPopPerPhase, mostRaisedPop = 16, 4096
	// A unit starts and ends with its lanes half empty, so it should be long: a few milliseconds.
	// An evaluated node takes far longer, so fewer pops make that.
	defaultGrain, evaluatedGrain  = 64, 4
	defaultPrefetch, mostPrefetch = 256, 4096
	mostRunBytes                  = 64 << 20
)

// layOutCells packs cells into as few words as it can: storing words is what a
// vector kernel spends its time on.
func (p *Plan) layOutCells() {
	var next kernel.Field
	for _, coding := range p.Codings {
		if next.Bits = coding.Bits(); next.Shift+next.Bits > wordBits {
			next.Word, next.Shift = next.Word+1, 0
		}
		p.Layout.Cells = append(p.Layout.Cells, next)
		next.Shift += next.Bits
	}
	p.Layout.Words = next.Word + 1
}

func (p *Plan) layOutRest(steps []*step) {
	l := &p.Layout
	newWord := func() int {
		l.Words++
		return l.Words - 1
	}
	least, most := 0, 0
	for _, s := range steps {
		least, most = min(least, s.least), max(most, s.most)
	}
	l.SlackGrows = least < 0 || l.Evaluated
	l.UnitSteps = !l.SlackGrows && most <= 1

	wanted := bits.Len(uint(most * 255))
	if l.Evaluated {
		wanted = leastSignedSlackBits
	} else if l.SlackGrows {
		wanted = mostSlackBits
	}
	last, blank := l.Cells[len(l.Cells)-1], l.Cells[p.Puzzle.Site(p.Puzzle.Goal)]
	switch used := last.Shift + last.Bits; {
	case p.forGPU:
		// The slack is signed, and shares a word with the phase unless steps are large.
		l.Slack = kernel.Field{Word: newWord(), Bits: wordBits}
		if p.phaseWord = l.Slack.Word; p.phaseBits()+bits.Len(uint(max(most, -least)*4096)) < mostSlackBits {
			l.Slack.Shift, l.Slack.Bits = p.phaseBits(), wordBits-p.phaseBits()
		} else {
			p.phaseWord = newWord()
		}
	case wordBits-used >= max(wanted, 1):
		l.Slack = kernel.Field{Word: last.Word, Shift: used, Bits: wordBits - used}
	case p.sliding && l.UnitSteps && blank.Bits >= leastSharedSlackBits && len(p.Puzzle.Orbits()) == 1:
		l.MaxSlack = 1<<blank.Bits - 1
	default:
		l.Slack = kernel.Field{Word: newWord(), Bits: wordBits}
	}
	switch {
	case p.forGPU:
		l.MaxSlack = 1<<min(l.Slack.Bits-2, mostSlackBits) - 1
	case l.Evaluated:
		l.MaxSlack = 1<<min(l.Slack.Bits-1, mostSlackBits) - 1
	case l.Slack.Bits > 0:
		l.MaxSlack = 1<<min(l.Slack.Bits, mostSlackBits) - 1
	}

	next := kernel.Field{Shift: wordBits, Bits: entryBits}
	for sum := 0; l.Evaluated && sum < len(p.Heuristic.Sums); sum++ {
		var fields []kernel.Field
		if patterns := len(p.Heuristic.Sums[sum].Patterns); p.keepsEntries(sum) {
			if next.Shift+patterns*entryBits > wordBits {
				next.Shift = wordBits
			}
			for range patterns {
				if next.Shift == wordBits {
					next.Word, next.Shift = newWord(), 0
				}
				fields = append(fields, next)
				next.Shift += entryBits
			}
		}
		l.Entries = append(l.Entries, fields)
	}
	if p.Sequences > 0 {
		l.History = newWord()
	}
	if !p.forGPU && p.Automaton.Slots >= leastTrailSlots && l.Slack.Bits > 0 {
		l.Trail = newWord()
	}
}

// sizeRuns leaves room in a run for every child of a full pop, and for the whole
// vector that is stored after the last.
func (p *Plan) sizeRuns(pop int) error {
	l, phases, branching := &p.Layout, len(p.Automaton.Phases), max(p.Automaton.Branching(), 1)
	if pop == 0 {
		pop = max(popBytes/(4*l.Words), min(leastPopPerPhase*phases, mostRaisedPop))
		// With many moves to a node, a small pop already fills every vector.
		pop = min(pop, max(12*popBytes/(4*l.Words*branching), 1024))
	}
	l.Pop = pop
	l.Header = roundUp(phases+1, lineWords)
	l.Stride = roundUp(pop*branching+lineWords, lineWords)
	if l.Stride > pageWords {
		// Words of one node that lie a whole number of pages apart would compete in the cache.
		l.Stride = roundUp(l.Stride, pageWords) + 9*lineWords
	}
	if bytes := 4 * l.Planes() * l.Stride; bytes > mostRunBytes {
		return fmt.Errorf("the children of %d nodes need %d MiB, and the limit is %d MiB", pop, bytes>>20, mostRunBytes>>20)
	}
	return nil
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
