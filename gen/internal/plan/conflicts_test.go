package plan

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

// Seeded states seldom have three tiles in their own line, so this tries every order of a row.
func TestLinearConflictsInEveryStateOfASmallBoard(t *testing.T) {
	for _, domain := range []string{"tiles-4x2", "tiles-2x4"} {
		p := mustPlan(t, testkit.Load(t, domain), "linear-conflict")
		_, states := testkit.Dijkstra(&p.Puzzle)
		for _, s := range states {
			checkStages(t, p.GPU.Plan, &p.Heuristic, transition{parent: s, child: s})
			for _, tr := range transitionsFrom(&p.Puzzle, s) {
				checkMove(t, p, tr, 1, 1-stepOf(t, p, tr))
			}
		}
	}
}

// These boards give a line's tiles their bits in each way: by the code, by a product, and by a lookup.
func TestLinearConflictsInCrowdedLines(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, domain := range []string{"tiles-5x5", "tiles-6x6", "tiles-7x7", "tiles-8x5", "tiles-10x2"} {
		d := testkit.Load(t, domain)
		shuffled := slices.Clone(d.Puzzle.Goal)
		random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		other, err := d.WithGoal(shuffled)
		testkit.Check(t, err)
		for _, p := range []*Plan{mustPlan(t, d, "linear-conflict"), mustPlan(t, other, "linear-conflict")} {
			if p.Layout.Evaluated || !p.Layout.UnitSteps {
				t.Fatalf("%s: a slide should know its step, and that should be 0 or 1: %+v", domain, p.Layout)
			}
			for range 150 {
				for _, tr := range transitionsFrom(&p.Puzzle, crowded(&p.Puzzle, random)) {
					checkMove(t, p, tr, 1, 1-stepOf(t, p, tr))
				}
			}
		}
	}
}

// crowded is a state with most tiles in their own row, or in their own column, but not in order.
func crowded(p *model.Puzzle, random *rand.Rand) model.State {
	s := slices.Clone(p.Goal)
	lines := p.Lines()[:p.Height()]
	if random.IntN(2) == 0 {
		lines = p.Lines()[p.Height():]
	}
	for _, line := range lines {
		cells := line.Cells
		random.Shuffle(len(cells), func(i, j int) { s[cells[i]], s[cells[j]] = s[cells[j]], s[cells[i]] })
	}
	return p.Walk(s, random.IntN(30), random)
}
