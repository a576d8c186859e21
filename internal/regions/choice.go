package regions

import (
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// MostChosen is how many sums a start may choose, and MostSums how many it may choose among.
const MostChosen, MostSums = 8, 256

// Choice numbers the sums that a search reads, in the order that it reads them. It is unused if it reads all.
//
// Which tiles are in each other's way differs from board to board, and stays much the same throughout a search.
// So three partitions that suit the start cut off about as much as eight that must suit any.
type Choice [MostChosen]uint8

// Chooses reports whether a search reads only some of the sums.
func (all *Partitions) Chooses() bool { return all.Read < len(all.Sums) }

// Sum gives the terms of the first, second or later sum that a search reads.
func (all *Partitions) Sum(choice Choice, slot int) []int {
	if all.Chooses() {
		return all.Sums[choice[slot]]
	}
	return all.Sums[slot]
}

// Choose picks, one by one, the sums that add most on some states below a start. Any choice is admissible.
// It depends on nothing but the start, so a search is the same on every machine.
func (all *Partitions) Choose(tables [][]byte, start model.State) (choice Choice) {
	if !all.Chooses() {
		return choice
	}
	totals := all.totals(tables, all.dive(start))
	shown := make([]uint8, len(totals[0]))
	for slot := range all.Read {
		best, least := -1, 0
		for sum, detours := range totals {
			left := nodesLeft(shown, detours)
			if (best < 0 || left < least) && !slices.Contains(choice[:slot], uint8(sum)) {
				best, least = sum, left
			}
		}
		choice[slot] = uint8(best)
		for i, detours := range totals[best] {
			shown[i] = max(shown[i], detours)
		}
	}
	return choice
}

// mostShown is where more detours no longer count in a choice.
const mostShown = 31

// survivors falls by a third with each detour. A search gains more, but a steeper fall would go by too few samples.
var survivors = func() (shares [mostShown + 1]int) {
	shares[0] = 1 << 19
	for detours := range mostShown {
		shares[detours+1] = shares[detours] * 2 / 3
	}
	return shares
}()

func nodesLeft(shown, more []uint8) (left int) {
	for i, detours := range more {
		left += survivors[max(shown[i], detours)]
	}
	return left
}

// totals gives what each sum shows in each state.
func (all *Partitions) totals(tables [][]byte, states []Places) [][]uint8 {
	byTerm := make([][]uint8, len(all.Terms))
	for term := range byTerm {
		byTerm[term] = make([]uint8, len(states))
		for i := range states {
			byTerm[term][i] = uint8(all.Detours(term, tables, &states[i]))
		}
	}
	totals := make([][]uint8, len(all.Sums))
	for number, sum := range all.Sums {
		totals[number] = make([]uint8, len(states))
		for i := range states {
			total := 0
			for _, term := range sum {
				total += int(byTerm[term][i])
			}
			totals[number][i] = uint8(min(total, mostShown))
		}
	}
	return totals
}

// dive gives states from random walks that lean toward the goal, as a search's paths do.
// The further the start is from it, the longer the search will be, and the more walks it is worth.
func (all *Partitions) dive(start model.State) (states []Places) {
	const easyDistance, doubling, mostDoublings, interval = 40, 4, 7, 6
	distance := all.Distance(start)
	walks := 1 << min(max(distance-easyDistance, 0)/doubling, mostDoublings)
	if all.Tables[0].Bits == 1 {
		// The host takes some tens of reads to make sense of such an entry.
		walks = max(walks/16, 1)
	}
	random := rand.New(rand.NewPCG(1, 1))
	states = append(states, *PlacesIn(start))
	for range walks {
		s := slices.Clone(start)
		blank := s.BlankCell()
		last := blank
		for step := range min(distance*2/3, easyDistance+2*interval) {
			last, blank = blank, all.nextBlank(s, blank, last, random)
			s[last], s[blank] = s[blank], s[last]
			if step%interval == interval-1 {
				states = append(states, *PlacesIn(s))
			}
		}
	}
	return states
}

// nextBlank draws where the blank goes. It goes back only from a dead end.
func (all *Partitions) nextBlank(s model.State, blank, last int, random *rand.Rand) int {
	const homewardOdds = 5
	board := all.Tables[0].Board
	next, total := last, 0
	for cell := range (board.Neighbours[blank] &^ SetOf(last)).All() {
		odds := 1
		if distance := &board.Distance[all.homes[s[cell]]]; distance[blank] < distance[cell] {
			odds = homewardOdds
		}
		total += odds
		if random.IntN(total) < odds {
			next = cell
		}
	}
	return next
}
