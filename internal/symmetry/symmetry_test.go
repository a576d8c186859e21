package symmetry_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/symmetry"
	"github.com/bpida/bpida/internal/testkit"
)

func TestKnownGroups(t *testing.T) {
	// A cube has 24 turns and their mirror images. Holding one corner still leaves 3 and 3. A ring is a polygon.
	for name, want := range map[string]int{
		"cube3": 48, "cube2": 6, "topspin-12-4": 24, "topspin-18-4": 36, "pancake-20": 1, "tiles-3x3": 1,
	} {
		if got := len(symmetry.Find(&testkit.Load(t, name).Puzzle)); got != want {
			t.Errorf("%s has %d symmetries, want %d", name, got, want)
		}
	}
}

func TestACubeThatMeasuresTwistsOtherwise(t *testing.T) {
	d, err := domains.Load(testkit.Shared(t, "data/tws/3x3x3.tws"))
	testkit.Check(t, err)
	if got := len(symmetry.Find(&d.Puzzle)); got != 48 {
		t.Errorf("%d symmetries", got)
	}
}

func TestACostBreaksSymmetries(t *testing.T) {
	// What keeps one face is the symmetry of a square.
	d := testkit.Load(t, "cube3", "cost = 1", "cost = 2")
	if got := len(symmetry.Find(&d.Puzzle)); got != 8 {
		t.Errorf("%d symmetries", got)
	}
}

func TestOfTooManySomeGroupIsKept(t *testing.T) {
	d, _ := testkit.Switches(t, 11)
	group := symmetry.Find(&d.Puzzle)
	if len(group) != 120 {
		t.Errorf("%d symmetries, want the orders of the last five coins", len(group))
	}
	checkClosed(t, group)
}

func checkClosed(t *testing.T, group []symmetry.Symmetry) {
	t.Helper()
	for a, products := range symmetry.Products(group) {
		for b, product := range products {
			for operator, image := range group[a].Operators {
				if group[b].Operators[image] != group[product].Operators[operator] {
					t.Fatalf("symmetries %d and %d have no product", a, b)
				}
			}
		}
	}
}

func TestSymmetriesKeepEveryDistanceAndCommuteWithMoves(t *testing.T) {
	mirrors := 0
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d, order := testkit.SymmetricDescription(t, seed)
			p := &d.Puzzle
			group := symmetry.Find(p)
			if len(group) < order {
				t.Errorf("%d symmetries, and %d were planted", len(group), order)
			}
			checkClosed(t, group)
			exact, states := testkit.Dijkstra(p)
			for number, start := range states {
				s := &group[number%len(group)]
				image := s.State(start)
				if exact[string(image)] != exact[string(start)] {
					t.Fatalf("%v has %v, and its image %v", start, exact[string(start)], exact[string(image)])
				}
				operator := number % len(p.Operators)
				child := p.Operators[operator].Apply(start)
				if !slices.Equal(s.State(child), p.Operators[s.Operators[operator]].Apply(image)) {
					t.Fatalf("operator %d does not become %d", operator, s.Operators[operator])
				}
			}
			if slices.ContainsFunc(group, func(s symmetry.Symmetry) bool { return s.Mirrors(0) }) {
				mirrors++
			}
		})
	}
	if mirrors == 0 {
		t.Error("no puzzle had a mirror")
	}
}
