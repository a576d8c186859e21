package wire

import (
	"fmt"
	"math"
	"time"

	"github.com/bpida/bpida/domains/model"
)

// Version 2 added the state of the bounds, between the finished iterations and the tree.
const (
	FirstSnapshotVersion, SnapshotVersion = 1, 2
	// MaxBound keeps every slack within a kernel's 32-bit lanes.
	MaxBound = 1 << 29
)

// Head is the start of a snapshot, which can be read without its kernel.
type Head struct {
	Version uint64
	// Identity is what a snapshot must share with the search that resumes it.
	Identity []byte
	Elapsed  time.Duration
	// Bound is that of the iteration in hand. No solution costs less than Lower.
	Bound, Lower int
	// Narrowing is set once a solution of the least cost has been met, and only its path is still sought.
	Narrowing bool
	Finished  []model.Iteration
}

// Head writes the start of a snapshot, in this release's version.
func (w *Writer) Head(h *Head) {
	w.Int(SnapshotVersion)
	w.Bytes(h.Identity)
	w.Uint(uint64(h.Elapsed))
	w.Int(h.Bound)
	w.Bool(h.Narrowing)
	w.Iterations(h.Finished)
	w.Int(h.Lower)
}

// Head reads the start of a snapshot of any version so far.
func (r *Reader) Head() (h Head) {
	h.Version = r.Uint()
	if h.Version < FirstSnapshotVersion || h.Version > SnapshotVersion {
		r.Fail(fmt.Sprintf("it has version %d, and this release reads up to version %d", h.Version, SnapshotVersion))
	}
	h.Identity = r.Bytes()
	h.Elapsed = r.Duration()
	h.Bound = r.Int(MaxBound)
	h.Narrowing = r.Bool()
	h.Finished = r.Iterations()
	h.Lower = h.Bound
	if h.Version > FirstSnapshotVersion {
		h.Lower = r.Int(h.Bound)
	}
	return h
}

// Duration reads nanoseconds.
func (r *Reader) Duration() time.Duration { return time.Duration(r.Uint() & math.MaxInt64) }

// Iterations writes their bounds and counts.
func (w *Writer) Iterations(iterations []model.Iteration) {
	w.Int(len(iterations))
	for _, iteration := range iterations {
		w.Int(iteration.Bound)
		w.Uint(iteration.Generated)
	}
}

// Iterations undoes [Writer.Iterations].
func (r *Reader) Iterations() (iterations []model.Iteration) {
	for range r.Count() {
		iterations = append(iterations, model.Iteration{Bound: r.Int(MaxBound), Generated: r.Uint()})
	}
	return iterations
}
