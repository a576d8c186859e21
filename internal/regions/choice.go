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
	totals := all.sample(tables, start)
	fewest := slices.Min(slices.Concat(totals...))
	shown := make([]uint8, len(totals[0]))
	for slot := range all.Read {
		best, least := -1, 0
		for sum, detours := range totals {
			left := nodesLeft(shown, detours, fewest)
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

// survivors falls by a third with each detour. A search gains more, but a steeper fall would go by too few samples.
// It is for the detours above the fewest that any sum shows in any state, and ends where they no longer count.
var survivors = func() (shares [32]int) {
	shares[0] = 1 << 19
	for detours := range len(shares) - 1 {
		shares[detours+1] = shares[detours] * 2 / 3
	}
	return shares
}()

func nodesLeft(shown, more []uint8, fewest uint8) (left int) {
	for i, detours := range more {
		left += survivors[min(int(max(shown[i], detours)-fewest), len(survivors)-1)]
	}
	return left
}

// sample gives what each sum shows in the start, and along random walks that lean toward the goal, as a search's
// paths do. The further the start is from it, the longer the search will be, and the more walks it is worth.
func (all *Partitions) sample(tables [][]byte, start model.State) (totals [][]uint8) {
	const easyDistance, doubling, mostDoublings, interval, mostSteps = 40, 4, 7, 6, 48
	distance := all.Distance(start)
	walks := 1 << min(max(distance-easyDistance, 0)/doubling, mostDoublings)
	totals = make([][]uint8, len(all.Sums))
	record := func(detours []int) {
		for number, sum := range all.Sums {
			total := 0
			for _, term := range sum {
				total += detours[term]
			}
			totals[number] = append(totals[number], uint8(min(total, MostDetours)))
		}
	}
	atStart := make([]int, len(all.Terms))
	for term := range atStart {
		atStart[term] = all.Detours(term, tables, PlacesIn(start))
	}
	record(atStart)
	random := rand.New(rand.NewPCG(1, 1))
	for range walks {
		s, detours := slices.Clone(start), slices.Clone(atStart)
		blank := s.BlankCell()
		last := blank
		for step := range min(distance*2/3, mostSteps) {
			last, blank = blank, all.nextBlank(s, blank, last, random)
			s[last], s[blank] = s[blank], s[last]
			all.followAll(tables, detours, s, last)
			if step%interval == interval-1 {
				record(detours)
			}
		}
	}
	return totals
}

// followAll brings every term's detours up to date, once a tile has slid to a cell of s.
func (all *Partitions) followAll(tables [][]byte, detours []int, s model.State, cell int) {
	places := PlacesIn(s)
	home, step := all.slid(s, cell, places)
	for term := range all.Terms {
		if all.Terms[term].Homes.Has(home) {
			detours[term] = all.follow(term, tables, places, detours[term], step)
		}
	}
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
