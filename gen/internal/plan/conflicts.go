package plan

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/bpida/bpida/domains/model"
)

// mostLineCells is how many cells of lines all the slides together may read. With more, code for each slide
// would take too long to compile, and one stage evaluates the lines instead.
const mostLineCells = 2400

// hasLines reports whether the heuristic's first sum counts linear conflicts. An incremental one has no other.
func (p *Plan) hasLines() bool { return p.Heuristic.Sums[0].Lines != nil }

// followsLines reports whether each slide works out how it changes the linear conflicts.
func (p *Plan) followsLines() bool {
	if p.forGPU {
		return false
	}
	cells := 0
	for i := range p.Puzzle.Operators {
		left, entered := p.crossing(&p.Puzzle.Operators[i])
		cells += len(left.Cells) + len(entered.Cells)
	}
	return cells <= mostLineCells
}

// crossing gives the line that a slide takes its tile out of, and the one beside it that the tile enters.
// In the line that it slides along, the order of the tiles stays as it is. Only a whole grid has lines,
// so every slide has both.
func (p *Plan) crossing(o *model.Operator) (left, entered *model.Line) {
	lines := p.Heuristic.Sums[0].Lines
	for i := range lines {
		hasTile, hasHole := slices.Contains(lines[i].Cells, o.Target()), slices.Contains(lines[i].Cells, o.Guard)
		if hasTile && !hasHole {
			left = &lines[i]
		}
		if hasHole && !hasTile {
			entered = &lines[i]
		}
	}
	return left, entered
}

// addConflicts takes in the conflict that a slide may begin or end. Only the tile's home line can change, so each
// lane reads one of the two. There the tile has a conflict of its own unless it lengthens the longest rising run.
func (s *step) addConflicts(p *Plan, o *model.Operator, steps Table) {
	left, entered := p.crossing(o)
	leaves, enters := s.side(p, "left", left), s.side(p, "entered", entered)
	detour := left.Detour / p.Layout.Unit

	// The runs are found by patience sorting, with the piles' tops as bits.
	with, without := constant(0), constant(0)
	for i, cell := range left.Cells {
		if cell == o.Target() {
			with = s.pile("tops_with", i, without, s.let("own", leaves.own.with(Or, enters.own)))
			continue
		}
		home := leaves.homeOf(s.code(p, cell)).with(Or, enters.homeOf(s.code(p, entered.Cells[i])))
		home = s.let(fmt.Sprint("home", i), home)
		without = s.pile("tops", i, without, home)
		if !with.is(0) {
			with = s.pile("tops_with", i, with, home)
		}
	}
	// The tile either adds a top, or lowers one, or leaves them as they are.
	inConflict := with.with(Below, without.by(Add, 1))
	change := leaves.isHome.with(Sub, enters.isHome).by(Mul, detour).with(And, inConflict)
	s.value = s.value.with(Add, s.let("conflict", change))

	for _, tile := range slices.Concat(left.Home, entered.Home) {
		if tile == model.Blank {
			continue
		}
		step := steps[p.Codings[o.Guard].Code(tile, 0)]
		if slices.Contains(left.Home, tile) {
			s.least = min(s.least, step-detour)
		} else {
			s.most = max(s.most, step+detour)
		}
	}
}

// pile lays a tile on the piles. It covers the lowest of the tops that are higher, which a subtraction borrows.
func (s *step) pile(name string, cell int, tops, home *Expr) *Expr {
	return s.share(fmt.Sprint(name, cell), tops.with(And, tops.with(Sub, home)).with(Or, home))
}

// side is one of the two lines of a crossing.
type side struct {
	homeBits
	// own is the bit of the tile that slides, and isHome all ones if it has one.
	own, isHome *Expr
	// wanted is the mask in those lanes, and else 0.
	wanted *Expr
}

func (s *step) side(p *Plan, name string, line *model.Line) side {
	homes := p.homeBits(line)
	own := s.let("own_"+name, homes.of(variable(TileName)).with(And, homes.mask))
	isHome := s.let("home_"+name, constant(0).with(Below, own))
	return side{homes, own, isHome, s.share("mask_"+name, isHome.with(And, homes.mask))}
}

func (l side) homeOf(code *Expr) *Expr { return l.of(code).with(And, l.wanted) }

// homeBits give each tile of a line a bit within a mask, in the order of their homes. Other tiles get none there.
type homeBits struct {
	of   func(code *Expr) *Expr
	mask *Expr
}

// homeBits are by a shift where the codes of the line's tiles are evenly spaced, and else by a lookup.
func (p *Plan) homeBits(line *model.Line) homeBits {
	coding := p.Codings[line.Cells[0]]
	var codes []uint32
	for _, tile := range line.Home {
		if tile != model.Blank {
			codes = append(codes, coding.Code(tile, 0))
		}
	}
	first := codes[0]
	spacing := codes[min(1, len(codes)-1)] - first
	// Multiplying by an odd number is one to one, so no other code gets a tile's bit.
	for _, place := range []linear{{0, 1}, {first, 1}, {first, inverseOfOddPart(spacing)}} {
		if mask, ok := place.mask(codes); ok {
			return homeBits{place.bit, constant(mask)}
		}
	}
	table := p.byContent(line.Cells[0], func(tile uint8, _ int) int { return homeBit(line, tile) })
	return homeBits{func(code *Expr) *Expr { return p.lookup(table, code) }, constant(^uint32(0))}
}

// homeBit is the bit of a tile's home in a line, or 0.
func homeBit(line *model.Line, tile uint8) int {
	if at := slices.Index(line.Home, tile); at >= 0 && tile != model.Blank {
		return 1 << at
	}
	return 0
}

// linear gives a code the bit (code - first) * factor.
type linear struct{ first, factor uint32 }

func (l linear) bit(code *Expr) *Expr {
	return constant(1).with(Raise, code.with(Sub, constant(l.first)).with(Mul, constant(l.factor)))
}

// mask has the bits of some codes, if those rise and leave room to compare.
func (l linear) mask(codes []uint32) (mask uint32, ok bool) {
	const highestBit = 29
	for _, code := range codes {
		bit := (code - l.first) * l.factor
		if bit > highestBit || 1<<bit <= mask {
			return 0, false
		}
		mask |= 1 << bit
	}
	return mask, true
}

// inverseOfOddPart is the number whose product with n's odd part is 1, in 32 bits. Each step doubles the right bits.
func inverseOfOddPart(n uint32) uint32 {
	odd := n>>bits.TrailingZeros32(n) | 1
	inverse := odd
	for range 4 {
		inverse *= 2 - odd*inverse
	}
	return inverse
}
