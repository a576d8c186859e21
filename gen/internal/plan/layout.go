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

	lineWords = 16 // a cache line, and the widest vector
	pageWords = 1024
	// popBytes keeps the run being read and the one being written in a core's L2 cache.
	popBytes = 128 << 10
	// leastDefaultPop keeps vectors full on boards with many phases.
	leastDefaultPop = 4096
	mostRunBytes    = 64 << 20
)

// newLayout packs cells into as few words as it can: storing words is what a
// vector kernel spends its time on.
func newLayout(cells int, steps *Steps) kernel.Layout {
	l := kernel.Layout{Unit: steps.Unit, UnitSteps: steps.FitBits(), SlackGrows: steps.Least < 0}
	width := pieceBits(cells)
	perWord := wordBits / width
	for cell := range cells {
		l.Cells = append(l.Cells, kernel.Field{Word: cell / perWord, Shift: cell % perWord * width, Bits: width})
	}
	last := l.Cells[cells-1]
	l.Words = last.Word + 1

	wanted := bits.Len(uint(steps.Most * 255))
	if l.SlackGrows {
		wanted = mostSlackBits
	}
	switch used := last.Shift + width; {
	case wordBits-used >= wanted:
		l.Slack = kernel.Field{Word: last.Word, Shift: used, Bits: min(wordBits-used, mostSlackBits)}
	case l.UnitSteps && width >= leastSharedSlackBits:
		l.MaxSlack = 1<<width - 1
		return l
	default:
		l.Slack = kernel.Field{Word: l.Words, Bits: mostSlackBits}
		l.Words++
	}
	l.MaxSlack = 1<<l.Slack.Bits - 1
	return l
}

// sizeRuns leaves room in a run for every child of a full pop, and for the whole
// vector that is stored after the last.
func sizeRuns(l *kernel.Layout, a kernel.Automaton, pop int) error {
	if pop == 0 {
		pop = max(popBytes/(4*l.Words), leastDefaultPop)
	}
	l.Pop = pop
	l.Header = roundUp(len(a.Phases)+1, lineWords)
	l.Stride = roundUp(pop*max(a.Branching(), 1)+lineWords, lineWords)
	if l.Stride > pageWords {
		// Words of one node that lie a whole number of pages apart would compete in the cache.
		l.Stride = roundUp(l.Stride, pageWords) + 9*lineWords
	}
	if bytes := 4 * l.Words * l.Stride; bytes > mostRunBytes {
		return fmt.Errorf("the children of %d nodes need %d MiB, and the limit is %d MiB", pop, bytes>>20, mostRunBytes>>20)
	}
	return nil
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
