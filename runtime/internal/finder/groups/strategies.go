package groups

import (
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/chain"
	"github.com/bpida/bpida/runtime/internal/finder/frontier"
	"github.com/bpida/bpida/runtime/internal/finder/guide"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/shorten"
	"github.com/bpida/bpida/runtime/internal/finder/twophase"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

type strategy int

const (
	chaining strategy = iota
	closingGaps
	nearing
	phasing
	shortening
	strategies
)

// foresights are tried in turn, as no one is best for every puzzle.
var foresights = []float64{0.25, 0.5, 0.1}

// run is a strategy's view of a board.
type run struct {
	*board
	strategy strategy
	pace     *pace.Pace
	alphabet *words.Alphabet
	start    words.State
	random   *rand.Rand
}

// task does some work, if the puzzle has an alphabet.
func (b *board) task(s strategy, work func(*run)) *pace.Task {
	return pace.Start(func(pc *pace.Pace) {
		a := b.alphabet.Get(pc)
		if a == nil {
			return
		}
		random := rand.New(rand.NewPCG(uint64(s), 0))
		work(&run{board: b, strategy: s, pace: pc, alphabet: a, start: a.State(b.start), random: random})
	})
}

func (r *run) widest(layers int) int {
	return frontier.Widest(r.alphabet, layers, share(r.memory, beamShare))
}

// chainFor is the chain that a beam of some width deserves, or nil.
func (r *run) chainFor(width int) *chain.Chain {
	const leastCareful = 256
	quick := r.quick.Get(r.pace)
	if quick == nil || width < leastCareful {
		return quick
	}
	if careful := r.careful.Get(r.pace); careful != nil && careful.MeanCost() < quick.MeanCost() {
		return careful
	}
	return quick
}

// finish solves by a chain what an opening leaves.
func (r *run) finish(opening words.Word, beam chain.Beam) {
	c := r.chainFor(beam.Width)
	if c == nil {
		return
	}
	beam.Distances = r.distances.Get(r.pace)
	beam.Random = r.random
	if rest, found := c.Solve(r.pace, r.alphabet.After(r.start, opening), beam); found {
		r.submit(r.pace, r.strategy, slices.Concat(opening, rest))
	}
}

// followChain goes through the chain with ever wider beams.
func (r *run) followChain() {
	const retries, noise = 8, 8
	for width := 1; width <= r.widest(len(r.alphabet.First)); width *= 2 {
		for _, foresight := range foresights {
			r.finish(nil, chain.Beam{Width: width, Foresight: foresight})
		}
		// The cheapest choices among identical pieces may all be dead ends.
		for retry := 0; retry < retries && !r.solved(); retry++ {
			r.finish(nil, chain.Beam{Width: width, Noise: noise})
		}
	}
}

func (r *run) closeGaps() {
	if gaps := r.gaps.Get(r.pace); gaps != nil {
		r.descend(gaps)
	}
}

func (r *run) bringNear() { r.descend(r.distances.Get(r.pace)) }

// descend follows a guide with ever wider beams. Where it leads no further, the chain takes over.
func (r *run) descend(g guide.Guide) {
	const narrowest, layersPerCell, spareLayers = 8, 32, 32
	size := guide.Size{Layers: layersPerCell * len(r.alphabet.First)}
	size.Width = min(narrowest, r.widest(size.Layers))
	for 0 < size.Width && size.Width <= r.widest(size.Layers) {
		way, solved := guide.Descend(r.pace, r.alphabet, g, r.start, size)
		if solved {
			r.submit(r.pace, r.strategy, way)
		} else if r.alphabet.Cost(way) < r.cost.Load() {
			r.finish(way, chain.Beam{Width: size.Width, Foresight: foresights[r.random.IntN(len(foresights))]})
		}
		// The next way will be about as long, and the memory of other layers is better spent on width.
		size = guide.Size{Width: size.Width + (size.Width+1)/2, Layers: 2*len(way) + spareLayers}
	}
}

// searchPhases looks for a cheaper word that does what the best solution does, or one that undoes it.
func (r *run) searchPhases(subgroup int, backward bool) {
	solver := r.solvers[subgroup].Get(r.pace)
	if solver == nil {
		return
	}
	view := func(w words.Word) words.Word {
		if backward {
			return r.alphabet.Backward(w)
		}
		return w
	}
	best, _ := r.solution()
	solver.Search(r.pace, twophase.Query{
		Perm:  r.alphabet.Element(view(best)).Perm,
		Bound: r.cost.Load,
		Found: func(w words.Word) { r.submit(r.pace, r.strategy, view(w)) },
	})
}

// shortenBest tries larger searches whenever smaller ones gain nothing, and begins again with another's solution.
func (r *run) shortenBest() {
	const smallest = 16
	memory := share(r.memory, shortenShare)
	for size := smallest; size <= shorten.Largest(r.alphabet, memory); {
		best, before := r.solution()
		if len(best) > shorten.Longest(r.alphabet, memory) {
			return
		}
		after := r.submit(r.pace, r.strategy, shorten.Pass(r.pace, r.alphabet, r.start, best, size))
		switch {
		case r.cost.Load() < min(before, after):
			size = smallest
		case after >= before:
			size *= 4
		}
	}
}
