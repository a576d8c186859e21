package chain

import (
	"math"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

func TestChainHasTheWholeGroup(t *testing.T) {
	orders := map[string]float64{
		"cube3":           43_252_003_274_489_856_000,
		"burnt-pancake-8": 40320 * 256,
		"topspin-12-4":    479_001_600 / 2,
		// The blank is at home.
		"tiles-4x4": 1_307_674_368_000 / 2,
	}
	for name, want := range orders {
		p := &testkit.Load(t, name).Puzzle
		var c *Chain
		pace.Finish(func(pc *pace.Pace) { c = Build(pc, words.New(pc, p, 1<<20), 1, 1<<26) })
		if math.Abs(c.Order()/want-1) > 1e-9 {
			t.Errorf("%s has order %g, want %g", name, c.Order(), want)
		}
	}
}
