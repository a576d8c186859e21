package classes

import (
	"fmt"
	"slices"
)

const (
	// MostReduced is the most ways that a lead can lie if symmetries are to reduce it: each has a word in a table.
	MostReduced = 1 << 21
	// In a smaller lead, so many states are symmetric themselves that much of a row is there twice.
	leastWellReduced = 1 << 11
	// mostWithImplied bounds a row's twists if those that follow from others were free too. A builder tabulates them.
	mostWithImplied = 64 * MostTwists
	// SymmetryBits are the low bits of such a word. Its row is above them.
	SymmetryBits = 8
)

// Rows says how a table is cut into rows.
type Rows struct {
	// Lead is the first part, or nil if there is no other. The Rest give the entry in a row.
	Lead *Part
	Rest []*Part
	// Count is the number of rows. Each has Placements times Twists entries, and room for Stride.
	Count, Placements, Twists, Stride uint64
	// Symmetries reduce the rows. The first is the identity.
	Symmetries []Map

	// reduction has, for each index of the lead, its row and the symmetry that takes it to the row's own.
	// leaders has the index of that. Both are nil without symmetries.
	reduction, leaders []uint32
}

// Entries counts the table's entries.
func (r *Rows) Entries() uint64 { return r.Count * r.Stride }

// Lead picks the part that leads, given the size of each. That is the smallest that symmetries can reduce well, whose
// table of rows stays in the cache; or else the largest that they can reduce; or else the largest.
func Lead(sizes []float64) int {
	all := 1.0
	for _, size := range sizes {
		all *= size
	}
	merit := func(size float64) float64 {
		switch {
		case size > MostReduced || all/size > MostInRow:
			return size
		case size < leastWellReduced:
			return MostInRow + size
		}
		return 2*MostInRow - size
	}
	lead := 0
	for part, size := range sizes {
		if merit(size) > merit(sizes[lead]) {
			lead = part
		}
	}
	return lead
}

// chooseLead puts the lead first.
func (t *Table) chooseLead() {
	t.Rest = t.Parts
	if len(t.Parts) == 1 {
		return
	}
	var sizes []float64
	for _, part := range t.Parts {
		sizes = append(sizes, float64(part.Size()))
	}
	t.Lead = t.Parts[Lead(sizes)]
	t.Rest = slices.DeleteFunc(slices.Clone(t.Parts), func(part *Part) bool { return part == t.Lead })
	t.Parts = append([]*Part{t.Lead}, t.Rest...)
}

// layOutRows takes the map of each symmetry, or nil for one that does not keep the pattern.
func (t *Table) layOutRows(keeping []Map) error {
	if err := t.weighRest(); err != nil {
		return err
	}
	t.Count = 1
	t.Symmetries = keeping[:1]
	if t.Lead == nil {
		return nil
	}
	t.Lead.PlacementWeight = t.Lead.Twists
	t.Lead.TwistWeight = 1
	t.Count = t.Lead.Size()
	if t.Count <= MostReduced {
		useless := func(m Map) bool { return m == nil || !t.keepsParts(m) }
		t.Symmetries = generated(slices.DeleteFunc(slices.Clone(keeping), useless))
	}
	if t.Reduced() {
		t.reduce()
	}
	return nil
}

// weighRest gives an entry's index a digit for each twist, and above those one for each placement.
func (r *Rows) weighRest() error {
	r.Twists = 1
	r.Placements = 1
	withImplied := uint64(1)
	for _, part := range r.Rest {
		part.TwistWeight = r.Twists
		r.Twists *= part.Twists
		withImplied *= part.Twists
		if part.Implied {
			withImplied *= uint64(part.Orientations)
		}
		if r.Twists > MostTwists || withImplied > mostWithImplied {
			return fmt.Errorf("the pieces can be twisted in more than %d ways, besides those of one orbit", MostTwists)
		}
	}
	for _, part := range r.Rest {
		part.PlacementWeight = r.Placements * r.Twists
		r.Placements *= part.Placements
		if r.Placements > MostInRow/r.Twists {
			const tooMany = "the classes can lie in more than %d ways, besides those of one orbit"
			return fmt.Errorf(tooMany, uint64(MostInRow))
		}
	}
	r.Stride = roundUp(r.Placements*r.Twists, EntriesPerFloor)
	return nil
}

// Reduced reports whether states that a symmetry makes equal share a row.
func (r *Rows) Reduced() bool { return len(r.Symmetries) > 1 }

// reduce gives a row to the lowest index of each set that the symmetries make equal.
func (r *Rows) reduce() {
	const unknown = 1<<32 - 1
	r.reduction = slices.Repeat([]uint32{unknown}, int(r.Lead.Size()))
	var backward []Map
	for _, m := range r.Symmetries {
		backward = append(backward, m.inverse())
	}
	leader := make([]uint8, len(r.Lead.Cells))
	image := make([]uint8, len(leader))
	for index := range uint64(len(r.reduction)) {
		if r.reduction[index] != unknown {
			continue
		}
		r.Lead.unrank(leader, index/r.Lead.Twists, index%r.Lead.Twists)
		for number, m := range backward {
			m.Apply(image, leader)
			if word := &r.reduction[r.Lead.Index(image)]; *word == unknown {
				*word = uint32(len(r.leaders)<<SymmetryBits | number)
			}
		}
		r.leaders = append(r.leaders, uint32(index))
	}
	r.Count = uint64(len(r.leaders))
}

// Leader gives the digits of a row's own lead.
func (r *Rows) Leader(row uint64) []uint8 {
	if r.Lead == nil {
		return nil
	}
	index := row
	if r.Reduced() {
		index = uint64(r.leaders[row])
	}
	digits := make([]uint8, len(r.Lead.Cells))
	r.Lead.unrank(digits, index/r.Lead.Twists, index%r.Lead.Twists)
	return digits
}

// Row gives the row of a state, or of just its lead, and the symmetry that takes the lead to the row's own.
func (r *Rows) Row(state []uint8) (row uint64, symmetry int) {
	if r.Lead == nil {
		return 0, 0
	}
	index := r.Lead.Index(r.Lead.In(state))
	if !r.Reduced() {
		return index, 0
	}
	word := r.reduction[index]
	return uint64(word >> SymmetryBits), int(word % (1 << SymmetryBits))
}

// InRow is the index of an entry, for a state whose lead is its row's own.
func (r *Rows) InRow(state []uint8) (index uint64) {
	for _, part := range r.Rest {
		index += part.Index(part.In(state))
	}
	return index
}

func roundUp(n, multiple uint64) uint64 { return (n + multiple - 1) / multiple * multiple }
