package shorten

import (
	"math/rand/v2"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

func TestDetoursAreCut(t *testing.T) {
	var before, after, optimal int
	for seed := range testkit.Seeds(18) {
		p := &testkit.RandomDescription(t, seed).Puzzle
		exact, _ := testkit.Dijkstra(p)
		random := rand.New(rand.NewPCG(seed, 2))
		var a *words.Alphabet
		pace.Finish(func(pc *pace.Pace) { a = words.New(pc, p, 1<<20) })
		var walk words.Word
		start := p.Goal
		for range 30 {
			choices := a.Sites[p.Site(start)]
			operator := choices[random.IntN(len(choices))]
			walk = append(walk, uint16(operator))
			start = p.Operators[operator].Apply(start)
		}
		long, _ := a.Spell(a.Backward(walk), 1<<20)
		var short words.Word
		pace.Finish(func(pc *pace.Pace) { short = Pass(pc, a, a.State(start), long, 256) })

		price := func(w words.Word) (cost int) {
			s := start
			for _, i := range w {
				cost += p.Cost(&p.Operators[i], s)
				s = p.Operators[i].Apply(s)
			}
			if !p.Solved(s) {
				t.Fatalf("seed %d: %v is no solution", seed, w)
			}
			return cost
		}
		if price(short) > price(long) {
			t.Errorf("seed %d: the cost rose from %d to %d", seed, price(long), price(short))
		}
		before += price(long)
		after += price(short)
		optimal += exact[string(start)].Cost
	}
	if after > optimal+optimal/10 {
		t.Errorf("the costs fell from %d to %d, and could be %d", before, after, optimal)
	}
}
