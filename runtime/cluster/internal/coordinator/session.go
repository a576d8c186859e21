package coordinator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// mostRoots bounds the coordinator's tree. Larger units come back as remainders.
const mostRoots = 1 << 16

// session is one board's search, as its coordinator sees it.
type session struct {
	*link
	rank uint64
	// ledger is that of the job in hand. Its units run on while the job is paused.
	ledger *ledger
	// largest is the nodes of the largest job so far.
	largest float64
	// helpers has the workers that have reported on it. The link's mutex guards it.
	helpers map[string]bool
}

// Shape asks for roots a few times smaller than a unit, and many for each worker.
func (s *session) Shape() backend.Shape {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	crew := s.roster.crew()
	takers := max(crew.appetites, 1)
	least, most := s.unitLoads(crew)
	grain := max(least, min(most/4, s.largest/float64(8*takers)))
	return backend.Shape{MinRoots: 2 * takers, Parts: mostRoots, Grain: uint64(grain)}
}

func (s *session) Report() backend.Report {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.helpers) == 1 {
		return backend.Report{Name: "cluster", Detail: "1 worker"}
	}
	return backend.Report{Name: "cluster", Detail: fmt.Sprint(len(s.helpers), " workers")}
}

func (s *session) helpedBy(worker string) {
	if s.helpers == nil {
		s.helpers = map[string]bool{}
	}
	s.helpers[worker] = true
}

func (s *session) Search(ctx context.Context, job *backend.Job) error {
	if job.Transpositions > 0 {
		return errors.New("a cluster has no transposition table")
	}
	if s.ledger == nil || s.ledger.job != job {
		s.begin(newLedger(job, s.serial.Add(1)))
	}
	err := s.await(ctx, s.ledger.over)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.ledger.show()
	switch {
	case s.ledger.done():
		err = nil
	case job.AtLimit():
		err = backend.ErrLimit
	default:
		return err
	}
	var generated uint64
	for _, root := range job.Units {
		generated += root.Generated
	}
	s.largest = max(s.largest, float64(generated))
	s.dropJob()
	return err
}

func (s *session) begin(l *ledger) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.dropJob()
	s.ledger = l
	s.addJob(s)
}

// dropJob is for a caller that has the mutex.
func (s *session) dropJob() {
	if s.ledger != nil {
		s.removeJob(s)
		s.ledger = nil
	}
}

// await waits for a channel to close.
func (s *session) await(ctx context.Context, over <-chan struct{}) error {
	select {
	case <-over:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-s.usable.Done():
		return unavailable(s.usable)
	}
}

// awaitWorker waits until one is ready. If that is optional, it gives up once every worker has refused.
func (s *session) awaitWorker(ctx context.Context, optional bool) error {
	// By then every worker that is there has been heard.
	const rollCall = 2 * protocol.Pulse
	s.demand(+1)
	defer s.demand(-1)
	began := time.Now()
	for {
		s.mutex.Lock()
		crew := s.roster.crew()
		reason := s.roster.refusal()
		news := s.news
		s.mutex.Unlock()
		if crew.ready > 0 {
			return nil
		}
		if optional && crew.refused > 0 && crew.preparing == 0 && time.Since(began) > rollCall {
			return fmt.Errorf("every worker refuses it: %s", reason)
		}
		if err := s.await(ctx, news); err != nil {
			return err
		}
	}
}

func (s *session) Close() error {
	s.mutex.Lock()
	s.dropJob()
	s.mutex.Unlock()
	s.leave()
	return nil
}

// delegating is a session that is a [backend.Delegator].
type delegating struct{ *session }

func (s delegating) Delegate(ctx context.Context, asked *backend.Errand) (*backend.Delivery, error) {
	e := &errand{Errand: asked, session: s.session, over: make(chan struct{})}
	s.mutex.Lock()
	s.addErrand(e)
	s.mutex.Unlock()
	err := s.await(ctx, e.over)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if e.delivery == nil {
		s.withdraw(e)
		return nil, err
	}
	for _, iteration := range e.delivery.Iterations {
		s.largest = max(s.largest, float64(iteration.Generated))
	}
	return e.delivery, nil
}
