package search

import (
	"context"
	"errors"
	"fmt"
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

type saver struct {
	*Checkpoint
	// due is when the search next pauses, after so long a wait.
	due  time.Time
	wait time.Duration
	// saved is the nodes that the search had generated at its last snapshot.
	saved uint64
	// identity hashes the whole automaton, so it is worked out once, and only if needed.
	identity func() []byte
}

func (r *run) keep(c *Checkpoint) error {
	if c.Every <= 0 || c.Save == nil {
		return errors.New("a Checkpoint needs Save, and a positive Every")
	}
	identity := func() []byte { return r.identity(wire.Digest(r.kernel)) }
	r.saver = &saver{Checkpoint: c, identity: sync.OnceValue(identity)}
	if c.From != nil {
		if err := r.restore(c.From); err != nil {
			return fmt.Errorf("%w: %w", ErrSnapshot, err)
		}
		r.meter.inherit(r.generated())
	}
	r.saver.postpone(r.meter)
	return nil
}

// generated counts the nodes of all iterations so far.
func (r *run) generated() uint64 {
	if r.narrowing || r.delivered != nil {
		return generatedIn(r.finished)
	}
	return generatedIn(r.finished) + r.tree.total(r.bound).Generated
}

// save hands out a snapshot, if the search keeps checkpoints, or a handover if it is an errand.
func (r *run) save() {
	if r.handOver != nil {
		r.handOver(r.handover())
	}
	if r.saver == nil || r.delivered != nil {
		return
	}
	r.saver.Save(r.snapshot())
	r.saver.postpone(r.meter)
}

// saveIfFurther spares the snapshot of a search that has only waited, as many do in a cluster's queue.
func (r *run) saveIfFurther() {
	s := r.saver
	if r.meter.generated.Load() != s.saved {
		r.save()
		return
	}
	// A back end may need longer than that to get going.
	s.wait = min(2*s.wait, max(s.Every, time.Second))
	s.due = time.Now().Add(s.wait)
}

func (s *saver) postpone(m *meter) {
	s.saved = m.generated.Load()
	s.wait = s.Every
	s.due = time.Now().Add(s.wait)
}

// searchUntilDue runs a job, but pauses it when a snapshot is due.
func (r *run) searchUntilDue(ctx context.Context, job *backend.Job) (paused bool, err error) {
	if r.saver == nil {
		return false, r.hardware.Search(ctx, job)
	}
	untilDue, cancel := context.WithDeadline(ctx, r.saver.due)
	defer cancel()
	err = r.hardware.Search(untilDue, job)
	if err != nil && errors.Is(err, untilDue.Err()) {
		return ctx.Err() == nil, ctx.Err()
	}
	return false, err
}
