package protocol

import (
	"math"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
)

// Unit is what a worker takes from the queue: a task, or some whole boards.
type Unit struct {
	ID uint64
	// Pace is the nodes a second of the worker that it is sized for, or 0. A faster one takes several at once.
	Pace float64
	Task
	Errands []*backend.Errand
	// Limit is how long a worker keeps at the errands.
	Limit time.Duration
}

// Task is part of an iteration: some lists of nodes, each from below one root.
type Task struct {
	Job   uint64
	Bound int
	First bool
	// Load is the nodes that it is expected to generate.
	Load  float64
	Lists [][]backend.Node
}

// ListNodes is the room, counted in nodes, that a list takes besides its nodes. An errand takes no more.
const ListNodes = 4

// Nodes is the room that a unit takes, counted in nodes.
func (u *Unit) Nodes() int {
	count := ListNodes * (1 + len(u.Lists) + len(u.Errands))
	for _, list := range u.Lists {
		count += len(list)
	}
	return count
}

// Encode is for the kernel that the nodes are of.
func (u *Unit) Encode(k *kernel.Kernel) []byte {
	var w wire.Writer
	w.Uint(u.ID)
	w.Uint(uint64(u.Pace))
	w.Uint(u.Job)
	w.Int(u.Bound)
	w.Bool(u.First)
	w.Uint(uint64(u.Load))
	w.Int(len(u.Lists))
	for _, nodes := range u.Lists {
		w.Nodes(k, nodes)
	}
	w.Uint(uint64(u.Limit))
	w.Int(len(u.Errands))
	for _, e := range u.Errands {
		w.Bytes(e.Start)
		w.Bool(e.ParentPruning)
		w.Bool(e.KnownSolvable)
		w.Bool(e.Unmerged)
		w.Bool(e.All)
		w.Uint(e.Most)
	}
	return w.Sealed()
}

// DecodeUnit lets through only what a coordinator could have sent.
func DecodeUnit(data []byte, nodes wire.Nodes) (*Unit, error) {
	r := wire.Unseal(data)
	u := new(Unit)
	u.ID = r.Uint()
	u.Pace = float64(r.Uint())
	u.Job = r.Uint()
	u.Bound = r.Int(math.MaxInt32 / 4)
	u.First = r.Bool()
	u.Load = float64(r.Uint())
	for range r.Count() {
		u.Lists = append(u.Lists, nodes.Read(r, u.Bound))
	}
	u.Limit = r.Duration()
	for range r.Count() {
		e := new(backend.Errand)
		e.Start = nodes.State(r)
		e.ParentPruning = r.Bool()
		e.KnownSolvable = r.Bool()
		e.Unmerged = r.Bool()
		e.All = r.Bool()
		e.Most = r.Uint()
		u.Errands = append(u.Errands, e)
	}
	return u, r.End()
}
