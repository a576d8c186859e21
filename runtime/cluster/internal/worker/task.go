package worker

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// nodesPerRound turns a load into the rounds that hardware counts in, roughly.
const nodesPerRound = 16

// searchTasks works on some units of one job as one, and gives each a report, with what is left when the slice or
// ctx ends.
func (m *membership) searchTasks(
	ctx context.Context, units []*protocol.Unit, slice time.Duration,
) ([]protocol.Report, error) {
	joined := protocol.Task{Bound: units[0].Bound, First: units[0].First}
	for _, u := range units {
		joined.Load += u.Load
		joined.Lists = append(joined.Lists, u.Lists...)
	}
	entries, err := m.search(ctx, m.nodes.Kernel, &joined, slice)
	if err != nil {
		return nil, err
	}
	reports := make([]protocol.Report, len(units))
	for i, u := range units {
		reports[i].Entries, entries = entries[:len(u.Lists)], entries[len(u.Lists):]
	}
	return reports, nil
}

// search gives an entry for each of the task's lists.
func (w *worker) search(
	ctx context.Context, k *kernel.Kernel, t *protocol.Task, slice time.Duration,
) (entries []protocol.Entry, err error) {
	hardware, err := w.Backend.Open(context.WithoutCancel(ctx), k, w.Algorithm)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, hardware.Close()) }()
	rounds := uint64(t.Load / nodesPerRound)
	wanted := rootsFor(hardware.Shape(), rounds)
	entries, count := spread(k, t, wanted)
	if t.First && slices.ContainsFunc(entries, func(e protocol.Entry) bool { return e.Goals > 0 }) {
		return entries, nil
	}
	job := backend.Job{Bound: t.Bound, First: t.First, Rounds: rounds, Progress: new(atomic.Uint64)}
	var lists []int // the entry that each of the job's units came from
	for i := range entries {
		for nodes := range slices.Chunk(entries[i].Left, max(1, count/wanted)) {
			job.Units = append(job.Units, backend.Unit{Pending: nodes})
			lists = append(lists, i)
		}
		entries[i].Left = nil
	}
	if len(job.Units) > 0 {
		if err := searchFor(ctx, hardware, &job, slice); err != nil {
			return nil, err
		}
	}
	for i, unit := range job.Units {
		e := &entries[lists[i]]
		e.Add(unit.Tally)
		e.Left = append(e.Left, unit.Pending...)
	}
	return entries, nil
}

// searchFor works on a job for a slice, and for longer if that gets nothing done: the unit would only come back.
func searchFor(ctx context.Context, hardware backend.Backend, job *backend.Job, slice time.Duration) error {
	for ; ; slice *= 2 {
		during, cancel := context.WithTimeout(ctx, slice)
		err := hardware.Search(during, job)
		interrupted := err != nil && errors.Is(err, during.Err())
		cancel()
		if !interrupted {
			return err
		}
		if leaving := ctx.Err() != nil; leaving || job.Progress.Load() > 0 {
			return nil //nolint:nilerr // the job has what is left, which is handed back
		}
	}
}

// rootsFor is how many roots keep hardware of this shape busy for so many rounds.
func rootsFor(shape backend.Shape, rounds uint64) int {
	grains := rounds / max(shape.Grain, 1)
	most := uint64(shape.Parts / 4)
	return max(shape.MinRoots, int(min(grains, most)))
}

// spread expands a task's nodes, a level at a time, until there are enough for the hardware.
func spread(k *kernel.Kernel, t *protocol.Task, wanted int) (entries []protocol.Entry, count int) {
	for _, nodes := range t.Lists {
		entries = append(entries, protocol.Entry{Left: nodes})
		count += len(nodes)
	}
	for count > 0 && count < wanted {
		count = 0
		for i := range entries {
			e := &entries[i]
			var children []backend.Node
			for _, n := range e.Left {
				children = n.Expand(k, t.Bound, &e.Tally, children)
			}
			e.Left = children
			count += len(children)
		}
	}
	return entries, count
}
