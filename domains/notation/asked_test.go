package notation

import (
	"math/rand/v2"
	"testing"

	"github.com/bpida/bpida/domains/model"
)

func FuzzGoals(f *testing.F) {
	puzzles := []*model.Puzzle{puzzle(f, "cube2"), puzzle(f, "burnt-pancake-4"), puzzle(f, "tiles-2x2")}
	for _, seed := range []string{"1 2 / ? ?", "?:0 ?:0 1+2 1+2 5:? 6:1%3 ? ?", "-1 ? 3:? ?", "R U\nsnail", "1_??"} {
		for variety := range puzzles {
			f.Add(seed, uint8(variety))
		}
	}
	f.Fuzz(func(t *testing.T, text string, variety uint8) {
		p := puzzles[int(variety)%len(puzzles)]
		for _, goals := range []Goals{{Text: text, Scrambles: true}, {file: "goals", content: []byte(text)}} {
			asked, err := goals.Apply(p)
			if err != nil {
				continue
			}
			solved := asked.AnySolved()
			if err := p.Check(solved); err != nil || !asked.Solved(solved) {
				t.Fatalf("%v should be solved: %v", solved, err)
			}
			near := p.Walk(solved, 5, rand.New(rand.NewPCG(1, 1)))
			if asked.Solvability()(near) == model.Unsolvable {
				t.Fatalf("a state near %v is called unsolvable", solved)
			}
		}
	})
}
