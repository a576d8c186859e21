package obstacles_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains/internal/obstacles"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
)

// shuffled puts the pieces of each kind anywhere among its cells, in any way.
func shuffled(p *model.Puzzle, random *rand.Rand) model.State {
	s := slices.Clone(p.Goal)
	for cell := range p.Cells() {
		if other := random.IntN(cell + 1); p.Orientations(other) == p.Orientations(cell) {
			s[cell], s[other] = s[other], s[cell]
		}
		if p.Turns() > 1 {
			s[p.Cells()+cell] = uint8(random.IntN(p.Orientations(cell)))
		}
	}
	return s
}

func TestJustTheUnsolvableStatesOfUsualPuzzlesHaveReasons(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 0))
	for _, name := range []string{"cube2", "cube3", "tiles-4x3", "topspin-9-4", "burnt-pancake-5"} {
		p := &testkit.Load(t, name).Puzzle
		finder := obstacles.New(p)
		verdict := p.Solvability()
		for range 100 {
			s := shuffled(p, random)
			if reasons := finder.Find(s); (len(reasons) > 0) != (verdict(s) == model.Unsolvable) {
				t.Fatalf("%s, %v: %q", name, s, reasons)
			}
		}
	}
}

// smallPuzzle has five cells, two random operators, and one or two goals that leave some things open.
func smallPuzzle(random *rand.Rand) *model.Puzzle {
	const cells = 5
	turns := 2 + random.IntN(3)
	p := &model.Puzzle{Width: cells, Kinds: []model.Kind{{Name: "bead", Cells: cells, Orientations: turns}}}
	p.Goal = model.State{1, 2, 3, 4, uint8(4 + random.IntN(2)), 0, 0, 0, 0, 0}
	for range 2 {
		o := model.Operator{Guard: model.NoGuard, Cycles: [][]int{random.Perm(cells)[:2+random.IntN(2)]}}
		o.Twists = slices.Repeat([]model.Twist{{Of: turns}}, cells)
		by := random.IntN(turns)
		o.Twists[o.Cycles[0][0]].By = by
		o.Twists[o.Cycles[0][1]].By = (turns - by + random.IntN(4)/3*2) % turns
		p.Operators = append(p.Operators, o)
	}
	for range 1 + random.IntN(2) {
		target := p.Exactly(shuffled(p, random))
		for range random.IntN(3) {
			target[random.IntN(cells)].Pieces = nil
		}
		if open := &target[random.IntN(cells)]; random.IntN(2) == 0 {
			open.Modulus = max(1, turns/2)
			open.Twist %= open.Modulus
		}
		p.Targets = append(p.Targets, target)
	}
	return p
}

// nearGoal is a random state that is changed to meet the puzzle's first goal. With identical pieces it may not.
func nearGoal(p *model.Puzzle, random *rand.Rand) model.State {
	s := shuffled(p, random)
	for cell, wanted := range p.Targets[0] {
		isWanted := func(piece uint8) bool { return slices.Contains(wanted.Pieces, piece) }
		if at := slices.IndexFunc(s[:p.Cells()], isWanted); at >= 0 {
			s[at], s[cell] = s[cell], s[at]
		}
		s[p.Cells()+cell] = uint8(wanted.Twist + wanted.Modulus*random.IntN(p.Turns()/wanted.Modulus))
	}
	return s
}

func TestNoStateThatReachesAGoalHasAReason(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 0))
	solvable := 0
	for range 300 {
		p := smallPuzzle(random)
		finder := obstacles.New(p)
		for range 20 {
			s := nearGoal(p, random)
			if !p.Solved(s) {
				continue
			}
			for range 10 {
				s = p.Operators[random.IntN(2)].Apply(s)
			}
			solvable++
			if reasons := finder.Find(s); len(reasons) > 0 {
				t.Fatalf("%+v, %v: %q", p, s, reasons)
			}
		}
	}
	if solvable < 1000 {
		t.Errorf("only %d states were tried", solvable)
	}
}

func TestReasonsInASubgroupAndForAPartialGoal(t *testing.T) {
	cube := testkit.Load(t, "cube3").Puzzle
	twoFaces := cube
	twoFaces.Operators = slices.DeleteFunc(slices.Clone(cube.Operators), func(o model.Operator) bool {
		return !strings.ContainsAny(o.Name, "UR")
	})
	openCorner := cube
	openCorner.Targets = []model.Target{cube.Exactly(cube.Goal)}
	openCorner.Targets[0][7].Modulus = 1
	const firstEdge, twists = 8, 20
	for _, c := range []struct {
		puzzle  *model.Puzzle
		changes map[int]uint8
		want    string
	}{
		{&twoFaces, map[int]uint8{0: 7, 6: 1}, "no moves bring the corner URF to its place"},
		{&twoFaces, map[int]uint8{twists + firstEdge: 1}, "the edge UR is flipped in a way that no moves undo"},
		{&twoFaces, map[int]uint8{twists: 1}, "a corner is twisted"},
		{&openCorner, map[int]uint8{twists: 1, twists + firstEdge: 1}, "an edge is flipped"},
	} {
		s := slices.Clone(cube.Goal)
		for at, value := range c.changes {
			s[at] = value
		}
		if got := obstacles.New(c.puzzle).Find(s); len(got) == 0 || got[0] != c.want {
			t.Errorf("got %q; want %s", got, c.want)
		}
	}
}
