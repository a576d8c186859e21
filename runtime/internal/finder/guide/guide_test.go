package guide

import (
	"math/rand/v2"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

func TestChangesAddUpToEstimates(t *testing.T) {
	wantsGaps := map[string]bool{"pancake-20": true, "burnt-pancake-12": true, "topspin-20-4": false, "cube3": false}
	for name, want := range wantsGaps {
		p := &testkit.Load(t, name).Puzzle
		var a *words.Alphabet
		var guides []Guide
		pace.Finish(func(pc *pace.Pace) {
			a = words.New(pc, p, 1<<20)
			guides = append(guides, NewDistances(pc, a))
			if gaps := NewGaps(pc, a, 1<<20); gaps != nil {
				guides = append(guides, gaps)
			}
		})
		if has := len(guides) == 2; has != want {
			t.Errorf("%s: gaps apply is %t", name, has)
		}
		random := rand.New(rand.NewPCG(1, 2))
		for _, g := range guides {
			s := p.Goal
			var sum int64
			for range 50 {
				operator := random.IntN(len(p.Operators))
				change, _ := g.Change(operator, a.State(s))
				sum += change
				s = p.Operators[operator].Apply(s)
			}
			if estimate := g.Estimate(a.State(s)); estimate != sum || sum == 0 {
				t.Errorf("%s: %T estimates %d, after changes of %d", name, g, estimate, sum)
			}
		}
	}
}
