package cluster

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

// obedience lets a coordinator's orders end the task in hand.
type obedience struct {
	mutex     sync.Mutex
	dropped   uint64 // the latest job that is over
	job       uint64 // of the task in hand
	began     time.Time
	interrupt context.CancelFunc
}

func (b *obedience) obey(o order) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if o.Drop {
		b.dropped = max(b.dropped, o.Job)
	}
	over := b.job <= b.dropped
	// Handing back costs time too, so a task that has just begun goes on.
	handBack := b.job == o.Job && time.Since(b.began) > tick/2
	if b.interrupt != nil && (over || handBack) {
		b.interrupt()
	}
}

// wanted notes the task in hand, and reports whether its job is still on.
func (b *obedience) wanted(t *task, interrupt context.CancelFunc) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.job = t.job
	b.began = time.Now()
	b.interrupt = interrupt
	return t.job > b.dropped
}

// serve works on a unit for up to a slice, and reports. An error means that this worker cannot serve the search.
func (w *worker) serve(ctx context.Context, m *membership, message jetstream.Msg) error {
	received := time.Now()
	t, err := decodeTask(message.Data(), m.nodes)
	if err != nil {
		return fmt.Errorf("a unit cannot be read: %w", err)
	}
	// A worker that is leaving still reports.
	reporting, finished := context.WithCancel(context.WithoutCancel(ctx))
	defer finished()
	go keepAlive(reporting, message, m.puzzle.Patience/3)
	working, interrupt := context.WithCancel(ctx)
	defer interrupt()
	if stillWanted := m.wanted(t, interrupt); !stillWanted {
		acknowledge(reporting, message)
		return nil
	}
	began := time.Now()
	// Writing the nodes that are left takes about as long as reading these did, so a slice has to be longer.
	const overReading = 4
	entries, err := w.search(working, m.nodes.Kernel, t, max(m.puzzle.Slice, overReading*began.Sub(received)))
	if err != nil {
		return err
	}
	if stillWanted := m.wanted(t, nil); stillWanted {
		stored := w.report(reporting, m, report{task: t.id, took: time.Since(began)}, entries)
		if !stored {
			return nil // Without an acknowledgement, the unit is delivered again.
		}
	}
	acknowledge(reporting, message)
	return nil
}

func acknowledge(ctx context.Context, message jetstream.Msg) {
	_ = message.DoubleAck(ctx) // If it is lost, the unit is done twice and counted once.
}

func keepAlive(ctx context.Context, message jetstream.Msg, every time.Duration) {
	ticker := time.NewTicker(every)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			_ = message.InProgress() // If it is lost, the unit is done twice and counted once.
		case <-ctx.Done():
			return
		}
	}
}

// paginate cuts entries into pages of at most room nodes. An entry that is cut has its counts in its first part.
func paginate(entries []entry, room int) (pages [][]entry) {
	var page []entry
	used := 0
	for _, e := range entries {
		for {
			if used+listNodes >= room {
				pages = append(pages, page)
				page = nil
				used = 0
			}
			count := min(len(e.left), room-used-listNodes)
			page = append(page, entry{e.list, e.Tally, e.left[:count]})
			used += listNodes + count
			if count == len(e.left) {
				break
			}
			e = entry{list: e.list, left: e.left[count:]}
		}
	}
	return append(pages, page)
}

// report stores the entries on the server, in as many pages as they need.
func (w *worker) report(ctx context.Context, m *membership, p report, entries []entry) (stored bool) {
	pages := paginate(entries, w.mostNodes(m.nodes.Kernel))
	p.attempt = rand.Uint64()
	p.pages = len(pages)
	for number, page := range pages {
		p.page = number
		p.entries = page
		if _, err := w.jetstream.Publish(ctx, m.name.subject(results), p.encode(m.nodes.Kernel)); err != nil {
			if lasting(err) {
				w.note("the server refuses a report: " + err.Error())
			}
			return false
		}
	}
	return true
}

// search gives an entry for each of the task's lists, with what is left when the slice or ctx ends.
func (w *worker) search(
	ctx context.Context, k *kernel.Kernel, t *task, slice time.Duration,
) (entries []entry, err error) {
	hardware, err := w.Worker.Backend.Open(context.WithoutCancel(ctx), k, w.Algorithm)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, hardware.Close()) }()
	const nodesPerRound = 16
	rounds := uint64(t.load / nodesPerRound)
	wanted := rootsFor(hardware.Shape(), rounds)
	entries, count := spread(k, t, wanted)
	if t.first && slices.ContainsFunc(entries, func(e entry) bool { return e.Goals > 0 }) {
		return entries, nil
	}
	job := backend.Job{Bound: t.bound, First: t.first, Rounds: rounds, Progress: new(atomic.Uint64)}
	var lists []int // the entry that each of the job's units came from
	for i := range entries {
		for nodes := range slices.Chunk(entries[i].left, max(1, count/wanted)) {
			job.Units = append(job.Units, backend.Unit{Pending: nodes})
			lists = append(lists, i)
		}
		entries[i].left = nil
	}
	if len(job.Units) > 0 {
		if err := searchFor(ctx, hardware, &job, slice); err != nil {
			return nil, err
		}
	}
	for i, unit := range job.Units {
		e := &entries[lists[i]]
		e.Add(unit.Tally)
		e.left = append(e.left, unit.Pending...)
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
func spread(k *kernel.Kernel, t *task, wanted int) (entries []entry, count int) {
	for i, nodes := range t.lists {
		entries = append(entries, entry{list: i, left: nodes})
		count += len(nodes)
	}
	for count > 0 && count < wanted {
		count = 0
		for i := range entries {
			e := &entries[i]
			var children []backend.Node
			for _, n := range e.left {
				children = n.Expand(k, t.bound, &e.Tally, children)
			}
			e.left = children
			count += len(children)
		}
	}
	return entries, count
}
