package plan

import "github.com/bpida/bpida/runtime/kernel"

// signOfStep is negative exactly if a slide's step is 1 for the tile in a field. The step must be 0 or 1.
// Most of a vector unit's pipes can mask and subtract, but few can shift or shuffle, so a comparison is best.
func (p *Plan) signOfStep(w *writer, operator int, f kernel.Field, name string) *Expr {
	steps := p.tileSteps(operator)
	for low := f; low.Bits > 0; low.Bits-- {
		if t, found := findThreshold(steps, low.Bits); found {
			return t.sign(low)
		}
	}
	// Each word of steps is shifted until the tile's is on top. For any other word the shift is out of range.
	tile := w.let(name, read(f))
	sign := constant(0)
	for i, word := range stepBits(steps) {
		sign = sign.with(Or, constant(word).with(Raise, tile.by(Sub, i*wordBits)))
	}
	return sign
}

// tileSteps is a slide's step for each code that is in use.
func (p *Plan) tileSteps(operator int) Table {
	codes := len(p.Codings[p.Puzzle.Operators[operator].Guard].Pieces)
	return p.Steps.of(operator)[:codes]
}

// stepBits packs steps of 0 and 1, from the top of the first word on.
func stepBits(steps Table) []uint32 {
	words := make([]uint32, (len(steps)+wordBits-1)/wordBits)
	for code, step := range steps {
		words[code/wordBits] |= uint32(step) << (wordBits - 1 - code%wordBits)
	}
	return words
}

// threshold says that the step is upper for the numbers from first on, and the opposite for those below.
type threshold struct{ first, upper int }

// findThreshold looks for one on the low bits of each tile's code. On a grid whose goal is in order there is
// one for the rows, and if the width is a power of two, one for the columns.
func findThreshold(steps Table, lowBits int) (t threshold, found bool) {
	// The blank's code is 0, and it never slides.
	least, most := [2]int{1 << lowBits, 1 << lowBits}, [2]int{-1, -1}
	for code := 1; code < len(steps); code++ {
		step, low := steps[code], code%(1<<lowBits)
		least[step] = min(least[step], low)
		most[step] = max(most[step], low)
	}
	for upper := range 2 {
		if most[1-upper] < least[upper] {
			return threshold{most[1-upper] + 1, upper}, true
		}
	}
	return threshold{}, false
}

// sign compares a field where it lies, unless it takes up the word's own sign.
func (t threshold) sign(f kernel.Field) *Expr {
	value, first := word(f.Word).with(And, constant(f.Mask())), t.first<<f.Shift
	if f.Shift+f.Bits == wordBits {
		value, first = read(f), t.first
	}
	if t.upper == 0 {
		return value.by(Sub, first)
	}
	return constant(first-1).with(Sub, value)
}
