package catalogue

import (
	"slices"

	"github.com/bpida/bpida/internal/regions"
)

// affinities say how much is to be had from putting two tiles, by their homes, in one pattern.
type affinities [regions.MaxCells][regions.MaxCells]int

// weigh guesses the affinities. Tiles get in each other's way most if their homes are close and have little room
// around them. A pair that the catalogue has together already is worth less.
func (c *chooser) weigh() {
	const mostRoom, unit = 4, 60
	for a := range c.tiles.All() {
		for b := range c.tiles.All() {
			room := min(c.Neighbours[a].Len(), mostRoom) + min(c.Neighbours[b].Len(), mostRoom)
			weight := 0
			switch c.Distance[a][b] {
			case 1:
				weight = unit * (3*mostRoom - room)
			case 2:
				weight = unit * (3*mostRoom - room) / 3
			}
			if weight == 0 {
				continue
			}
			c.near[a] |= regions.SetOf(b)
			together := 0
			for _, sum := range c.sums {
				if slices.ContainsFunc(sum, func(homes regions.Set) bool { return homes.Has(a) && homes.Has(b) }) {
					together++
				}
			}
			c.affinity[a][b] = weight - weight*together/(2*len(c.sums)+1)
		}
	}
}

// pull is a tile's affinity with some others.
func (c *chooser) pull(tile int, others regions.Set) (total int) {
	for other := range (others & c.near[tile]).All() {
		total += c.affinity[tile][other]
	}
	return total
}

// propose makes up a partition, in one of four ways.
func (c *chooser) propose() partition {
	const fresh, borrowed, recut, reflected = 0, 1, 2, 3
	way := c.random.IntN(reflected + 1)
	if len(c.sums) == 0 {
		way = fresh
	}
	switch way {
	case borrowed:
		return c.borrow()
	case recut:
		return c.recut(c.sums[c.random.IntN(len(c.sums))])
	case reflected:
		return c.reflect(c.sums[c.random.IntN(len(c.sums))])
	}
	return c.cut(c.tiles, c.someSize())
}

func (c *chooser) someSize() int { return max(c.mostTiles-c.random.IntN(2), 1) }

// borrow starts from images of the catalogue's patterns, whose tables cost nothing more.
func (c *chooser) borrow() (patterns partition) {
	rest := c.tiles
	for range 1 + c.random.IntN(3*len(c.Turns)) {
		image := c.terms[c.random.IntN(len(c.terms))].Turned(c.Turns[c.random.IntN(len(c.Turns))])
		if image&^rest == 0 && image.Len() >= c.mostTiles-1 {
			patterns = append(patterns, image)
			rest &^= image
		}
	}
	return append(patterns, c.cut(rest, c.someSize())...)
}

// recut joins one of a partition's patterns with another that it touches, and cuts the two anew.
func (c *chooser) recut(old partition) partition {
	patterns := slices.Clone(old)
	c.random.Shuffle(len(patterns), func(i, j int) { patterns[i], patterns[j] = patterns[j], patterns[i] })
	joined := patterns[0]
	patterns = patterns[1:]
	if at := slices.IndexFunc(patterns, func(other regions.Set) bool { return c.Widen(joined)&other != 0 }); at >= 0 {
		joined |= patterns[at]
		patterns = slices.Delete(patterns, at, at+1)
	}
	return append(patterns, c.cut(joined, max(c.someSize(), (joined.Len()+1)/2))...)
}

// reflect turns a partition. If that takes a tile to the blank's home, a neighbouring pattern gets the tile left over.
func (c *chooser) reflect(old partition) (patterns partition) {
	turn := c.Turns[c.random.IntN(len(c.Turns))]
	for _, homes := range old {
		if image := homes.Turned(turn) & c.tiles; image != 0 {
			patterns = append(patterns, image)
		}
	}
	left := turn[c.BlankHome]
	if left == c.BlankHome {
		return patterns
	}
	for i, homes := range patterns {
		if homes&c.Neighbours[left] != 0 && homes.Len() < c.mostTiles {
			patterns[i] |= regions.SetOf(left)
			return patterns
		}
	}
	return append(patterns, regions.SetOf(left))
}

// cut divides some tiles into as few compact patterns of at most a size as it can.
func (c *chooser) cut(tiles regions.Set, most int) (patterns partition) {
	sizes := slices.Repeat([]int{most}, (tiles.Len()+most-1)/most)
	for surplus := most*len(sizes) - tiles.Len(); surplus > 0; {
		less := 1 + c.random.IntN(surplus)
		sizes[c.random.IntN(len(sizes))] -= less
		surplus -= less
	}
	for _, size := range sizes {
		homes := c.grow(tiles, size)
		patterns = append(patterns, homes)
		tiles &^= homes
	}
	for i := range patterns {
		for j := range i {
			c.trade(&patterns[i], &patterns[j])
		}
	}
	return patterns
}

// grow picks so many tiles, one by one: those that are drawn to the others, and would be left lonely.
func (c *chooser) grow(free regions.Set, size int) (homes regions.Set) {
	const noise = 1500
	for range size {
		best, highest := -1, 0
		for tile := range free.All() {
			score := 3*c.pull(tile, homes) - c.pull(tile, free) + c.random.IntN(noise)
			if best < 0 || score > highest {
				best, highest = tile, score
			}
		}
		homes |= regions.SetOf(best)
		free &^= homes
	}
	return homes
}

// trade swaps tiles between two patterns wherever that makes them more compact.
func (c *chooser) trade(a, b *regions.Set) {
	for x := range (*a & c.Widen(*b)).All() {
		gain := c.pull(x, *b) - c.pull(x, *a)
		for y := range (*b & c.Widen(*a)).All() {
			if gain+c.pull(y, *a)-c.pull(y, *b) > 2*c.affinity[x][y] {
				*a ^= regions.SetOf(x, y)
				*b ^= regions.SetOf(x, y)
				break
			}
		}
	}
}

// Narrow reports whether tiles have little room to pass each other: under a quarter of the cells have four ways out.
func Narrow(b *regions.Board) bool {
	const allWays = 4
	inner := 0
	for cell := range b.Open.All() {
		if b.Neighbours[cell].Len() >= allWays {
			inner++
		}
	}
	return 4*inner < b.Open.Len()
}

// seams counts the pairs of neighbouring homes that a partition parts.
func (c *chooser) seams(patterns partition) (count int) {
	for _, homes := range patterns {
		for home := range homes.All() {
			count += (c.Neighbours[home] & c.tiles &^ homes).Len()
		}
	}
	return count / 2
}
