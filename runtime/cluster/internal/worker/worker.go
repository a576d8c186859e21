// Package worker takes units from the streams on a server, searches them, and reports.
//
// A worker has a membership of each stream, and a shelf with the kernels and tables that those need.
package worker

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// forsakenAfter is how long a coordinator may be silent before its workers leave its streams.
const forsakenAfter = 20 * time.Second

// Options has the fields of cluster.Worker, which explains them.
type Options struct {
	Kernel    func(ctx context.Context, description []byte, heuristic string) (*kernel.Kernel, error)
	Backend   search.Backend
	Algorithm search.Algorithm
	Tables    tables.Options
	IdleExit  time.Duration
}

// Run serves every stream on the server until ctx ends, or the server is of no more use.
func Run(ctx context.Context, c *broker.Connection, options Options) error {
	w := newWorker(c, options)
	news := make(chan *nats.Msg, 1024)
	for _, subject := range []string{broker.NewSearch, broker.Coordinators} {
		watching, err := c.Server.ChanSubscribe(subject, news)
		if err != nil {
			return cmp.Or(context.Cause(c.Alive), err)
		}
		defer watching.Unsubscribe() //nolint:errcheck // it fails only on a connection that is closed
	}
	ctx, stop := context.WithCancel(ctx)
	defer w.end(stop)
	w.running.Go(func() {
		for broker.Pause(ctx, broker.AbandonedAfter/6) {
			w.Sweep(ctx)
		}
	})
	c.Note("serving the searches at " + c.Address())
	return w.run(ctx, news)
}

type worker struct {
	*broker.Connection
	Options
	id    string
	shelf *shelf
	// places has one for each whole board that is being solved.
	places  chan struct{}
	running sync.WaitGroup

	// The rest belongs to run.
	joined map[broker.Name]*membership
	// heard is when each run's coordinator last spoke, and needed when one did that this worker may serve.
	heard  map[string]time.Time
	needed time.Time
}

func newWorker(c *broker.Connection, options Options) *worker {
	if options.Backend == nil {
		options.Backend = search.CPU(0, "")
	}
	options.Algorithm = cmp.Or(options.Algorithm, search.BlockParallel)
	options.Tables.Memory = cmp.Or(options.Tables.Memory, tables.DefaultMemory())
	w := &worker{Connection: c, Options: options, id: broker.RandomName(), needed: time.Now()}
	w.shelf = &shelf{worker: w, building: make(chan struct{}, 1), kits: map[string]*kit{}}
	w.places = make(chan struct{}, w.boardsAtOnce())
	w.joined = map[broker.Name]*membership{}
	w.heard = map[string]time.Time{}
	return w
}

// boardsAtOnce keeps the hardware busy with small searches. A GPU runs many in the same launches.
func (w *worker) boardsAtOnce() int {
	const forGPUs = 128
	if pool, onCPU := w.Backend.(interface{ Threads() int }); onCPU {
		return pool.Threads()
	}
	return max(forGPUs, w.threads())
}

// threads is a nominal figure for the hardware's speed.
func (w *worker) threads() int {
	const perGPU = 32
	if gpus, onGPUs := w.Backend.(interface{ Devices() []string }); onGPUs {
		return perGPU * len(gpus.Devices())
	}
	return anytime.Threads(w.Backend, w.Tables.Threads)
}

// run looks for streams once a second, and whenever there is news of one.
func (w *worker) run(ctx context.Context, news <-chan *nats.Msg) error {
	pulses := time.NewTicker(protocol.Pulse)
	defer pulses.Stop()
	w.refresh(ctx)
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-w.Alive.Done():
			return context.Cause(w.Alive)
		case message := <-news:
			w.hear(ctx, message)
		case <-pulses.C:
			for len(news) > 0 {
				w.hear(ctx, <-news)
			}
			// A coordinator speaks only once a pulse, so a shorter silence says nothing.
			if w.IdleExit > 0 && time.Since(w.needed) >= max(w.IdleExit, 2*protocol.Pulse) {
				w.Note(fmt.Sprintf("leaving, as there has been nothing to serve for %v", w.IdleExit))
				return nil
			}
			w.refresh(ctx)
			w.shelf.clear(time.Now())
		}
	}
}

func (w *worker) hear(ctx context.Context, message *nats.Msg) {
	if message.Subject == broker.NewSearch {
		w.refresh(ctx)
		return
	}
	run := string(message.Data)
	w.heard[run] = time.Now()
	if !w.refuses(run) {
		w.needed = time.Now()
	}
}

// refuses reports whether a run has streams, and the worker has refused them all.
func (w *worker) refuses(run string) (refuses bool) {
	for n, m := range w.joined {
		if n.Run() != run {
			continue
		}
		if !m.hasRefused() {
			return false
		}
		refuses = true
	}
	return refuses
}

// refresh joins the streams that are new, and leaves those that are gone, or whose coordinator is.
func (w *worker) refresh(ctx context.Context) {
	names, listed := w.list(ctx)
	if !listed {
		// Coordinators may not be heard either.
		for run := range w.heard {
			w.heard[run] = time.Now()
		}
		return
	}
	names = w.attended(names)
	for n, m := range w.joined {
		if !slices.Contains(names, n) {
			m.end()
			delete(w.joined, n)
		}
	}
	for _, n := range names {
		if w.joined[n] == nil {
			w.join(ctx, n)
		}
	}
}

func (w *worker) list(ctx context.Context) (names []broker.Name, listed bool) {
	if !w.Server.IsConnected() {
		w.Remind(w.LostServer())
		return nil, false
	}
	names, err := w.Searches(ctx)
	if err != nil && ctx.Err() == nil && w.Server.IsConnected() {
		w.Remind(w.WaitingForJetStream(err))
	}
	return names, err == nil
}

// attended leaves out the streams whose coordinator has fallen silent. One that is new is trusted to have one.
func (w *worker) attended(names []broker.Name) []broker.Name {
	heard := map[string]time.Time{}
	for _, n := range names {
		heard[n.Run()] = cmp.Or(w.heard[n.Run()], time.Now())
	}
	w.heard = heard
	return slices.DeleteFunc(names, func(n broker.Name) bool { return time.Since(heard[n.Run()]) > forsakenAfter })
}

func (w *worker) join(ctx context.Context, n broker.Name) {
	ctx, end := context.WithCancel(ctx)
	host, _ := os.Hostname()
	m := &membership{worker: w, name: n, end: end}
	m.status = protocol.Status{Worker: w.id, Host: host, Threads: w.threads(), Memory: w.Tables.Memory}
	w.joined[n] = m
	// A run may be over between two of its coordinator's pulses.
	w.needed = time.Now()
	w.running.Go(func() { m.attend(ctx) })
}

// end waits for the last reports, and for the server to have their acknowledgements.
func (w *worker) end(stop func()) {
	stop()
	w.running.Wait()
	w.shelf.close()
	if w.Server.IsConnected() {
		_ = w.Server.FlushTimeout(protocol.Pulse) // If they are lost, some units are done twice and counted once.
	}
}
