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

// see gives the cells of the term's tiles and of the blank, as its table has them.
func (t *Term) see(places *Places, room *[MaxTiles]int) (cells []int, blank int) {
	cells = room[:len(t.Tiles)]
	for own, tile := range t.Tiles {
		cells[own] = t.Turn[places[tile]]
	}
	return cells, t.Turn[places[model.Blank]]
}

// Detours is what one term's table shows.
func (all *Partitions) Detours(number int, tables [][]byte, places *Places) int {
	term := &all.Terms[number]
	var room [MaxTiles]int
	cells, blank := term.see(places, &room)
	return all.Tables[term.Table].Detours(tables[term.Table], cells, blank)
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
