package beam

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder"
)

// begin gives an attempt whose every offer is replayed. best is the cheapest so far.
func begin(t *testing.T, p *model.Puzzle, start model.State, threads int) (a *attempt, best *[]int) {
	best = new([]int)
	least := 0
	job := finder.Job{Start: start, Threads: threads, Memory: 64 << 20}
	job.Best = func() ([]int, int) { return *best, least }
	job.Offer = func(operators []int) {
		var moves []string
		for _, operator := range operators {
			moves = append(moves, p.Operators[operator].Name)
		}
		end, cost, err := p.Replay(start, moves)
		if err != nil || !p.Solved(end) {
			t.Fatalf("%s: %v from %v ends at %v: %v", p.Name, moves, start, end, err)
		}
		if *best == nil || cost < least {
			*best, least = slices.Clone(operators), cost
		}
	}
	return New(p).Begin(job).(*attempt), best
}

// atWidth runs one beam, by effort and not by the clock.
func (a *attempt) atWidth(ctx context.Context, width, depth int) ([]int, bool) {
	r := a.newRoom(width, depth, a.job.Threads)
	defer r.free()
	return r.search(ctx, a.guide(), a.job.Start, func(int, int) int { return width })
}

func randomState(p *model.Puzzle, random *rand.Rand) model.State {
	for s := range p.RandomStates(random) {
		return s
	}
	return nil
}

// awkward has boards on which a beam for all the tiles does badly.
func awkward(p *model.Puzzle) (boards []model.State) {
	last := p.Cells() - 1
	farCorner := slices.Clone(p.Goal)
	farCorner[last], farCorner[last-1], farCorner[last-2] = p.Goal[last-1], p.Goal[last-2], p.Goal[last]
	reversed := slices.Clone(p.Goal)
	slices.Reverse(reversed)
	alsoSwapped := slices.Clone(reversed)
	alsoSwapped[0], alsoSwapped[1] = reversed[1], reversed[0]
	verdict := p.Solvability()
	unsolvable := func(s model.State) bool { return verdict(s) != model.Solvable }
	return slices.DeleteFunc([]model.State{farCorner, reversed, alsoSwapped}, unsolvable)
}

func TestStagesSolveEveryShapeAndGoal(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(19, 0))
	for width := 2; width <= 10; width++ {
		for height := 2; height <= 10; height++ {
			if !testkit.Long() && (width+2*height)%4 != 2 {
				continue
			}
			d, err := domains.Tiles(width, height)
			testkit.Check(t, err)
			p, other := &d.Puzzle, d.Puzzle
			other.Goal = randomState(p, random)
			check := func(p *model.Puzzle, start model.State) {
				a, _ := begin(t, p, start, 1)
				operators, found := a.inStages(t.Context())
				if !found || len(operators) > 40*p.Cells() {
					t.Fatalf("%s: %d moves from %v to %v", p.Name, len(operators), start, p.Goal)
				}
				a.job.Offer(a.withoutLoops(operators))
			}
			for _, start := range append(awkward(p), randomState(p, random)) {
				check(p, start)
			}
			check(&other, p.Goal)
		}
	}
}

func TestABeamThatHoldsEveryStateIsOptimal(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(20, 0))
	several, err := testkit.Load(t, "tiles-3x2").WithMetric("multi-tile")
	testkit.Check(t, err)
	for _, d := range []*domains.Description{testkit.Load(t, "tiles-2x3"), several} {
		for range 20 {
			asked := d.Puzzle
			asked.Targets = testkit.RandomTargets(&asked, random)[:1]
			aim := asked.Aims()[0]
			start, _, err := aim.Pose(asked.Walk(asked.AnySolved(), 30, random))
			testkit.Check(t, err)
			want, _ := testkit.Forward(&aim.Puzzle, start, 1000)
			a, _ := begin(t, &aim.Puzzle, start, 1)
			operators, found := a.atWidth(t.Context(), 1000, 40)
			if !found || len(operators) != want.Cost {
				t.Fatalf("%v to %v: %d moves, want %d", start, aim.Target, len(operators), want.Cost)
			}
			a.job.Offer(operators)
		}
	}
}

// score adds up from nothing what change follows slide by slide.
func (g *guide) score(s model.State) (score int) {
	for cell, piece := range s {
		score += int(g.own[int(piece)*g.cells+cell])
		for otherCell, other := range s[:cell] {
			apart := g.homes[other].minus(g.homes[piece])
			if piece == model.Blank || other == model.Blank {
				continue
			}
			at := g.grid.points[cell]
			lying := g.grid.points[otherCell].minus(at)
			if lying.length() == 1 {
				score += crowdScore(apart, lying)
			}
			if apart.x != 0 && apart.y != 0 {
				continue
			}
			score += pairScore(apart, lying)
			if apart.x == 0 && at.x == g.homes[piece].x || apart.y == 0 && at.y == g.homes[piece].y {
				score += conflictScore(apart.signs(), lying)
			}
		}
	}
	return score
}

func TestTheChangesOfAScoreAddUp(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 0))
	several, err := testkit.Load(t, "tiles-4x5").WithMetric("multi-tile")
	testkit.Check(t, err)
	for _, d := range []*domains.Description{testkit.Load(t, "tiles-7x3"), several} {
		b := newBoard(&d.Puzzle)
		g := b.guideTo(b.Wanted(), b.Goal)
		s := b.Goal
		for range 500 {
			places := make([]uint8, b.pieces)
			for cell, piece := range s {
				places[piece] = uint8(cell)
			}
			moves := b.moves[s.BlankCell()]
			m := &moves[random.IntN(len(moves))]
			next := b.Operators[m.operator].Apply(s)
			if got, want := int(g.changeBy(m, s, places)), g.score(next)-g.score(s); got != want {
				t.Fatalf("from %v to %v the score changes by %d, want %d", s, next, got, want)
			}
			s = next
		}
	}
}

func TestAWideBeamOnTwoThreadsComesNearThePublishedOptima(t *testing.T) {
	t.Parallel()
	const boards = 4
	p := &testkit.Load(t, "tiles-5x5").Puzzle
	optima := testkit.SharedLines(t, "data/korf24.expected")
	found, optimal := 0, 0
	for i, words := range testkit.SharedLines(t, "data/korf24.txt")[:boards] {
		a, _ := begin(t, p, testkit.State(t, words[len(words)-25:]), 2)
		operators, _ := a.atWidth(t.Context(), 4*leastShare, 200)
		a.job.Offer(operators)
		found += len(operators)
		optimal += int(testkit.State(t, optima[i][:1])[0])
	}
	if found < optimal || 100*found > 108*optimal {
		t.Errorf("%d moves in all, and the optima have %d", found, optimal)
	}
}

func TestTurnsSolveOtherSlidingPuzzles(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(22, 0))
	colours := testkit.Load(t, "tiles-4x4").Puzzle
	for cell := 1; cell < 16; cell++ {
		colours.Goal[cell] = uint8(1 + cell/4)
	}
	puzzles := []*model.Puzzle{&colours}
	for _, name := range []string{"heavy-tiles", "blocked-cell"} {
		puzzles = append(puzzles, &testkit.Load(t, "../../../../domains/examples/"+name+".toml").Puzzle)
	}
	for _, p := range puzzles {
		a, best := begin(t, p, p.Walk(p.Goal, 1000, random), 2)
		// The last turns are no longer than the one before, and so shorten stretches.
		for range 4 {
			a.Turn(t.Context(), 5*time.Millisecond)
		}
		if *best == nil {
			t.Errorf("%s has no solution", p.Name)
		}
	}
}

func TestARoomKeepsWithinItsMemory(t *testing.T) {
	const limit, depth = 24 << 20, 300
	b := newBoard(&testkit.Load(t, "tiles-7x7").Puzzle)
	for _, threads := range []int{1, 3, 64} {
		r := b.newRoom(b.widest(limit, depth), depth, threads)
		bytes := 8*(len(r.parents.words)+len(r.children.words)+len(r.trail)) + 4*len(r.scores)
		for _, w := range r.workers {
			bytes += 4 * (len(w.seen) + len(w.counts))
		}
		r.free()
		if bytes > limit || bytes < limit/2 {
			t.Errorf("%d threads take %d bytes of %d", threads, bytes, limit)
		}
	}
}

func TestStagesSolvePartialGoals(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(23, 0))
	d := testkit.Load(t, "tiles-9x8")
	for _, open := range [][]int{{70, 71}, {8, 17, 26}, {0, 40, 63, 71}, allCells(72)[9:]} {
		words := strings.Fields(strings.ReplaceAll(d.Puzzle.Format(d.Puzzle.Goal), "/", " "))
		for _, cell := range open {
			words[cell] = "?"
		}
		aim := testkit.WithGoals(t, d, strings.Join(words, " ")).Puzzle.Aims()[0]
		for range 3 {
			start, _, err := aim.Pose(randomState(&d.Puzzle, random))
			testkit.Check(t, err)
			a, _ := begin(t, &aim.Puzzle, start, 1)
			operators, found := a.inStages(t.Context())
			if !found {
				t.Fatalf("with %v open, %v has no solution", open, start)
			}
			a.job.Offer(operators)
		}
	}
}
