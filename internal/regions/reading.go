package regions

import (
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// Reading is what a search's partitions show in one state. It is never changed, so states that agree share one.
// With it the host follows a slide as a kernel does, by one entry for each partition.
type Reading struct {
	Choice Choice
	// Detours has those of each term of the first sum that is read, then of the second, and so on.
	Detours []uint8
}

// Reading looks a state up from nothing.
func (all *Partitions) Reading(tables [][]byte, s model.State, choice Choice) *Reading {
	r := &Reading{Choice: choice}
	places := PlacesIn(s)
	for slot := range all.Read {
		for _, term := range all.Sum(choice, slot) {
			r.Detours = append(r.Detours, uint8(all.Detours(term, tables, places)))
		}
	}
	return r
}

// After is the reading of a state, given the one before a tile slid to a cell of it.
func (all *Partitions) After(tables [][]byte, before *Reading, s model.State, cell int) *Reading {
	places := PlacesIn(s)
	home, step := all.slid(s, cell, places)
	after := before
	first := 0
	for slot := range all.Read {
		sum := all.Sum(before.Choice, slot)
		if own := slices.IndexFunc(sum, func(term int) bool { return all.Terms[term].Homes.Has(home) }); own >= 0 {
			detours := all.follow(sum[own], tables, places, int(before.Detours[first+own]), step)
			after = after.with(first+own, uint8(detours))
		}
		first += len(sum)
	}
	return after
}

// slid gives the home of the tile that has slid to a cell, and the change in its distance.
func (all *Partitions) slid(s model.State, cell int, places *Places) (home, step int) {
	home = int(all.homes[s[cell]])
	distance := &all.Tables[0].Distance[home]
	return home, int(distance[cell]) - int(distance[places[model.Blank]])
}

// follow gives a term's detours after a slide, given those before and the change in its tile's distance.
func (all *Partitions) follow(number int, tables [][]byte, places *Places, before, step int) int {
	term := &all.Terms[number]
	var room [MaxTiles]int
	table := all.Tables[term.Table]
	cells, blank := term.see(places, &room)
	entry := table.entry(tables[term.Table], cells, blank)
	if table.Bits > 1 {
		return entry
	}
	return before - step*((entry^before)&1)
}

func (r *Reading) with(at int, detours uint8) *Reading {
	if r.Detours[at] == detours {
		return r
	}
	changed := &Reading{r.Choice, slices.Clone(r.Detours)}
	changed.Detours[at] = detours
	return changed
}

// Estimate is the whole heuristic in a state, as its search reads it.
func (all *Partitions) Estimate(s model.State, r *Reading) int {
	most := 0
	rest := r.Detours
	for slot := range all.Read {
		terms := len(all.Sum(r.Choice, slot))
		total := 0
		for _, detours := range rest[:terms] {
			total += int(detours)
		}
		most = max(most, total)
		rest = rest[terms:]
	}
	return (all.Distance(s) + 2*most) * all.SlideCost
}
