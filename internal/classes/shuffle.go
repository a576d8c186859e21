package classes

// Prefix is where the ranking of a placement stands before one of its cells, or after the last.
type Prefix struct{ left, rank uint32 }

// Place writes the digits of a placement, with no twist. It has room for one prefix more than the cells.
func (part *Part) Place(digits []uint8, prefixes []Prefix, placement uint32) {
	at := Prefix{left: part.all}
	for cell := range digits {
		prefixes[cell] = at
		class := part.classAt(at.left, placement-at.rank)
		digits[cell] = part.Classes[class].First
		step := part.step(at.left, class)
		at = Prefix{step.left, at.rank + step.before}
	}
	prefixes[len(digits)] = at
}

// Shuffle is what a map does to the placements of a part that it keeps. Most moves change only a few neighbouring
// cells, and the others then add to the rank what they did before.
type Shuffle struct {
	*ranking
	// first is the first cell that changes, and sources has that and each later one up to the last that does.
	first   int
	sources []source
}

// source is the cell whose piece comes to another, and the class that each of its digits becomes.
type source struct {
	cell    int
	classes [mostDigits]uint8
}

// Shuffle prepares a map.
func (part *Part) Shuffle(m Map) Shuffle {
	sources := make([]source, len(part.Cells))
	first, end := len(sources), 0
	for cell, image := range m[part.First:][:len(sources)] {
		to := image.To - part.First
		sources[to].cell = cell
		for digit, becomes := range image.Digits {
			sources[to].classes[digit] = part.ClassOf[becomes]
			if to != cell || part.ClassOf[becomes] != part.ClassOf[digit] {
				first = min(first, to)
				end = max(end, to+1)
			}
		}
	}
	first = min(first, end)
	return Shuffle{ranking: &part.ranking, first: first, sources: sources[first:end]}
}

// Placement is the one that the map makes of what [Part.Place] wrote.
func (s *Shuffle) Placement(digits []uint8, prefixes []Prefix) uint32 {
	at := prefixes[s.first]
	steps, classes := s.steps, s.classes
	for i := range s.sources {
		from := &s.sources[i]
		step := steps[at.left*classes+uint32(from.classes[digits[from.cell]])]
		at = Prefix{step.left, at.rank + step.before}
	}
	after := prefixes[len(digits)].rank - prefixes[s.first+len(s.sources)].rank
	return at.rank + after
}
