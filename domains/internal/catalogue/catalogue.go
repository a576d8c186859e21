// Package catalogue chooses partitions of a sliding puzzle's tiles, by sampling what they show.
//
// A search reads the few that suit its start, so a catalogue should have a good one for any state. It grows in
// rounds: each makes up candidates, and takes those that add most. Its arithmetic is on integers, and its random
// numbers are seeded, so that every machine chooses alike.
package catalogue

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/internal/regions"
)

const (
	// A candidate is tried on a few states first, and on the others only if it does well there.
	firstStates, allStates = 48, 256
	proposalsInRound       = 160
	mostTables             = 64
)

// partition has the homes of each pattern's tiles.
type partition []regions.Set

type chooser struct {
	*sampler
	budget
	random   *rand.Rand
	tiles    regions.Set
	narrow   bool
	affinity affinities
	// near has the tiles that each has an affinity with.
	near [regions.MaxCells]regions.Set

	// proposed has every partition that was, as text, and candidates those that may still be taken.
	proposed   map[string]bool
	candidates []candidate

	sums  []partition
	terms []regions.Set
	// weights has, for each state, the total of the sums' weights.
	weights [allStates]uint64
}

// candidate is a partition that has been tried on all the states.
type candidate struct {
	partition
	// weights double with each detour that it shows.
	weights [allStates]uint64
	// gain is what it was last seen to add. That only ever falls.
	gain uint64
}

func newChooser(b *regions.Board, within budget) *chooser {
	c := &chooser{budget: within, random: rand.New(rand.NewPCG(1, 2)), proposed: map[string]bool{}}
	c.tiles = b.Open &^ regions.SetOf(b.BlankHome)
	c.narrow = Narrow(b)
	c.sampler = newSampler(b, allStates, c.random)
	return c
}

// Choose gives partitions as the homes of each pattern's tiles, or nil if no table is worth having. Their tables
// have entries of so many bits, and stay within so many bytes, also while they are built.
func Choose(b *regions.Board, bytes uint64, bits int) (partitions [][]regions.Set) {
	c := newChooser(b, newBudget(b, bytes, bits))
	if c.mostTiles < 2 {
		return nil
	}
	if c.mostTiles == c.tiles.Len() {
		return [][]regions.Set{{c.tiles}}
	}
	// Early rounds take few, so that later candidates can make use of their tables.
	for range c.rounds() {
		c.addCandidates()
		for range max(len(c.sums)*3/4, 2) {
			c.takeBest()
		}
	}
	for _, sum := range c.sums {
		partitions = append(partitions, sum)
	}
	return partitions
}

// Halves cuts the tiles in two, if that takes entries of one bit: their tables must fit so many bytes, and a
// catalogue with wider entries must be unable to have patterns so large. Otherwise it gives nil.
func Halves(b *regions.Board, bytes uint64, widerBits int) []regions.Set {
	tiles := b.Open.Len() - 1
	half := (tiles + 1) / 2
	if half < 2 || half > b.MostTiles() || leastBytes(b, half, 1) > bytes {
		return nil
	}
	both := regions.NewLayout(b, half, 1).Bytes() + regions.NewLayout(b, tiles-half, 1).Bytes()
	if both > bytes || newBudget(b, bytes, widerBits).mostTiles >= half {
		return nil
	}
	c := newChooser(b, budget{})
	c.weigh()
	var best partition
	for range proposalsInRound {
		patterns := c.cut(c.tiles, half)
		if best == nil || c.compare(patterns, best) > 0 {
			best = patterns
		}
	}
	return best
}

// compare goes by seams before it goes by samples. With patterns so large, one jam stands for many detours.
func (c *chooser) compare(a, b partition) int {
	if fewer := c.seams(b) - c.seams(a); fewer != 0 {
		return fewer
	}
	return total(c.shows(a, allStates)) - total(c.shows(b, allStates))
}

func total(detours []uint8) (sum int) {
	for _, each := range detours {
		sum += int(each)
	}
	return sum
}

// rounds are more for larger tables, which serve longer searches.
func (c *chooser) rounds() int {
	rounds := 3
	for bytes := c.layouts[c.mostTiles].Bytes(); bytes > 1<<18 && rounds < 8; bytes /= 4 {
		rounds++
	}
	return rounds
}

// addCandidates makes up partitions whose tables fit, and keeps the better third.
func (c *chooser) addCandidates() {
	type trial struct {
		partition
		shown int
	}
	var trials []trial
	c.weigh()
	for range proposalsInRound {
		patterns := c.propose()
		slices.Sort(patterns)
		key := fmt.Sprint(patterns)
		if _, fits := c.with(patterns); !fits || c.proposed[key] {
			continue
		}
		c.proposed[key] = true
		t := trial{patterns, total(c.shows(patterns, firstStates))}
		if c.narrow {
			// There a jam within a compact pattern stands for many detours.
			t.shown -= firstStates * c.seams(patterns)
		}
		trials = append(trials, t)
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return b.shown - a.shown })
	for _, t := range trials[:(len(trials)+2)/3] {
		const mostDoublings = 40
		next := candidate{partition: t.partition}
		for i, detours := range c.shows(t.partition, allStates) {
			next.weights[i] = 1 << min(detours, mostDoublings)
		}
		next.gain = c.gain(&next)
		c.candidates = append(c.candidates, next)
	}
}

// shows gives a partition's detours in each of the first so many states.
func (c *chooser) shows(patterns partition, states int) []uint8 {
	totals := make([]uint8, states)
	for _, homes := range patterns {
		for i, detours := range c.detours(homes, states) {
			totals[i] += detours
		}
	}
	return totals
}

// gain adds up a candidate's share of each state's weight. It is large where the candidate is strong and the
// catalogue is not. Unlike the rise in the greatest sum, it does not come down to the luck of a few states.
func (c *chooser) gain(next *candidate) (gain uint64) {
	const whole = 1 << 16
	// Every state starts with this weight, so that strength alone decides on the first partition.
	const start = 1 << 11
	for i, weight := range next.weights {
		gain += whole * weight / (start + c.weights[i] + weight)
	}
	return gain
}

// takeBest moves the candidate that adds most to the catalogue, if the tables of any still fit.
func (c *chooser) takeBest() {
	for len(c.candidates) > 0 {
		at := 0
		for i := range c.candidates {
			if c.candidates[i].gain > c.candidates[at].gain {
				at = i
			}
		}
		best := &c.candidates[at]
		if gain := c.gain(best); gain < best.gain {
			best.gain = gain
			continue
		}
		tables, fits := c.with(best.partition)
		if fits {
			c.take(best, tables)
		}
		*best = c.candidates[len(c.candidates)-1]
		c.candidates = c.candidates[:len(c.candidates)-1]
		if fits {
			return
		}
	}
}

func (c *chooser) take(next *candidate, tables []regions.Set) {
	c.tables = tables
	c.sums = append(c.sums, next.partition)
	for _, homes := range next.partition {
		if !slices.Contains(c.terms, homes) {
			c.terms = append(c.terms, homes)
		}
	}
	for i, weight := range next.weights {
		c.weights[i] += weight
	}
}
