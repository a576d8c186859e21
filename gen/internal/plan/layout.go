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
	// An evaluated slack has room for so many of the dearest move. The host expands any node with more.
	movesInSlack = 1 << 14
	// With so many children to a node, a step of a trail for each parent costs next to nothing.
	leastTrailSlots = 8

	lineWords = 16 // a cache line, and the widest vector
	pageWords = 1024
	// popBytes keeps the run being read and the one being written in a core's L2 cache.
	popBytes = 128 << 10
	// A slide is so quick that starting its loop counts, and long loops gain more than the cache loses.
	slidingPopBytes, mostSlidingPop = 512 << 10, 24 << 10
	// A pop of so many nodes for each phase keeps vectors full.
	leastPopPerPhase, mostRaisedPop = 16, 4096
	// A wider pop would search much of a small tree before it got down to the goal.
	shortPop = 1024
	// Partitions drop most of a pop in their first stages, and the later ones need full batches too.
	longPop = 8192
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
		next.Bits = coding.Bits()
		if next.Shift+next.Bits > wordBits {
			next.Word++
			next.Shift = 0
		}
		p.Layout.Cells = append(p.Layout.Cells, next)
		next.Shift += next.Bits
	}
	p.Layout.Words = next.Word + 1
}

// newWord adds a word to the node, and gives its number.
func (p *Plan) newWord() int {
	p.Layout.Words++
	return p.Layout.Words - 1
}

// layOutRest places all that a node holds besides its cells.
func (p *Plan) layOutRest(steps []*step) {
	l := &p.Layout
	var least, most int
	for _, s := range steps {
		least = min(least, s.least)
		most = max(most, s.most)
	}
	l.SlackGrows = least < 0 || l.Evaluated
	l.UnitSteps = !l.SlackGrows && most <= 1

	if p.forGPU {
		p.layOutGPUSlack(max(most, -least))
	} else {
		p.layOutCPUSlack(most)
	}
	if l.Evaluated {
		p.layOutEntries()
		p.layOutIdle()
		p.layOutPartitions()
	}
	if p.Sequences > 0 {
		l.History = p.newWord()
	}
	wantsTrail := p.Automaton.Slots >= leastTrailSlots || p.shortSearches()
	if !p.forGPU && wantsTrail && l.Slack.Bits > 0 {
		l.Trail = p.newWord()
	}
}

// layOutGPUSlack gives the slack, which is signed, a word. The phase shares it unless steps are large.
func (p *Plan) layOutGPUSlack(largestStep int) {
	l := &p.Layout
	l.Slack = kernel.Field{Word: p.newWord(), Bits: wordBits}
	wantedBits := bits.Len(uint(largestStep * 4096))
	if p.phaseBits()+wantedBits < mostSlackBits {
		p.phaseWord = l.Slack.Word
		l.Slack.Shift = p.phaseBits()
		l.Slack.Bits -= p.phaseBits()
	} else {
		p.phaseWord = p.newWord()
	}
	l.MaxSlack = maxSlack(l.Slack.Bits - 2)
}

// layOutCPUSlack puts the slack after the last cell, or else in the blank's cell, or else in a word of its own.
func (p *Plan) layOutCPUSlack(largestStep int) {
	l := &p.Layout
	wantedBits := max(bits.Len(uint(largestStep*255)), 1)
	switch {
	case l.Evaluated:
		withSign := bits.Len64(uint64(largestStep)*movesInSlack) + 1
		wantedBits = min(max(leastSignedSlackBits, withSign), mostSlackBits+1)
	case l.SlackGrows:
		wantedBits = mostSlackBits
	}
	last := l.Cells[len(l.Cells)-1]
	usedBits := last.Shift + last.Bits
	blank := l.Cells[p.Puzzle.Site(p.Puzzle.Goal)]
	switch {
	case wordBits-usedBits >= wantedBits:
		l.Slack = kernel.Field{Word: last.Word, Shift: usedBits, Bits: wordBits - usedBits}
	case p.sliding && l.UnitSteps && blank.Bits >= leastSharedSlackBits && len(p.Puzzle.Orbits()) == 1:
		l.MaxSlack = 1<<blank.Bits - 1
		return
	default:
		l.Slack = kernel.Field{Word: p.newWord(), Bits: wordBits}
	}
	valueBits := l.Slack.Bits
	if l.Evaluated {
		valueBits-- // for the sign
	}
	l.MaxSlack = maxSlack(valueBits)
}

func maxSlack(valueBits int) int { return 1<<min(valueBits, mostSlackBits) - 1 }

// layOutEntries gives a field to each pattern whose entry a node keeps. A sum
// starts a new word unless all of its fields fit in the last.
func (p *Plan) layOutEntries() {
	entryBits := p.EntryBits()
	next := kernel.Field{Shift: wordBits, Bits: entryBits}
	for number, sum := range p.Heuristic.Sums {
		if !p.keepsEntries(number) {
			p.Layout.Entries = append(p.Layout.Entries, nil)
			continue
		}
		if next.Shift+len(sum.Patterns)*entryBits > wordBits {
			next.Shift = wordBits
		}
		var fields []kernel.Field
		for range sum.Patterns {
			if next.Shift == wordBits {
				next = kernel.Field{Word: p.newWord(), Bits: entryBits}
			}
			fields = append(fields, next)
			next.Shift += entryBits
		}
		p.Layout.Entries = append(p.Layout.Entries, fields)
	}
}

// sizeRuns leaves room in a run for every child of a full pop, and for the whole
// vector that is stored after the last.
func (p *Plan) sizeRuns(pop int) error {
	l := &p.Layout
	phases := len(p.Automaton.Phases)
	branching := max(p.Automaton.Branching(), 1)
	if pop == 0 {
		nodeBytes := 4 * l.Words
		pop = max(popBytes/nodeBytes, min(leastPopPerPhase*phases, mostRaisedPop))
		// With many moves to a node, a small pop already fills every vector.
		pop = min(pop, max(12*popBytes/(nodeBytes*branching), 1024))
		switch {
		case p.shortSearches():
			pop = min(pop, shortPop)
		case p.partitioned != nil:
			pop = max(pop, longPop)
		case p.gridLike() && !p.Layout.Evaluated:
			pop = min(slidingPopBytes/nodeBytes, mostSlidingPop)
		}
	}
	l.Pop = pop
	l.Header = roundUp(phases+1, lineWords)
	spare := lineWords
	if p.SlideTable != nil {
		spare += lineWords // Its loop reads a vector ahead.
	}
	l.Stride = roundUp(pop*branching+spare, lineWords)
	if l.Stride > pageWords {
		// Words of one node that lie a whole number of pages apart would compete in the cache.
		l.Stride = roundUp(l.Stride, pageWords) + 9*lineWords
	}
	if bytes := 4 * l.Planes() * l.Stride; bytes > mostRunBytes {
		const tooLarge = "the children of %d nodes need %d MiB, and the limit is %d MiB"
		return fmt.Errorf(tooLarge, pop, bytes>>20, mostRunBytes>>20)
	}
	return nil
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
