package obstacles

import (
	"math/big"
	"slices"

	"github.com/bpida/bpida/domains/internal/stickers"
	"github.com/bpida/bpida/domains/model"
)

// change is a vector of bits that adds up over moves. It has a bit for each orbit, set by an odd permutation of it.
// After those comes one for each cell, set when the blank leaves or enters it.
type change = *big.Int

func flip(c change, bit int) { c.SetBit(c, bit, c.Bit(bit)^1) }

func (f *Finder) orbitOf(cell int) int {
	return slices.IndexFunc(f.orbits, func(orbit []int) bool { return slices.Contains(orbit, cell) })
}

func (f *Finder) changeOf(o *model.Operator) change {
	c := new(big.Int)
	for _, cycle := range o.Cycles {
		if len(cycle)%2 == 0 {
			flip(c, f.orbitOf(cycle[0]))
		}
	}
	if o.Guard != model.NoGuard {
		flip(c, len(f.orbits)+o.Guard)
		flip(c, len(f.orbits)+o.Target())
	}
	return c
}

// needed is the change that takes a state to a target, in those of its bits that the target decides.
func (f *Finder) needed(t model.Target, s model.State) (c, decided change) {
	c = new(big.Int)
	decided = new(big.Int)
	for i, orbit := range f.orbits {
		homes := homesOf(orbit, t, s)
		if homes == nil {
			continue
		}
		flip(decided, i)
		for _, cycle := range model.CyclesOf(homes) {
			if len(cycle)%2 == 0 {
				flip(c, i)
			}
		}
		blank := slices.Index(orbit, s.BlankCell())
		if !f.puzzle.Guarded() || blank < 0 {
			continue
		}
		flip(c, len(f.orbits)+orbit[blank])
		flip(c, len(f.orbits)+orbit[homes[blank]])
		for _, cell := range orbit {
			flip(decided, len(f.orbits)+cell)
		}
	}
	return c, decided
}

// homesOf gives where in an orbit each of its pieces must go, or nil unless the target leaves no choice.
func homesOf(orbit []int, t model.Target, s model.State) (homes []int) {
	for _, cell := range orbit {
		wantsIt := func(home int) bool { return len(t[home].Pieces) == 1 && t[home].Pieces[0] == s[cell] }
		home := slices.IndexFunc(orbit, wantsIt)
		if home < 0 || slices.Contains(homes, home) {
			return nil
		}
		homes = append(homes, home)
	}
	return homes
}

// span holds the sums of some changes, as changes whose highest bits differ.
type span map[int]change

// rest is what remains of a change once as much as possible of it has been made.
func (all span) rest(c change) change {
	c = new(big.Int).Set(c)
	for all[c.BitLen()] != nil {
		c.Xor(c, all[c.BitLen()])
	}
	return c
}

func (all span) has(c change) bool { return all.rest(c).Sign() == 0 }

// swapped says so if no moves have the parities that a state needs.
func (f *Finder) swapped(t model.Target, s model.State) []string {
	needed, decided := f.needed(t, s)
	possible := span{}
	for _, c := range f.changes {
		if rest := possible.rest(new(big.Int).And(c, decided)); rest.Sign() != 0 {
			possible[rest.BitLen()] = rest
		}
	}
	if possible.has(needed) {
		return nil
	}
	// nouns are those of the orbits in which one swap would put the parities right.
	var nouns []string
	for i, orbit := range f.orbits {
		afterSwap := new(big.Int).Set(needed)
		flip(afterSwap, i)
		if possible.has(afterSwap) {
			nouns = append(nouns, stickers.Noun(f.puzzle, orbit[0]))
		}
	}
	switch len(slices.Compact(nouns)) {
	case 0:
		return []string{"several pairs of pieces are swapped"}
	case 1:
		return []string{"two " + nouns[0] + "s are swapped"}
	}
	return []string{"two pieces are swapped"}
}
