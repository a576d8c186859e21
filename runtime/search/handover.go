package search

import (
	"bytes"
	"errors"
	"math"

	"github.com/bpida/bpida/runtime/internal/wire"
)

// A handover is a search on its way from a worker to the coordinator. Unlike a snapshot it can hold merged roots:
// it lists the host's expansions in their order, and making those again gives the same tree.

func (r *run) handover() []byte {
	var w wire.Writer
	r.writeHead(&w, r.identity(nil))
	t := r.tree
	w.Bool(t.top.mirrors != nil)
	if m := t.merger; m != nil {
		for _, count := range []int{m.expanded, m.kept, m.merged, m.allowance} {
			w.Int(count)
		}
	}
	// Vertices are numbered as they are made.
	numbers := map[*vertex]int{t.top: 0}
	w.Int(len(t.expansions))
	for _, v := range t.expansions {
		w.Int(numbers[v])
		for _, child := range v.children {
			numbers[child] = len(numbers)
		}
	}
	w.Int(len(t.leaves))
	for _, v := range t.leaves {
		w.Uint(uint64(v.load))
		w.Tally(v.tally)
		w.Bool(v.begun)
		if v.begun {
			w.Nodes(r.kernel, v.pending)
		}
	}
	return w.Sealed()
}

// takeOver has a fresh run go on from a handover.
func (r *run) takeOver(handover []byte) error {
	in := wire.Unseal(handover)
	if identity := r.readHead(in); identity != nil && !bytes.Equal(identity, r.identity(nil)) {
		return errors.New("it is of another board")
	}
	if mirrored := in.Bool(); mirrored && r.mirrors != nil {
		r.restartWithMirrors()
	}
	if m := r.tree.merger; m != nil {
		for _, count := range []*int{&m.expanded, &m.kept, &m.merged, &m.allowance} {
			*count = in.Int(math.MaxInt32)
		}
	}
	r.repeatExpansions(in)
	r.readLeaves(in)
	r.countInNodes()
	return in.End()
}

func (r *run) repeatExpansions(in *wire.Reader) {
	vertices := []*vertex{r.tree.top}
	for range in.Count() {
		v := vertices[in.Int(len(vertices)-1)]
		if v.expanded || v.F() > r.bound {
			in.Fail("it expands a node that no search would")
		}
		if in.Err != nil {
			return
		}
		r.tree.expand(v, r.bound)
		vertices = append(vertices, v.children...)
	}
	r.tree.gather()
}

func (r *run) readLeaves(in *wire.Reader) {
	if in.Count() != len(r.tree.leaves) {
		in.Fail("it has another tree")
	}
	nodes := wire.NewNodes(r.kernel)
	for _, v := range r.tree.leaves {
		v.load = float64(in.Uint())
		v.tally = in.Tally()
		v.begun = in.Bool()
		if v.begun {
			v.pending = nodes.Read(in, r.bound)
		}
	}
}

// countInNodes turns the worker's loads, which are in its own rounds, into a cluster's, which are in nodes.
func (r *run) countInNodes() {
	scale := max(1, r.bounds.expected()/max(r.tree.load(), 1))
	for _, v := range r.tree.leaves {
		v.load *= scale
		v.tally.Rounds = v.tally.Generated
	}
}
