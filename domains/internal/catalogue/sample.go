package catalogue

import (
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/internal/regions"
)

// state has the cell of each tile, and of the blank, by its home.
type state [regions.MaxCells]uint8

// sampler judges patterns without their tables, on states like those in the middle of a long search.
type sampler struct {
	*regions.Board
	states []state
	// nearer has, by a tile's home and its cell, the neighbours that are nearer home.
	nearer [regions.MaxCells][regions.MaxCells]regions.Set
	// known has what each pattern shows in the first so many states.
	known map[regions.Set][]uint8
}

func newSampler(b *regions.Board, count int, random *rand.Rand) *sampler {
	s := &sampler{Board: b, known: map[regions.Set][]uint8{}}
	var at state
	for home := range b.Open.All() {
		at[home] = uint8(home)
		for cell := range b.Open.All() {
			for next := range b.Neighbours[cell].All() {
				if b.Distance[home][next] < b.Distance[home][cell] {
					s.nearer[home][cell] |= regions.SetOf(next)
				}
			}
		}
	}
	homes := slices.Collect(b.Open.All())
	const swapsPerTile, warmUp = 6, 4
	for range warmUp + count {
		for range swapsPerTile * len(homes) {
			s.maybeSwap(&at, homes[random.IntN(len(homes))], homes[random.IntN(len(homes))], random)
		}
		s.states = append(s.states, at)
	}
	s.states = s.states[warmUp:]
	return s
}

// maybeSwap is a step of Metropolis's method. A search tree doubles with about every move, so it meets a state
// twice as often as one that is a move further from the goal (Korf, Reid and Edelkamp, 2001).
func (s *sampler) maybeSwap(at *state, a, b int, random *rand.Rand) {
	further := s.distance(a, at[b]) + s.distance(b, at[a]) - s.distance(a, at[a]) - s.distance(b, at[b])
	if further <= 0 || random.Uint64()&(1<<further-1) == 0 {
		at[a], at[b] = at[b], at[a]
	}
}

func (s *sampler) distance(home int, cell uint8) int {
	if home == s.BlankHome {
		return 0
	}
	return int(s.Distance[home][cell])
}

// detours gives what a pattern shows in each of the first so many states.
func (s *sampler) detours(homes regions.Set, count int) []uint8 {
	detours := s.known[homes]
	if len(detours) < count {
		for i := len(detours); i < count; i++ {
			detours = append(detours, s.jams(homes, &s.states[i]))
		}
		s.known[homes] = detours
	}
	return detours[:count]
}

// traveller is a tile on its way home.
type traveller struct{ home, cell uint8 }

// jams stands in for a pattern's entry. It takes the tiles home greedily, the furthest first, and counts the
// times that none can get nearer; it then lifts one off the board. That is more than the fewest detours, but
// ranks patterns much as their tables do, and takes a thousandth of the time that finding those would.
func (s *sampler) jams(homes regions.Set, at *state) (jams uint8) {
	travellers := make([]traveller, 0, regions.MaxTiles)
	var filled regions.Set
	for home := range homes.All() {
		filled |= 1 << at[home]
		if int(at[home]) != home {
			travellers = append(travellers, traveller{uint8(home), at[home]})
		}
	}
	region := s.Region(filled, int(at[s.BlankHome]))
	for len(travellers) > 0 {
		next := s.furthest(travellers, region)
		t := &travellers[next]
		from := t.cell
		filled &^= 1 << from
		if ways := s.nearer[t.home][from] & region; ways != 0 {
			t.cell = uint8(ways.First())
			filled |= 1 << t.cell
		} else {
			jams++
		}
		if t.cell == t.home || t.cell == from {
			travellers = slices.Delete(travellers, next, next+1)
		}
		region = s.Region(filled, int(from))
	}
	if !region.Has(s.BlankHome) {
		jams++
	}
	return jams
}

// furthest picks the traveller that is furthest from home, of those that can get nearer if there are any.
func (s *sampler) furthest(travellers []traveller, region regions.Set) int {
	const places, canMove = 16, regions.MaxCells
	best := 0
	for i, t := range travellers {
		score := int(s.Distance[t.home][t.cell])
		if s.nearer[t.home][t.cell]&region != 0 {
			score += canMove
		}
		best = max(best, score*places+i)
	}
	return best % places
}
