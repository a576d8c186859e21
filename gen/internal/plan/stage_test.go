package plan

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains/model"
)

// withNoise gives a heuristic tables of seeded noise, in which a wrong index shows more surely than in real ones.
func withNoise(h model.Heuristic) *model.Heuristic {
	random := rand.NewChaCha8([32]byte{})
	h.Tables = nil
	for _, pattern := range h.Patterns {
		table := make([]byte, pattern.Size)
		_, _ = random.Read(table) // It never fails.
		h.Tables = append(h.Tables, table)
	}
	return &h
}

// putEntries gives a node the kept entries of a state.
func putEntries(p *Plan, h *model.Heuristic, n node, s model.State) {
	for number, fields := range p.Layout.Entries {
		sum := &h.Sums[number]
		for i, f := range fields {
			n.put(f, uint32(h.Entry(sum.Patterns[i], sum.Seen(s))))
		}
	}
}

func TestStagesAgreeWithTheModel(t *testing.T) {
	forEachPlan(t, func(t *testing.T, p *Plan) {
		if p.Layout.Evaluated != (len(p.Stages) > 0) {
			t.Fatalf("%d stages, and Evaluated is %t", len(p.Stages), p.Layout.Evaluated)
		}
		if !p.Layout.Evaluated {
			return
		}
		h := withNoise(p.Heuristic)
		for _, tr := range transitions(&p.Puzzle) {
			checkStages(t, p, h, tr)
		}
	})
}

func checkStages(t *testing.T, p *Plan, h *model.Heuristic, tr transition) {
	const slack = 100
	// A child comes to the first stage with its parent's entries.
	n := pack(p, tr.child, slack)
	putEntries(p, h, n, tr.parent)
	tile := n.get(p.Moved(tr.operator))
	for number, stage := range p.Stages {
		m := newMachine(t, p, n)
		m.variables[TileName] = tile
		m.run(stage.Locate)
		for _, probe := range stage.Probes {
			table := probe.Table
			if probe.Which != "" {
				table = int(m.variable(probe.Which))
			}
			m.variables[probe.Entry] = uint32(h.Tables[table][m.variable(probe.Index)])
		}
		m.run(stage.Rest)
		n = m.changed(stage.Changes)

		soFar := *h
		soFar.Sums = h.Sums[:number+1]
		got := int(int32(m.variable(MarginName)))
		if want := slack - soFar.Estimate(tr.child); got != want {
			t.Fatalf("%+v: after stage %d the margin is %d, want %d", tr, number, got, want)
		}
	}
	want := pack(p, tr.child, slack)
	putEntries(p, h, want, tr.child)
	want[p.Layout.Words] = uint32(h.Estimate(tr.child))
	if !slices.Equal(n, want) {
		t.Fatalf("%+v: got %x, want %x", tr, n, want)
	}
}
