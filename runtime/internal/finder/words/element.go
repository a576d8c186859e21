package words

import (
	"slices"

	"github.com/bpida/bpida/runtime/internal/finder/pace"
)

// Element is a permutation with a word that makes it. Its cost leaves out the weights of pieces.
type Element struct {
	Perm Perm
	Word Word
	Cost int64
}

// Bytes is about what an element holds.
func (e *Element) Bytes() int { return 80 + 2*cap(e.Perm) + 2*cap(e.Word) }

// Element works out what a word does.
func (a *Alphabet) Element(w Word) *Element {
	return &Element{Perm: Perm(a.After(State(Identity(a.Points)), w)), Word: w, Cost: a.Cost(w)}
}

// Cost adds up the letters' costs.
func (a *Alphabet) Cost(w Word) (cost int64) {
	for _, letter := range w {
		cost += a.Letters[letter].Cost
	}
	return cost
}

// Product is one element followed by another.
func (a *Alphabet) Product(first, second *Element) *Element {
	w := a.Join(first.Word, second.Word)
	return &Element{Perm: first.Perm.Then(second.Perm), Word: w, Cost: a.Cost(w)}
}

// Inverse undoes an element.
func (a *Alphabet) Inverse(e *Element) *Element {
	w := a.Backward(e.Word)
	return &Element{Perm: e.Perm.Inverse(), Word: w, Cost: a.Cost(w)}
}

// Backward is the word that undoes another.
func (a *Alphabet) Backward(w Word) Word {
	backward := make(Word, len(w))
	for i, letter := range w {
		backward[len(w)-1-i] = a.Letters[letter].Inverse
	}
	return backward
}

// pair is what comes of two letters in a row.
type pair struct {
	// merged is a letter that does the same and costs no more, or cancelled, or apart.
	merged  int16
	commute bool
}

const cancelled, apart = -1, -2

// findPairs does nothing if there are too many. Only inverses then cancel.
func (a *Alphabet) findPairs(pc *pace.Pace, memory int) {
	const pairBytes, mostEffort = 4, 1 << 27
	atSite := make([][]*Letter, len(a.Sites))
	for i := range a.Letters {
		l := &a.Letters[i]
		l.rank = len(atSite[l.From])
		atSite[l.From] = append(atSite[l.From], l)
	}
	pairs := 0
	for _, l := range a.Letters {
		pairs += len(atSite[l.To])
	}
	if pairs > memory/pairBytes || pairs > mostEffort/a.Points {
		return
	}
	cheapest := a.cheapestLetters()
	product := make(Perm, a.Points)
	for i := range a.Letters {
		first := &a.Letters[i]
		first.pairs = make([]pair, len(atSite[first.To]))
		for rank, second := range atSite[first.To] {
			second.Perm.Move(product, first.Perm)
			p := pair{merged: apart, commute: len(a.Sites) == 1 && first.Perm.Commutes(second.Perm)}
			single, known := cheapest[effect{first.From, a.Hash(product)}]
			switch {
			case product.Idle():
				p.merged = cancelled
			case known && a.Letters[single].Cost <= first.Cost+second.Cost:
				p.merged = int16(single)
			}
			first.pairs[rank] = p
			pc.Spend(3 * a.Points)
		}
	}
}

func (a *Alphabet) pair(first, second uint16) pair {
	l := &a.Letters[first]
	switch {
	case l.pairs != nil:
		return l.pairs[a.Letters[second].rank]
	case l.Inverse == second:
		return pair{merged: cancelled}
	}
	return pair{merged: apart}
}

// Saving is how much less two letters cost in a row than apart.
func (a *Alphabet) Saving(first, second uint16) int64 {
	merged := a.pair(first, second).merged
	if merged == apart {
		return 0
	}
	both := a.Letters[first].Cost + a.Letters[second].Cost
	if merged == cancelled {
		return both
	}
	return both - a.Letters[merged].Cost
}

// Join is one word and then another, less what cancels where they meet.
func (a *Alphabet) Join(first, second Word) Word {
	for len(first) > 0 && len(second) > 0 {
		merged := a.pair(first[len(first)-1], second[0]).merged
		if merged == apart {
			break
		}
		first = first[:len(first)-1]
		second = second[1:]
		if merged != cancelled {
			return slices.Concat(first, Word{uint16(merged)}, second)
		}
	}
	return slices.Concat(first, second)
}

// Reduce merges letters throughout a word, also across others that commute with them.
func (a *Alphabet) Reduce(w Word) Word {
	reduced := make(Word, 0, len(w))
	for _, letter := range w {
		reduced = a.push(reduced, letter)
	}
	return reduced
}

func (a *Alphabet) push(w Word, letter uint16) Word {
	const farthest = 256
	for i := len(w) - 1; i >= max(0, len(w)-farthest); i-- {
		p := a.pair(w[i], letter)
		switch {
		case p.merged == cancelled:
			return slices.Delete(w, i, i+1)
		case p.merged != apart:
			w[i] = uint16(p.merged)
			return w
		case !p.commute:
			return append(w, letter)
		}
	}
	return append(w, letter)
}
