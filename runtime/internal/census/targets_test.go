package census

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// These are the counts that cubers know for the cross.
func TestStatesThatDifferOnlyInWhatIsOpenCountOnce(t *testing.T) {
	cross := testkit.WithGoals(t, testkit.Load(t, "cube3"), "? ? ? ? ? ? ? ? ? ? ? ? 13 14 15 16 ? ? ? ?")
	limits := ample
	limits.Depth = 4
	var got lines
	testkit.Check(t, Count(t.Context(), &cross.Puzzle, limits, got.add))
	if want := (lines{{0, 1}, {1, 15}, {2, 158}, {3, 1394}, {4, 9809}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCountsFromSeveralGoalsAgreeWithTheModel(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 0))
	for _, name := range []string{"tiles-3x2", "topspin-7-4", "burnt-pancake-4"} {
		p := testkit.Load(t, name).Puzzle
		p.Targets = append(testkit.RandomTargets(&p, random), p.Exactly(p.Walk(p.Goal, 7, random)))
		var got lines
		testkit.Check(t, Count(t.Context(), &p, ample, got.add))
		if want := modelLines(&p, ample.Depth); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}
