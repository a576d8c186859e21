package search

import (
	"bytes"
	"errors"
	"slices"

	"github.com/bpida/bpida/runtime/internal/wire"
)

// The states of a vertex in a snapshot.
const (
	vertexExpanded = iota
	vertexUntouched
	vertexBegun
)

// identity is what a snapshot must share with the search that resumes it.
func (r *run) identity(digest []byte) []byte {
	var w wire.Writer
	w.Bytes(digest)
	w.Bytes(r.tree.top.Cells)
	w.Bool(!r.all)
	return w
}

func (r *run) snapshot() []byte {
	var w wire.Writer
	r.writeHead(&w, r.saver.identity())
	r.writeTree(&w, r.tree.top)
	return w.Sealed()
}

// writeHead writes all of a search but its tree.
func (r *run) writeHead(w *wire.Writer, identity []byte) {
	w.Head(&wire.Head{
		Identity:  identity,
		Elapsed:   r.meter.elapsed(),
		Bound:     r.bound,
		Lower:     r.bounds.lower,
		Narrowing: r.narrowing,
		Finished:  r.finished,
	})
	r.writeBounds(w)
}

// readHead undoes writeHead, and gives the identity.
func (r *run) readHead(in *wire.Reader) (identity []byte) {
	head := in.Head()
	r.meter.restart(head.Elapsed, 0)
	r.bound = head.Bound
	r.narrowing = head.Narrowing
	r.finished = head.Finished
	r.bounds.raise(head.Lower)
	if head.Version == wire.FirstSnapshotVersion {
		r.bounds.barren = slices.Clone(r.finished)
	} else {
		r.readBounds(in)
	}
	return head.Identity
}

func (r *run) restore(snapshot []byte) error {
	in := wire.Unseal(snapshot)
	identity := r.readHead(in)
	sameTree := bytes.Equal(identity, r.saver.identity())
	if identity != nil && !sameTree && !bytes.Equal(identity, r.identity(wire.RoundedDigest(r.kernel))) {
		return errors.New("it is of another board, heuristic or kind of pruning")
	}
	if !sameTree {
		// Its tables were rounded to bytes. Exact ones give another tree, so only what is proven carries over.
		r.restartIteration()
		return in.Err
	}
	r.useMirrors()
	r.readTree(in, wire.NewNodes(r.kernel), r.tree.top)
	r.tree.gather()
	if r.bound < r.bounds.lower {
		// No solution can have that cost.
		r.restartIteration()
	}
	return in.End()
}

func (r *run) restartIteration() {
	r.bound = r.bounds.lower
	r.narrowing = false
	r.tree.forget()
}

func (r *run) writeBounds(w *wire.Writer) {
	b := &r.bounds
	w.Iterations(b.barren)
	w.Int(b.leap)
	w.Int(b.ceiling)
	w.Uint(b.ceilingBudget)
	w.Int(b.descents)
	w.Bool(b.best != nil)
	if b.best == nil {
		return
	}
	w.Int(len(b.best.backward))
	for _, phase := range b.best.backward {
		w.Int(r.kernel.Automaton.Phases[phase].Operator)
	}
}

func (r *run) readBounds(in *wire.Reader) {
	b := &r.bounds
	b.barren = in.Iterations()
	b.leap = in.Int(maxBound)
	b.ceiling = in.Int(maxBound)
	b.ceilingBudget = in.Uint()
	b.descents = in.Int(maxBound)
	if !in.Bool() {
		return
	}
	var backward []int
	for range in.Count() {
		operator := in.Int(len(r.kernel.Puzzle.Operators) - 1)
		backward = append(backward, r.kernel.Automaton.First[operator])
	}
	cost, err := r.replay(r.name(r.kernel, backward))
	if err != nil {
		in.Fail("its best solution is none")
	}
	b.best = &solution{backward, cost}
}

// writeTree goes from the top down. Without merging, a vertex's children follow from it.
func (r *run) writeTree(w *wire.Writer, v *vertex) {
	switch {
	case v.expanded:
		w.Int(vertexExpanded)
		for _, child := range v.children {
			r.writeTree(w, child)
		}
	case v.begun:
		w.Int(vertexBegun)
		w.Uint(uint64(v.load))
		w.Tally(v.tally)
		w.Nodes(r.kernel, v.pending)
	default:
		w.Int(vertexUntouched)
		w.Uint(uint64(v.load))
	}
}

func (r *run) readTree(in *wire.Reader, nodes wire.Nodes, v *vertex) {
	state := in.Int(vertexBegun)
	if in.Err != nil {
		return
	}
	// Narrowing marks every leaf as begun, to have done with it.
	searched := state == vertexExpanded || state == vertexBegun && !r.narrowing
	if searched && v.F() > r.bound {
		in.Fail("a node past the bound was searched")
		return
	}
	// A search that knew no mirrors may have gone below the image of a move, and met its goal there.
	v.dominated = v.dominated && state == vertexUntouched
	if state == vertexExpanded {
		r.tree.expand(v, r.bound)
		for _, child := range v.children {
			r.readTree(in, nodes, child)
		}
		return
	}
	v.load = float64(in.Uint())
	v.begun = state == vertexBegun
	if v.begun {
		v.tally = in.Tally()
		v.pending = nodes.Read(in, r.bound)
	}
}
