package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/wire"
)

// ErrSnapshot is wrapped by the error for a snapshot that is damaged, or is of another search.
var ErrSnapshot = errors.New("the snapshot cannot be resumed")

// Checkpoint has a search hand out snapshots of itself, and start from one. A
// snapshot serves any back end, algorithm and number of threads.
//
// Such a search merges no roots, as that would make its counts depend on those.
type Checkpoint struct {
	// From is a snapshot to resume, or nil.
	From []byte
	// Every is the time between snapshots.
	Every time.Duration
	// Save is given each, and a last one if the context ends. The search waits for it.
	Save func(snapshot []byte)
}

const snapshotVersion = 1

type saver struct {
	*Checkpoint
	due time.Time
	// identity hashes the whole automaton, so it is worked out once, and only if needed.
	identity func() []byte
}

func (r *run) keep(c *Checkpoint) error {
	if c.Every <= 0 || c.Save == nil {
		return errors.New("a Checkpoint needs Save, and a positive Every")
	}
	r.saver = &saver{Checkpoint: c, identity: sync.OnceValue(r.identity)}
	if c.From != nil {
		if err := r.restore(c.From); err != nil {
			return fmt.Errorf("%w: %w", ErrSnapshot, err)
		}
	}
	r.saver.due = time.Now().Add(c.Every)
	return nil
}

// searchUntilDue runs a job, but pauses it when a snapshot is due.
func (r *run) searchUntilDue(ctx context.Context, job *backend.Job) (paused bool, err error) {
	if r.saver == nil {
		return false, r.hardware.Search(ctx, job)
	}
	untilDue, cancel := context.WithDeadline(ctx, r.saver.due)
	defer cancel()
	if err = r.hardware.Search(untilDue, job); err != nil && errors.Is(err, untilDue.Err()) {
		return ctx.Err() == nil, ctx.Err()
	}
	return false, err
}

// The states of a vertex in a snapshot.
const (
	vertexExpanded = iota
	vertexUntouched
	vertexBegun
)

// identity is what a snapshot must share with the search that resumes it.
func (r *run) identity() []byte {
	var w wire.Writer
	w.Bytes(wire.Digest(r.kernel))
	w.Bytes(r.tree.top.Cells)
	w.Bool(r.first)
	return w
}

// save writes the tree from the top down. Without merging, a vertex's children follow from it.
func (r *run) save() {
	var w wire.Writer
	w.Int(snapshotVersion)
	w.Bytes(r.saver.identity())
	w.Uint(uint64(r.meter.elapsed()))
	w.Int(r.bound)
	w.Bool(r.narrowing)
	w.Int(len(r.finished))
	for _, iteration := range r.finished {
		w.Int(iteration.Bound)
		w.Uint(iteration.Generated)
	}
	var write func(*vertex)
	write = func(v *vertex) {
		switch {
		case v.expanded:
			w.Int(vertexExpanded)
			for _, child := range v.children {
				write(child)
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
	write(r.tree.top)
	r.saver.Save(w.Sealed())
	r.saver.due = time.Now().Add(r.saver.Every)
}

func (r *run) restore(snapshot []byte) error {
	in := wire.Unseal(snapshot)
	if version := in.Uint(); in.Err == nil && version != snapshotVersion {
		return fmt.Errorf("it has version %d, and this release reads version %d", version, snapshotVersion)
	}
	if identity := in.Bytes(); in.Err == nil && string(identity) != string(r.saver.identity()) {
		return errors.New("it is of another board, heuristic or kind of pruning")
	}
	r.meter.earlier, r.bound, r.narrowing = time.Duration(in.Uint()&math.MaxInt64), in.Int(maxBound), in.Bool()
	for range in.Count() {
		r.finished = append(r.finished, Iteration{Bound: in.Int(maxBound), Generated: in.Uint()})
	}
	nodes := wire.NewNodes(r.kernel)
	var read func(*vertex)
	read = func(v *vertex) {
		state := in.Int(vertexBegun)
		switch {
		case in.Err != nil:
		case state != vertexUntouched && v.F() > r.bound && (state == vertexExpanded || !r.narrowing):
			in.Fail("a node past the bound was searched")
		case state == vertexExpanded:
			r.tree.expand(v)
			for _, child := range v.children {
				read(child)
			}
		default:
			if v.load, v.begun = float64(in.Uint()), state == vertexBegun; v.begun {
				v.tally, v.pending = in.Tally(), nodes.Read(in, r.bound)
			}
		}
	}
	read(r.tree.top)
	r.tree.gather()
	if r.meter.inherited = generatedIn(r.finished); !r.narrowing {
		r.meter.inherited += r.tree.total(r.bound).Generated
	}
	r.meter.generated.Store(r.meter.inherited)
	return in.End()
}
