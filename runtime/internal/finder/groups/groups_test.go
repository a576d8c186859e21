package groups

import (
	"bytes"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/finder"
)

const plenty = 1 << 28

// client replays each offer, and keeps the best.
type client struct {
	*attempt
	best []int
	cost int
}

func begin(t *testing.T, m finder.Method, p *model.Puzzle, start model.State, memory uint64) *client {
	c := &client{}
	job := finder.Job{Start: start, Threads: 2, Memory: memory}
	job.Best = func() ([]int, int) { return c.best, c.cost }
	job.Offer = func(operators []int) {
		var names []string
		for _, i := range operators {
			names = append(names, p.Operators[i].Name)
		}
		end, cost, err := p.Replay(start, names)
		if err != nil || !p.Solved(end) || c.best != nil && cost >= c.cost {
			t.Errorf("%s: an offer of cost %d, after %d, ends in %v: %v", p.Name, cost, c.cost, end, err)
		}
		c.best = slices.Clone(operators)
		c.cost = cost
	}
	c.attempt = m.Begin(job).(*attempt)
	return c
}

// reaches reports whether so many slices find a solution of at most some cost.
func (c *client) reaches(cost, slices int) bool {
	for range slices {
		if c.best != nil && c.cost <= cost || !c.step() {
			break
		}
	}
	return c.best != nil && c.cost <= cost
}

func scrambled(p *model.Puzzle, seed uint64) model.State {
	return p.Walk(p.Goal, 2000+int(seed), rand.New(rand.NewPCG(seed, 3)))
}

func TestRandomDescriptionsAndGoals(t *testing.T) {
	boards := 0
	for seed := range testkit.Seeds(45) {
		p := testkit.RandomDescription(t, seed).Puzzle
		random := rand.New(rand.NewPCG(seed, 4))
		if seed%5 > 1 {
			p.Targets = testkit.RandomTargets(&p, random)
		}
		for _, aim := range p.Aims() {
			start, verdict, _ := aim.Pose(p.Walk(p.Goal, 50, random))
			if verdict != model.Solvable || aim.Puzzle.Solved(start) {
				continue
			}
			boards++
			exact, _ := testkit.Forward(&aim.Puzzle, start, 1<<20)
			c := begin(t, New(&aim.Puzzle), &aim.Puzzle, start, plenty)
			if !c.reaches(exact.Cost+exact.Cost/5, 200) {
				t.Errorf("seed %d: found %v for %d, and the least cost is %d", seed, c.best, c.cost, exact.Cost)
			}
		}
	}
	if boards < 30 {
		t.Errorf("only %d boards were tried", boards)
	}
}

func TestLengthsForAnEffort(t *testing.T) {
	cases := []struct {
		name           string
		length, slices int
	}{
		{"cube3", 22, 500},
		{"pancake-100", 105, 100},
		{"burnt-pancake-64", 90, 100},
		{"topspin-20-4", 45, 100},
		{"tiles-5x5", 500, 100},
	}
	for _, each := range cases {
		p := &testkit.Load(t, each.name).Puzzle
		m := New(p)
		for seed := range uint64(2) {
			if c := begin(t, m, p, scrambled(p, seed), plenty); !c.reaches(each.length, each.slices) {
				t.Errorf("%s, seed %d: %d moves, want at most %d", each.name, seed, c.cost, each.length)
			}
		}
	}
}

// shuffles has two random operators and their inverses, so that no short word leaves any cell alone.
func shuffles(cells, copies int) *model.Puzzle {
	random := rand.New(rand.NewPCG(uint64(cells), 5))
	p := &model.Puzzle{Name: "shuffles", Width: cells}
	for cell := range cells {
		p.Goal = append(p.Goal, uint8(cell/copies))
	}
	for _, name := range []string{"a", "b"} {
		o := model.Operator{Name: name, Cost: 1, Guard: model.NoGuard, Cycles: model.CyclesOf(random.Perm(cells))}
		inverse := o.Inverse()
		inverse.Name += "'"
		p.Operators = append(p.Operators, o, inverse)
	}
	return p
}

func TestLargeGroupsWithoutStructure(t *testing.T) {
	oneWay := shuffles(24, 1)
	oneWay.Operators = []model.Operator{oneWay.Operators[0], oneWay.Operators[2]}
	for i, p := range []*model.Puzzle{shuffles(36, 1), shuffles(32, 4), oneWay} {
		if c := begin(t, New(p), p, scrambled(p, 0), plenty); !c.reaches(100_000, 500) {
			t.Errorf("puzzle %d: the cost is %d", i, c.cost)
		}
	}
}

func TestFirstTurnEndsWithASolution(t *testing.T) {
	p := &testkit.Load(t, "topspin-12-4").Puzzle
	m := New(p)
	var boards sync.WaitGroup
	for seed := range uint64(3) {
		boards.Go(func() {
			c := begin(t, m, p, scrambled(p, seed), plenty)
			if more := c.Turn(t.Context(), time.Hour); !more || c.best == nil {
				t.Errorf("seed %d: found %v, and more is %t", seed, c.best, more)
			}
		})
	}
	boards.Wait()
}

func TestCancelledTurnLosesNothing(t *testing.T) {
	p := &testkit.Load(t, "cube3").Puzzle
	c := begin(t, New(p), p, scrambled(p, 0), plenty)
	c.reaches(0, 6)
	before := c.slices
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if more := c.Turn(ctx, time.Hour); !more || c.slices != before {
		t.Errorf("slices went from %v to %v, and more is %t", before, c.slices, more)
	}
	if !c.reaches(100, 200) {
		t.Error("there is no solution afterwards")
	}
}

func TestImprovesAnothersSolution(t *testing.T) {
	p := &testkit.Load(t, "cube2").Puzzle
	c := begin(t, New(p), p, p.Operators[0].Apply(p.Goal), plenty)
	c.best = slices.Repeat([]int{0}, 7)
	c.cost = 7
	for more := true; more && c.cost > 1; {
		more = c.Turn(t.Context(), 0)
	}
	if c.cost != 1 {
		t.Errorf("found %v", c.best)
	}
}

func TestGivesUpOnAnUnsolvableBoard(t *testing.T) {
	p := &testkit.Load(t, "tiles-2x3").Puzzle
	c := begin(t, New(p), p, model.State{0, 2, 1, 3, 4, 5}, 1<<20)
	if more := c.Turn(t.Context(), time.Hour); more || c.best != nil {
		t.Errorf("found %v, and more is %t", c.best, more)
	}
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestKeepsWithinMemory(t *testing.T) {
	p := &testkit.Load(t, "cube3").Puzzle
	for _, memory := range []int{0, 1 << 17, 1 << 22} {
		before := liveBytes()
		c := begin(t, New(p), p, scrambled(p, 0), uint64(memory))
		for range 12 {
			c.reaches(0, 10)
			const fixed = 1 << 16
			if held := liveBytes() - before; held > memory+fixed {
				t.Fatalf("holds %d bytes of %d", held, memory)
			}
		}
		if found := c.best != nil; found != (memory == 1<<22) {
			t.Errorf("with %d bytes, found %v", memory, c.best)
		}
	}
}

func TestDroppedWorkIsCollected(t *testing.T) {
	p := &testkit.Load(t, "cube3").Puzzle
	begin(t, New(p), p, scrambled(p, 0), plenty).reaches(0, 10)
	testkit.Eventually(t, "the end of every task", func() bool {
		runtime.GC()
		stacks := make([]byte, 1<<16)
		return !bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte("pace.Start"))
	})
}
