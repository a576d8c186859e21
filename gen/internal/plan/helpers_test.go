package plan

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/kernel"
)

func mustPlan(t *testing.T, d *domains.Description, heuristic string) *Plan {
	t.Helper()
	p, err := New(d, heuristic)
	testkit.Check(t, err)
	return p
}

// forEachPlan runs a test on the CPU's and the GPU's plan, for every form of move, layout and heuristic.
func forEachPlan(t *testing.T, test func(*testing.T, *Plan)) {
	run := func(name string, d *domains.Description, heuristic string) {
		p := mustPlan(t, d, heuristic)
		t.Run(name+"/"+p.Heuristic.Name+"/cpu", func(t *testing.T) { test(t, p) })
		t.Run(name+"/"+p.Heuristic.Name+"/gpu", func(t *testing.T) { test(t, p.GPU.Plan) })
	}
	for _, c := range []struct{ domain, heuristic string }{
		{"tiles-2x2", ""},
		{"tiles-3x3", "pdb"},
		{"tiles-4x4", ""},
		{"tiles-4x4", "pdb"},
		{"tiles-4x3", "linear-conflict"},
		{"tiles-5x5", ""},
		{"tiles-5x5", "pdb-small"},
		{"tiles-7x5", ""},
		{"tiles-9x8", ""},
		{"tiles-8x8", "linear-conflict"},
		{"pancake-8", ""},
		{"pancake-16", ""},
		{"pancake-17", ""},
		{"burnt-pancake-9", ""},
		{"topspin-9-4", ""},
		{"cube2", ""},
		{"cube3", ""},
		{"../../../domains/examples/heavy-tiles.toml", ""},
		{"../../../domains/examples/heavy-tiles.toml", "linear-conflict"},
		{"../../../domains/examples/blocked-cell.toml", ""},
	} {
		d := testkit.Load(t, c.domain)
		run(d.Puzzle.Name, d, c.heuristic)
	}
	for seed := range uint64(12) {
		d := testkit.RandomDescription(t, seed)
		for _, h := range d.Heuristics {
			run(fmt.Sprint("random-", seed), d, h.Name)
		}
	}
}

// transition is a move as the model makes it.
type transition struct {
	operator      int
	parent, child model.State
	cost          int
}

// transitions has every move from some seeded states, and from each state next to the goal.
func transitions(p *model.Puzzle) (all []transition) {
	random := rand.New(rand.NewPCG(1, 2))
	var parents []model.State
	for range 8 {
		parents = append(parents, p.Walk(p.Goal, 200, random))
	}
	for _, o := range p.Operators {
		if back := o.Inverse(); back.Applies(p.Goal) {
			parents = append(parents, back.Apply(p.Goal))
		}
	}
	for _, parent := range parents {
		all = append(all, transitionsFrom(p, parent)...)
	}
	return all
}

func transitionsFrom(p *model.Puzzle, parent model.State) (all []transition) {
	for operator, o := range p.Operators {
		if o.Applies(parent) {
			all = append(all, transition{operator, parent, o.Apply(parent), p.Cost(&o, parent)})
		}
	}
	return all
}

// node is the words of a node, and the scratch word after them.
type node []uint32

func (n node) put(f kernel.Field, value uint32) {
	n[f.Word] = n[f.Word]&^f.Mask() | value<<f.Shift&f.Mask()
}

func (n node) get(f kernel.Field) uint32 { return n[f.Word] & f.Mask() >> f.Shift }

// pack lays out a state and its slack.
func pack(p *Plan, s model.State, slack int) node {
	n := make(node, p.Layout.Words+1)
	for cell, f := range p.Layout.Cells {
		n.put(f, p.Codings[cell].Code(s[cell], s.Twist(cell, len(p.Codings))))
	}
	if p.Layout.Slack.Bits > 0 {
		n.put(p.Layout.Slack, uint32(slack))
	} else {
		n.put(p.Layout.Cells[s.BlankCell()], uint32(slack))
	}
	return n
}

// follow stands in for the pruning automaton. No two entries are equal.
func follow(entry uint32) uint32 { return 3*entry + 1 }

// machine runs blocks on one node, as plainly as can be. As in generated code,
// it is an error to read a word that was not loaded or a variable that was not set.
type machine struct {
	t         *testing.T
	lookups   []Table
	node      node
	loaded    []int
	variables map[string]uint32
}

func newMachine(t *testing.T, p *Plan, n node) *machine {
	return &machine{t: t, lookups: p.Lookups, node: n, variables: map[string]uint32{}}
}

func (m *machine) run(b Block) {
	m.loaded = append(m.loaded, b.Loads...)
	for _, let := range b.Lets {
		m.variables[let.Name] = m.evaluate(let.Value)
	}
}

func (m *machine) variable(name string) uint32 {
	value, set := m.variables[name]
	if !set {
		m.t.Fatalf("%s is read but not set", name)
	}
	return value
}

func (m *machine) evaluate(e *Expr) uint32 {
	switch e.Op {
	case Const:
		return e.Value
	case Var:
		return m.variable(e.Name)
	case Word:
		if !slices.Contains(m.loaded, int(e.Value)) {
			m.t.Fatalf("word %d is read but not loaded", e.Value)
		}
		return m.node[e.Value]
	case Lookup:
		return uint32(m.lookups[e.Value][m.evaluate(e.A)])
	case Follow:
		return follow(m.evaluate(e.A))
	}
	return e.Op.Apply(m.evaluate(e.A), m.evaluate(e.B))
}

// changed is the node with the new values of some words.
func (m *machine) changed(changes Changes) node {
	n := slices.Clone(m.node)
	for _, word := range changes {
		n[word] = m.variable(ChangeName(word))
	}
	return n
}
