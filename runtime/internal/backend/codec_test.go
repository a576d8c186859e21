package backend_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"
)

func TestMain(m *testing.M) { testkit.WithOwnCache(m) }

// subject is a puzzle and a heuristic, with any edits to its description.
type subject struct {
	domain, heuristic string
	edits             []string
}

func (s subject) load(t *testing.T, keep tables.Pruning) *kernel.Kernel {
	t.Helper()
	plan, err := gen.NewPlan(testkit.Load(t, s.domain, s.edits...), s.heuristic)
	testkit.Check(t, err)
	k, err := tables.Load(t.Context(), plan.Kernel(), keep, tables.Options{})
	testkit.Check(t, err)
	return k
}

const halves = `[[heuristics]]
name = "halves"
kind = "patterns"
patterns = [[1, 2, 3, 4], [5, 6, 7, 8]]
combine = "sum"
symmetric = true
[[heuristics]]`

var (
	fifteen     = subject{domain: "tiles-4x4", heuristic: "manhattan"}
	pocketCube  = subject{domain: "cube2", heuristic: "pdb-tiny"}
	twoPatterns = subject{domain: "tiles-3x3", heuristic: "halves", edits: []string{"[[heuristics]]", halves}}

	// subjects have, between them, the slack in the blank's cell and in a field, twists,
	// weights, kept entries, a history and a trail.
	subjects = []subject{
		fifteen,
		pocketCube,
		twoPatterns,
		{domain: "tiles-5x5", heuristic: "manhattan"},
		{domain: "burnt-pancake-9", heuristic: "gap"},
		{domain: "../../../domains/examples/heavy-tiles.toml"},
	}
)

// descend gives the nodes along a seeded path from the goal.
func descend(k *kernel.Kernel) (path []backend.Node) {
	random := rand.New(rand.NewPCG(3, 4))
	n := backend.Start(k, k.Puzzle.Goal)
	for range 40 {
		next := n.Next(k)
		if len(next) == 0 {
			break
		}
		n = n.Child(k, next[random.IntN(len(next))])
		path = append(path, n)
	}
	return path
}

func TestUnpackUndoesPack(t *testing.T) {
	for _, s := range subjects {
		onCPU := s.load(t, tables.KeepFirst)
		onGPU := *onCPU
		onGPU.Layout = onCPU.CUDA.Layout
		for _, k := range []*kernel.Kernel{onCPU, &onGPU} {
			codec := backend.NewCodec(k)
			for _, n := range descend(k) {
				checkRoundTrip(t, codec, n, 0)
				checkRoundTrip(t, codec, n, k.Layout.MaxSlack)
			}
		}
	}
}

func checkRoundTrip(t *testing.T, codec backend.Codec, n backend.Node, slack int) {
	const stride, stale = 3, 0xdeadbeef
	layout := &codec.Layout
	// What the words do not keep does not come back.
	want := n
	if layout.Evaluated {
		want.H = 0
	}
	if layout.History == 0 {
		want.History = 0
	}
	bound := want.F() + slack*layout.Unit
	if got := codec.Slack(n, bound); got != slack {
		t.Fatalf("%s: the slack is %d, want %d", codec.Puzzle.Name, got, slack)
	}

	words := slices.Repeat([]uint32{stale}, stride*layout.Words)
	codec.Pack(n, bound, words, stride)
	if got := codec.Unpack(n.Phase, bound, words, stride); !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %+v, want %+v", codec.Puzzle.Name, got, want)
	}
	for i, word := range words {
		if i%stride != 0 && word != stale {
			t.Fatalf("%s: Pack wrote to word %d, which is another node's", codec.Puzzle.Name, i)
		}
	}
}

func TestAFifteenPuzzleIsADigitForEachCell(t *testing.T) {
	k := fifteen.load(t, tables.KeepFirst)
	start := backend.Start(k, model.State{4, 1, 2, 3, 0, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
	up := start.Child(k, start.Next(k)[0])
	words := make([]uint32, 2)
	// The blank's digit, the lowest, holds the slack: 9 units of 2.
	backend.NewCodec(k).Pack(up, up.F()+18, words, 1)
	if want := []uint32{0x76543219, 0xfedcba98}; !slices.Equal(words, want) {
		t.Errorf("got %x, want %x", words, want)
	}
}

func TestKeptEntriesAddUpToTheEstimate(t *testing.T) {
	k := twoPatterns.load(t, tables.KeepFirst)
	codec := backend.NewCodec(k)
	words := make([]uint32, k.Layout.Words)
	for _, n := range descend(k) {
		codec.Pack(n, n.F(), words, 1)
		highest := 0
		for _, fields := range k.Layout.Entries {
			sum := 0
			for _, f := range fields {
				sum += int(words[f.Word] & f.Mask() >> f.Shift)
			}
			highest = max(highest, sum)
		}
		if highest != n.H {
			t.Fatalf("the entries of %v make %d, want %d", n.Cells, highest, n.H)
		}
	}
}

// A GPU evaluates linear conflicts afresh and a CPU keeps them, so a node that goes from one to the other has no H.
func TestANodeWithoutItsEstimatePacksAlike(t *testing.T) {
	k := subject{domain: "tiles-4x3", heuristic: "linear-conflict"}.load(t, tables.KeepAll)
	codec := backend.NewCodec(k)
	for _, n := range descend(k) {
		bound := n.F() + 4
		want, got := make([]uint32, k.Layout.Words), make([]uint32, k.Layout.Words)
		codec.Pack(n, bound, want, 1)
		n.H = 0
		codec.Pack(n, bound, got, 1)
		if !slices.Equal(got, want) {
			t.Fatalf("%+v: got %x, want %x", n, got, want)
		}
	}
}
