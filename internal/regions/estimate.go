package regions

import "github.com/bpida/bpida/domains/model"

// Places has the cell of each tile, and of the blank.
type Places [model.MaxCells]uint8

// PlacesIn turns a state inside out.
func PlacesIn(s model.State) *Places {
	var places Places
	for cell, tile := range s {
		places[tile] = uint8(cell)
	}
	return &places
}

// Detours is what one term's table shows.
func (all *Partitions) Detours(number int, tables [][]byte, places *Places) int {
	term := &all.Terms[number]
	var room [MaxTiles]int
	cells := room[:len(term.Tiles)]
	for own, tile := range term.Tiles {
		cells[own] = term.Turn[places[tile]]
	}
	return all.Tables[term.Table].Detours(tables[term.Table], cells, term.Turn[places[model.Blank]])
}

// Distance is the total of the tiles' distances from home, in slides.
func (all *Partitions) Distance(s model.State) (slides int) {
	distance := &all.Tables[0].Distance
	for cell, tile := range s {
		if tile != model.Blank {
			slides += int(distance[all.homes[tile]][cell])
		}
	}
	return slides
}

func (all *Partitions) total(sum []int, tables [][]byte, places *Places) (detours int) {
	for _, term := range sum {
		detours += all.Detours(term, tables, places)
	}
	return detours
}

// Estimate is the whole heuristic, as a search with a choice reads it.
func (all *Partitions) Estimate(tables [][]byte, s model.State, choice Choice) int {
	places := PlacesIn(s)
	most := 0
	for slot := range all.Read {
		most = max(most, all.total(all.Sum(choice, slot), tables, places))
	}
	return (all.Distance(s) + 2*most) * all.SlideCost
}

// Cost implements [model.Joint]. It reads every sum.
func (all *Partitions) Cost(tables [][]byte, s model.State) int {
	places := PlacesIn(s)
	most := 0
	for _, sum := range all.Sums {
		most = max(most, all.total(sum, tables, places))
	}
	return 2 * most * all.SlideCost
}

// From implements [model.Joint].
func (all *Partitions) From(tables [][]byte, start model.State) model.Joint {
	choice := all.Choose(tables, start)
	read := *all
	read.Sums = nil
	for slot := range all.Read {
		read.Sums = append(read.Sums, all.Sum(choice, slot))
	}
	return &read
}
