package words

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
)

// replay fails the test if an operator does not apply.
func replay(t *testing.T, p *model.Puzzle, s model.State, w Word) model.State {
	t.Helper()
	for _, i := range w {
		if !p.Operators[i].Applies(s) {
			t.Fatalf("operator %d of %v does not apply", i, w)
		}
		s = p.Operators[i].Apply(s)
	}
	return s
}

func TestWordsDoWhatTheModelDoes(t *testing.T) {
	for seed := range testkit.Seeds(30) {
		p := &testkit.RandomDescription(t, seed).Puzzle
		var a *Alphabet
		pace.Finish(func(pc *pace.Pace) { a = New(pc, p, 1<<20) })
		random := rand.New(rand.NewPCG(seed, 1))
		var walk Word
		for site := p.Site(p.Goal); len(walk) < 40; site = a.Letters[walk[len(walk)-1]].To {
			walk = append(walk, uint16(a.Sites[site][random.IntN(len(a.Sites[site]))]))
		}
		end := replay(t, p, p.Goal, walk)
		if !slices.Equal(a.After(a.State(p.Goal), walk), a.State(end)) {
			t.Errorf("seed %d: the letters lead elsewhere", seed)
		}
		reduced, _ := a.Spell(a.Reduce(walk), 1<<20)
		if !slices.Equal(replay(t, p, p.Goal, reduced), end) || a.Cost(reduced) > a.Cost(walk) {
			t.Errorf("seed %d: %v was reduced to %v", seed, walk, reduced)
		}
		backward, _ := a.Spell(a.Backward(walk), 1<<20)
		if !slices.Equal(replay(t, p, end, backward), p.Goal) || a.Cost(backward) != a.Cost(a.Backward(walk)) {
			t.Errorf("seed %d: %v was undone by %v", seed, walk, backward)
		}
	}
}
