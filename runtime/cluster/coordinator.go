package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

const (
	// mostRoots bounds the coordinator's tree. Larger units come back as remainders.
	mostRoots = 1 << 16
	// leastLoad is the nodes that take about as long as a message does.
	leastLoad = 200_000
	// assumedRate serves until a worker has reported.
	assumedRate = 20e6
	tick        = 200 * time.Millisecond
)

// Backend runs searches on the cluster's workers. description is the TOML that the
// kernel was generated from, without its notation, which older workers do not read.
// Each worker chooses its own algorithm.
func (c *Cluster) Backend(description []byte) search.Backend { return opener{c, description} }

type opener struct {
	*Cluster
	description []byte
}

func (o opener) Open(_ context.Context, k *kernel.Kernel, _ backend.Algorithm) (backend.Backend, error) {
	told, err := puzzle{
		Description: string(o.description),
		Heuristic:   k.Heuristic.Name,
		Pruning:     tables.Pruning(k.Keeps),
		Digest:      wire.Digest(k),
		Slice:       2 * o.options.UnitTime,
		Patience:    o.patience(),
	}.encode()
	if err != nil {
		return nil, err
	}
	if most := o.server.MaxPayload(); int64(len(told)) > most {
		return nil, fmt.Errorf("the description packs to %d bytes, and the server's max_payload is %d", len(told), most)
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	rate := cmp.Or(o.rates[k.Fingerprint], assumedRate)
	return &session{link: newLink(o.Cluster, told), nodes: wire.NewNodes(k), rate: rate}, nil
}

// session is one board's search, as its coordinator sees it.
type session struct {
	*link
	nodes wire.Nodes
	// ledger is that of the job in hand. Its tasks run on while the job is paused.
	ledger *ledger
	// serial numbers jobs and tasks.
	serial uint64
	// rate is a worker's nodes a second, and largest the nodes of the largest job so far.
	rate, largest float64
}

// unitLoad is the nodes that a worker generates in a unit's time.
func (s *session) unitLoad() float64 { return s.rate * s.options.UnitTime.Seconds() }

// Shape asks for roots a few times smaller than a unit, and many for each worker.
func (s *session) Shape() backend.Shape {
	grain := max(leastLoad, min(s.unitLoad()/4, s.largest/float64(8*s.workers)))
	return backend.Shape{MinRoots: 2 * s.workers, Parts: mostRoots, Grain: uint64(grain)}
}

func (s *session) Report() backend.Report {
	if s.mostWorkers == 1 {
		return backend.Report{Name: "cluster", Detail: "1 worker"}
	}
	return backend.Report{Name: "cluster", Detail: fmt.Sprint(s.mostWorkers, " workers")}
}

func (s *session) Search(ctx context.Context, job *backend.Job) error {
	if job.Transpositions > 0 {
		return errors.New("a cluster has no transposition table")
	}
	if s.ledger == nil || s.ledger.job != job {
		s.dropJob()
		s.serial++
		s.ledger = newLedger(job, s.serial, s.mostNodes(s.nodes.Kernel))
	}
	err := s.drive(ctx)
	s.ledger.show()
	if errors.Is(err, backend.ErrLimit) {
		s.dropJob()
		return err
	}
	if lasting(err) {
		return fmt.Errorf("the NATS server refuses the search: %w", err)
	}
	if err != nil {
		return err
	}
	generated := 0.0
	for _, unit := range job.Units {
		generated += float64(unit.Generated)
	}
	s.largest = max(s.largest, generated)
	s.dropJob()
	return nil
}

// drive hands out tasks and takes in reports until the job is done or ctx ends.
func (s *session) drive(ctx context.Context) error {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	if err := s.connect(ctx); err != nil {
		return err
	}
	for !s.ledger.done() {
		if s.ledger.job.AtLimit() {
			return backend.ErrLimit
		}
		s.fillQueue()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case message := <-s.inbox:
			s.receive(message.Data())
			_ = message.Ack() // If it is lost, the report comes again and is ignored.
		case <-ticker.C:
			if err := s.review(ctx); lasting(err) {
				return err
			}
		}
	}
	return nil
}

// fillQueue keeps the queue short. Late units can then be cut small, so that workers finish together.
func (s *session) fillQueue() {
	l := s.ledger
	for len(l.waiting) > 0 && len(l.open) < 2*s.workers+2 {
		s.serial++
		share := l.waitingLoad / float64(3*s.workers)
		t := l.issue(s.serial, max(leastLoad, min(s.unitLoad(), share)))
		_ = s.server.Publish(s.name.subject(units), t.encode(s.nodes.Kernel)) // If it is lost, review sends it again.
	}
}

// receive enters a report in the ledger, and learns from it how fast workers are.
func (s *session) receive(data []byte) {
	s.heard = time.Now()
	s.mostWorkers = max(s.mostWorkers, 1)
	p, err := decodeReport(data, s.nodes, s.ledger.find)
	if err != nil {
		s.noteOnce("ignoring a worker's report: " + err.Error())
		return
	}
	if p == nil { // Its task is closed already.
		return
	}
	const mostPieces, longEnough = 16, 10 * time.Millisecond
	generated, _ := s.ledger.settle(p, min(s.workers+1, mostPieces))
	if generated > 0 && p.took > longEnough {
		measured := float64(generated) / p.took.Seconds()
		s.rate += (measured - s.rate) / 4
	}
}

// review asks the server how the queue stands, and makes up for what it has lost.
func (s *session) review(ctx context.Context) error {
	queue, err := s.inspect(ctx)
	switch {
	case err != nil:
		return err
	case queue.empty:
		for _, t := range s.ledger.open {
			if _, err := s.jetstream.Publish(ctx, s.name.subject(units), t.encode(s.nodes.Kernel)); err != nil {
				return err
			}
		}
	case queue.starving && len(s.ledger.waiting) == 0:
		s.give(order{Job: s.ledger.number})
	}
	return nil
}

// give sends an order to the workers. It may be lost: a worker that misses it stops at the end of its slice.
func (s *session) give(o order) {
	if data, err := json.Marshal(o); err == nil {
		_ = s.server.Publish(s.name.subject(orders), data)
	}
}

// dropJob has workers drop what is left of the job, and pass over its units in the queue.
func (s *session) dropJob() {
	if s.ledger != nil && len(s.ledger.open) > 0 {
		s.give(order{Job: s.ledger.number, Drop: true})
	}
	s.ledger = nil
}

func (s *session) Close() error {
	s.dropJob()
	s.close()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.rates[s.nodes.Fingerprint] = s.rate
	return nil
}
