// Package coordinator is the back end whose hardware is a cluster's workers.
//
// Each search is a session. The sessions with one kernel share a link, which makes units of their work and takes in the
// reports. A keeper looks after the link's stream on the server.
package coordinator

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/tables"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// Coordinator has a link for each kernel in use. It is safe for concurrent use.
type Coordinator struct {
	*broker.Connection
	run      string
	unitTime time.Duration
	progress func([]protocol.Status)
	// working ends with the connection, or at Close. That waits for the goroutines that are running.
	working    context.Context
	stop       context.CancelCauseFunc
	running    sync.WaitGroup
	announcing sync.Once
	opened     atomic.Uint64

	mutex sync.Mutex
	// links go by what workers are told of their searches.
	links map[string]*link
}

// New does nothing on the server until it has been asked for a back end. From then on, progress is told of
// the workers at every pulse.
func New(server *broker.Connection, run string, unitTime time.Duration, progress func([]protocol.Status)) *Coordinator {
	c := &Coordinator{Connection: server, run: run, unitTime: unitTime, progress: progress, links: map[string]*link{}}
	c.working, c.stop = context.WithCancelCause(server.Alive)
	return c
}

// Backend is for the kernels of one description.
func (c *Coordinator) Backend(description []byte) backend.Remote {
	c.announcing.Do(func() { c.running.Go(c.announce) })
	return &opener{Coordinator: c, description: description, told: map[*kernel.Kernel][]byte{}}
}

// announce tells the workers that this run goes on, also while it has no stream, and the user of the workers.
func (c *Coordinator) announce() {
	for {
		_ = c.Server.Publish(broker.Coordinators, []byte(c.run)) // If it is lost, there is the next.
		if !broker.Pause(c.working, protocol.Pulse) {
			return
		}
		present, _ := c.everyone()
		c.progress(present)
	}
}

// Close removes the streams.
func (c *Coordinator) Close() {
	c.mutex.Lock()
	c.stop(errors.New("the connection was closed"))
	c.mutex.Unlock()
	c.running.Wait()
}

// opener is a [backend.Remote].
type opener struct {
	*Coordinator
	description []byte
	// told has what workers are told of each kernel. The coordinator's mutex guards it.
	told map[*kernel.Kernel][]byte
}

// opening makes a function a [backend.Opener].
type opening func(context.Context, *kernel.Kernel) (backend.Backend, error)

func (open opening) Open(ctx context.Context, k *kernel.Kernel, _ backend.Algorithm) (backend.Backend, error) {
	return open(ctx, k)
}

// Open has searches served in the order in which they come.
func (o *opener) Open(ctx context.Context, k *kernel.Kernel, a backend.Algorithm) (backend.Backend, error) {
	return o.Queued(o.opened.Add(1), false).Open(ctx, k, a)
}

func (o *opener) Queued(rank uint64, divided bool) backend.Opener {
	return opening(func(_ context.Context, k *kernel.Kernel) (backend.Backend, error) {
		s, err := o.open(k)
		if err != nil {
			return nil, err
		}
		s.rank = rank
		if divided {
			return s, nil
		}
		return delegating{s}, nil
	})
}

func (o *opener) Awaiting(optional bool) backend.Opener {
	return opening(func(ctx context.Context, k *kernel.Kernel) (backend.Backend, error) {
		s, err := o.open(k)
		if err != nil {
			return nil, err
		}
		if err := s.awaitWorker(ctx, optional); err != nil {
			s.leave()
			return nil, err
		}
		return s, nil
	})
}

func (o *opener) Workforce() backend.Workforce { return o.workforce() }

// open joins the link of a kernel, or makes one.
func (o *opener) open(k *kernel.Kernel) (*session, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.working.Err() != nil {
		return nil, unavailable(o.working)
	}
	told, err := o.puzzleOf(k)
	if err != nil {
		return nil, err
	}
	l := o.links[string(told)]
	if l == nil || !l.enter() {
		l = newLink(o.Coordinator, k, told)
		l.enter()
		o.links[string(told)] = l
		o.running.Go(l.keep)
	}
	return &session{link: l}, nil
}

func (o *opener) puzzleOf(k *kernel.Kernel) ([]byte, error) {
	if told := o.told[k]; told != nil {
		return told, nil
	}
	told, err := protocol.Puzzle{
		Description: string(o.description),
		Heuristic:   k.Heuristic.Name,
		Pruning:     tables.Pruning(k.Keeps),
		Digest:      wire.Digest(k),
		Slice:       o.slice(),
		Patience:    o.patience(),
	}.Encode()
	if err != nil {
		return nil, err
	}
	if most := o.Server.MaxPayload(); int64(len(told)) > most {
		return nil, fmt.Errorf("the description packs to %d bytes, and the server's max_payload is %d", len(told), most)
	}
	// A program may make a solver for each board, and each has a kernel of its own.
	const mostKernels = 64
	if len(o.told) >= mostKernels {
		clear(o.told)
	}
	o.told[k] = told
	return told, nil
}

// slice is how long a worker keeps at a unit.
func (c *Coordinator) slice() time.Duration { return 2 * c.unitTime }

// patience is how long the server waits for an acknowledgement before it delivers again.
func (c *Coordinator) patience() time.Duration { return max(5*c.unitTime, 500*time.Millisecond) }

func (c *Coordinator) allLinks() []*link {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return slices.Collect(maps.Values(c.links))
}

// unavailable is the error of the searches that depend on a context that has ended.
func unavailable(ended context.Context) error {
	return fmt.Errorf("%w: %w", backend.ErrUnavailable, context.Cause(ended))
}
