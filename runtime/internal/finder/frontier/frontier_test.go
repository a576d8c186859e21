package frontier

import (
	"slices"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

func TestLayerHasTheBestDifferentStates(t *testing.T) {
	p := &testkit.Load(t, "pancake-20").Puzzle
	var f *Frontier
	pace.Finish(func(pc *pace.Pace) {
		a := words.New(pc, p, 1<<20)
		f = New(a, Node{State: a.State(p.Goal)}, 3)
		for i := range 2 * len(p.Operators) {
			f.Propose(pc, Proposal{Step: &a.Letters[i/2].Element, Score: int64(-i)})
		}
		f.Advance(pc, 0)
	})
	var kept words.Word
	for i := range f.Nodes {
		kept = append(kept, f.Word(1, i)...)
	}
	if !slices.Equal(kept, words.Word{18, 17, 16}) {
		t.Errorf("kept the moves %v", kept)
	}
}
