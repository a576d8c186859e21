package classes

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

const (
	// MostInRow is the most entries in a row, and so in a part: kernels index with 32 bits.
	MostInRow = 1<<32 - 1<<10
	// MostTwists is the most ways to twist the pieces of a part, or of a row.
	MostTwists = 1 << 20
	mostDigits = 256
)

// Part is what a pattern keeps of one orbit.
//
// Its placement is the rank of its classes, cell by cell, among all their orders. Its twist has a digit for each
// piece that keeps one, in the order of their cells, the first lowest.
type Part struct {
	Cells []int
	// First is where its digits start in an abstract state.
	First        int
	Orientations int
	Classes      []Class
	// ClassOf is the class of each digit.
	ClassOf []uint8
	// Twisted is how many pieces keep their twist. If their Total never changes, the last is Implied by the others.
	Twisted, Total int
	Implied        bool

	Placements, Twists uint64
	// The weights are what 1 in the placement or the twist adds to the index of an entry, or of a lead.
	PlacementWeight, TwistWeight uint64

	members [model.MaxCells]member
	ranking
}

// Class is pieces that look alike. Its digits start at First: one for each twist if it is Oriented, or else one.
type Class struct {
	Size     int
	Oriented bool
	First    uint8
}

type member struct{ class, offset uint8 }

// newPart gives nil if the pattern keeps nothing of the orbit.
func newPart(p *model.Puzzle, c model.Classes, orbit []int) (*Part, error) {
	part := &Part{Cells: orbit, Orientations: p.Orientations(orbit[0])}
	part.sortPieces(p, c)
	if err := part.numberDigits(); err != nil {
		return nil, err
	}
	if p.Loose() && !part.hasOneGoal(p) {
		return nil, errors.New("the classes tell apart what the goal leaves open")
	}
	part.Implied = part.Twisted == len(orbit) && KeepsTotalTwist(p, orbit)
	for _, cell := range orbit {
		digit := part.digit(p.Goal[cell], p.Goal.Twist(cell, p.Cells()))
		part.Total = (part.Total + part.Twist(digit)) % part.Orientations
	}
	if err := part.count(); err != nil || part.Size() == 1 {
		return nil, err
	}
	part.ranking = newRanking(part.Classes)
	return part, nil
}

// hasOneGoal reports whether all the solved states look alike.
func (part *Part) hasOneGoal(p *model.Puzzle) bool {
	wanted := p.WantedContents()
	digitOf := func(content int) uint8 { return part.digit(uint8(content/p.Turns()), content%p.Turns()) }
	for _, cell := range part.Cells {
		differs := func(content int) bool { return digitOf(content) != digitOf(wanted[cell][0]) }
		if slices.ContainsFunc(wanted[cell], differs) {
			return false
		}
	}
	return true
}

// sortPieces makes the classes that have pieces in the orbit.
func (part *Part) sortPieces(p *model.Puzzle, c model.Classes) {
	listed := slices.Concat(c.Oriented, c.Unoriented)
	var lists []int
	for _, cell := range part.Cells {
		piece := p.Goal[cell]
		list := slices.IndexFunc(listed, func(pieces []uint8) bool { return slices.Contains(pieces, piece) })
		if !slices.Contains(lists, list) {
			lists = append(lists, list)
			oriented := list >= 0 && list < len(c.Oriented) && part.Orientations > 1
			part.Classes = append(part.Classes, Class{Oriented: oriented})
		}
		own := member{class: uint8(slices.Index(lists, list))}
		if int(piece) < len(c.Offsets) {
			own.offset = uint8(c.Offsets[piece] % part.Orientations)
		}
		part.members[piece] = own
		part.Classes[own.class].Size++
	}
}

func (part *Part) numberDigits() error {
	for number := range part.Classes {
		class := &part.Classes[number]
		class.First = uint8(len(part.ClassOf))
		digits := 1
		if class.Oriented {
			digits = part.Orientations
			part.Twisted += class.Size
		}
		part.ClassOf = append(part.ClassOf, slices.Repeat([]uint8{uint8(number)}, digits)...)
	}
	if len(part.ClassOf) > mostDigits {
		return fmt.Errorf("the classes of one orbit, with their twists, are more than %d", mostDigits)
	}
	return nil
}

// count works out the placements and twists.
func (part *Part) count() error {
	placements := big.NewInt(1)
	left := len(part.Cells)
	for _, class := range part.Classes {
		placements.Mul(placements, new(big.Int).Binomial(int64(left), int64(class.Size)))
		left -= class.Size
	}
	twists := new(big.Int).Exp(big.NewInt(int64(part.Orientations)), big.NewInt(int64(part.TwistDigits())), nil)
	if twists.Cmp(big.NewInt(MostTwists)) > 0 {
		return fmt.Errorf("the pieces of one orbit can be twisted in more than %d ways, the limit", MostTwists)
	}
	if new(big.Int).Mul(placements, twists).Cmp(big.NewInt(MostInRow)) > 0 {
		return fmt.Errorf("the classes of one orbit can lie in more than %d ways, the limit", uint64(MostInRow))
	}
	part.Placements = placements.Uint64()
	part.Twists = twists.Uint64()
	return nil
}

// KeepsTotalTwist reports whether no operator changes the sum of an orbit's twists.
func KeepsTotalTwist(p *model.Puzzle, orbit []int) bool {
	return !slices.ContainsFunc(p.Operators, func(o model.Operator) bool {
		total := 0
		for _, cell := range orbit {
			if o.Twists != nil {
				total += o.Twists[cell].By
			}
		}
		return total%p.Orientations(orbit[0]) != 0
	})
}

// Size is the number of ways that the part can lie.
func (part *Part) Size() uint64 { return part.Placements * part.Twists }

// TwistDigits is how many twists are in an index.
func (part *Part) TwistDigits() int {
	if part.Implied {
		return part.Twisted - 1
	}
	return part.Twisted
}

// Has reports whether a position of an abstract state is one of the part's.
func (part *Part) Has(position int) bool {
	return position >= part.First && position < part.First+len(part.Cells)
}

// In is the part's digits in an abstract state.
func (part *Part) In(state []uint8) []uint8 { return state[part.First:][:len(part.Cells)] }

func (part *Part) digit(piece uint8, twist int) uint8 {
	own := part.members[piece]
	class := part.Classes[own.class]
	if !class.Oriented {
		return class.First
	}
	return class.First + uint8((twist+int(own.offset))%part.Orientations)
}

// Twist is the twist that a digit stands for.
func (part *Part) Twist(digit uint8) int { return int(digit - part.Classes[part.ClassOf[digit]].First) }

// Index is what the part adds to an index, given its own digits.
func (part *Part) Index(digits []uint8) uint64 {
	c := part.start()
	for _, digit := range digits {
		c = part.take(c, digit)
	}
	return c.index
}

// cursor is some of a part's cells, taken in order.
type cursor struct {
	// left stands for the pieces of each class that are still to come.
	left uint32
	// twistWeight is that of the next twist, and index the sum so far.
	twistWeight, index uint64
}

func (part *Part) start() cursor { return cursor{left: part.all, twistWeight: part.TwistWeight} }

// take goes past one more cell. Its class must have a piece left.
func (part *Part) take(c cursor, digit uint8) cursor {
	number := part.ClassOf[digit]
	class := &part.Classes[number]
	step := part.step(c.left, number)
	c.left = step.left
	c.index += uint64(step.before) * part.PlacementWeight
	if class.Oriented && (c.left > 0 || !part.Implied) {
		c.index += uint64(digit-class.First) * c.twistWeight
		c.twistWeight *= uint64(part.Orientations)
	}
	return c
}

// Twisting lists the twist of each piece that keeps one, in the order of their cells.
func (part *Part) Twisting(twist uint64, twists []uint8) []uint8 {
	orientations := uint64(part.Orientations)
	missing := uint64(part.Total)
	for range part.TwistDigits() {
		digit := twist % orientations
		twists = append(twists, uint8(digit))
		missing += orientations - digit
		twist /= orientations
	}
	if part.Implied {
		twists = append(twists, uint8(missing%orientations))
	}
	return twists
}

// unrank writes the digits of a placement and a twist.
func (part *Part) unrank(digits []uint8, placement, twist uint64) {
	var prefixes [model.MaxCells + 1]Prefix
	part.Place(digits, prefixes[:], uint32(placement))
	twists := part.Twisting(twist, make([]uint8, 0, 32))
	for cell, digit := range digits {
		if part.Classes[part.ClassOf[digit]].Oriented {
			digits[cell] += twists[0]
			twists = twists[1:]
		}
	}
}
