package chain

import (
	"cmp"
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/words"
)

// shape is the same for elements that are conjugate, and for few others.
type shape struct {
	// orbits is a hash of how many points of each orbit move.
	orbits                   uint64
	points, displaced, order int
}

// family has cheap elements of one shape, the cheapest first.
type family struct {
	shape    shape
	elements []*words.Element
}

// prospector looks for elements that move few points, such as cycles of three pieces. Products of ways grow longer
// at every level, but conjugates of these serve the last level as cheaply as the first.
type prospector struct {
	*builder
	// orbit numbers that of each point.
	orbit    []int
	families []*family
	byShape  map[shape]*family
	room     int
}

// smallFamilies has, for each orbit, the few shapes that move the fewest points.
func (b *builder) smallFamilies() (chosen []*family) {
	const shapesPerOrbit, mostPoints = 3, 36
	if len(b.generators) == 0 {
		return nil
	}
	var perms []words.Perm
	for _, g := range b.generators {
		perms = append(perms, g.Perm)
	}
	p := &prospector{builder: b, orbit: make([]int, b.alphabet.Points), byShape: map[shape]*family{}, room: b.scratch}
	for i, orbit := range words.Orbits(len(p.orbit), perms) {
		for _, point := range orbit {
			p.orbit[point] = i
		}
	}
	p.search()
	served := make([]int, len(p.orbit))
	for _, f := range p.families {
		var orbits []int
		for _, point := range f.elements[0].Perm.Support() {
			orbits = append(orbits, p.orbit[point])
		}
		needy := func(orbit int) bool { return served[orbit] < shapesPerOrbit }
		if f.shape.points > mostPoints || !slices.ContainsFunc(orbits, needy) {
			continue
		}
		chosen = append(chosen, f)
		slices.Sort(orbits)
		for _, orbit := range slices.Compact(orbits) {
			served[orbit]++
		}
	}
	return chosen
}

// search tries powers of short words, and then commutators of the best so far. It leaves the smallest shapes first.
func (p *prospector) search() {
	const rounds, triesPerPoint, longestWord, leaders = 4, 16, 16, 12
	tries := triesPerPoint * len(p.orbit) * (1 + p.care/2)
	for _, g := range p.generators {
		p.consider(g)
	}
	for range tries {
		p.considerPowers(p.walk(1 + p.random.IntN(1+p.random.IntN(longestWord))))
	}
	for range rounds {
		p.rank()
		some := func() *words.Element {
			if len(p.families) == 0 || p.random.IntN(2) == 0 {
				return p.pick(p.generators)
			}
			return p.pick(p.families[p.random.IntN(min(leaders, len(p.families)))].elements)
		}
		for range tries {
			setup := p.walk(1 + p.random.IntN(1+p.random.IntN(4)))
			x := p.product(p.product(setup, some()), p.inverse(setup))
			y := some()
			p.consider(p.product(p.product(x, y), p.inverse(p.product(y, x))))
		}
	}
	p.rank()
}

func (p *prospector) rank() {
	slices.SortStableFunc(p.families, func(a, b *family) int {
		return cmp.Or(a.shape.points-b.shape.points, byCost(a.elements[0], b.elements[0]))
	})
}

func (p *prospector) walk(steps int) *words.Element {
	e := p.pick(p.generators)
	for range steps - 1 {
		e = p.product(e, p.pick(p.generators))
	}
	return e
}

// considerPowers tries the powers of prime order, if they move few points.
func (p *prospector) considerPowers(e *words.Element) {
	const mostLetters = 1 << 14
	order := e.Perm.Order()
	lengths := e.Perm.CycleLengths()
	p.pace.Spend(10 * len(e.Perm))
	for _, prime := range []int{2, 3, 5} {
		exponent := order / prime
		if order%prime != 0 || order == words.MostOrder || exponent > mostLetters/len(e.Word) {
			continue
		}
		moved := 0
		for _, length := range lengths {
			if exponent%length != 0 {
				moved += length
			}
		}
		if moved <= max(len(e.Perm)/4, prime) && exponent <= 16*len(e.Perm) {
			p.consider(p.power(e, exponent))
		}
	}
}

func (p *prospector) power(e *words.Element, exponent int) *words.Element {
	if exponent == 1 {
		return e
	}
	half := p.power(e, exponent/2)
	square := p.product(half, half)
	if exponent%2 == 0 {
		return square
	}
	return p.product(square, e)
}

// consider keeps an element if none of its shape is cheaper.
func (p *prospector) consider(e *words.Element) {
	const mostElements = 32
	s := p.shapeOf(e.Perm)
	if s.points == 0 || p.room < e.Bytes() {
		return
	}
	f := p.byShape[s]
	if f == nil {
		f = &family{shape: s}
		p.byShape[s] = f
		p.families = append(p.families, f)
	}
	if len(f.elements) > 0 && e.Cost < f.elements[0].Cost {
		for _, dearer := range f.elements {
			p.room += dearer.Bytes()
		}
		f.elements = nil
	}
	if len(f.elements) == 0 || e.Cost == f.elements[0].Cost && len(f.elements) < mostElements {
		f.elements = append(f.elements, e)
		p.room -= e.Bytes()
	}
}

func (p *prospector) shapeOf(q words.Perm) shape {
	s := shape{order: q.Order()}
	for point, from := range q {
		if int(from) == point {
			continue
		}
		s.points++
		s.orbits += words.Mix(uint64(p.orbit[point]))
		if p.alphabet.Cell[from] != p.alphabet.Cell[point] {
			s.displaced++
		}
	}
	p.pace.Spend(8 * len(q))
	return s
}
