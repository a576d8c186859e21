package worker

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// helping is the units that a worker has taken at once.
type helping struct {
	messages []jetstream.Msg
	units    []*protocol.Unit
	received time.Time
}

// serve takes units until ctx ends. An error means that this worker cannot serve the stream.
func (m *membership) serve(ctx context.Context, queue jetstream.Consumer) error {
	for ctx.Err() == nil {
		h := m.take(ctx, queue)
		if h.units == nil {
			continue
		}
		if err := m.complete(ctx, &h); err != nil {
			for _, message := range h.messages {
				_ = message.Nak() // If it is lost, the unit goes to another when its time is up.
			}
			return err
		}
	}
	return nil
}

// take waits a little for a unit. A worker that is faster than that is sized for adds some more.
func (m *membership) take(ctx context.Context, queue jetstream.Consumer) (h helping) {
	waiting, cancel := context.WithTimeout(ctx, broker.AnswerTime)
	defer cancel()
	first, err := queue.Next(jetstream.FetchContext(waiting))
	if err != nil {
		if !errors.Is(err, nats.ErrTimeout) {
			// The server is away, is electing a leader, or has deleted the stream, which ends the membership.
			broker.Pause(ctx, broker.Tick)
		}
		return h
	}
	h.received = time.Now()
	m.add(&h, first)
	queued, err := first.Metadata()
	if err != nil || queued.NumPending == 0 || h.units == nil {
		return h
	}
	wanted := min(protocol.Appetite(m.kit.rate(), h.units[0].Pace), mostInHand(queue))
	if wanted == 1 {
		return h
	}
	if more, err := queue.FetchNoWait(wanted - 1); err == nil {
		for message := range more.Messages() {
			m.add(&h, message)
		}
	}
	return h
}

// mostInHand is how many units the server's limits let one worker take, and leave some to the others.
func mostInHand(queue jetstream.Consumer) int {
	const share = 16
	config := queue.CachedInfo().Config
	most := max(1, config.MaxAckPending/share)
	if config.MaxRequestBatch > 0 {
		return min(most, config.MaxRequestBatch)
	}
	return most
}

// add takes a damaged unit out of the stream. The coordinator then misses it, and sends it again.
func (m *membership) add(h *helping, message jetstream.Msg) {
	u, err := protocol.DecodeUnit(message.Data(), m.nodes)
	if err != nil {
		m.Remind("passing over a unit that cannot be read: " + err.Error())
		_ = message.Term() // If it is lost, the unit comes again.
		return
	}
	h.messages = append(h.messages, message)
	h.units = append(h.units, u)
}

// complete works on a helping for up to a slice, and reports.
func (m *membership) complete(ctx context.Context, h *helping) error {
	// A worker that is leaving still reports, if the server is there to take it.
	reporting, finished := context.WithCancel(context.WithoutCancel(ctx))
	defer finished()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(broker.AnswerTime, finished) })()
	go keepAlive(reporting, h.messages, m.puzzle.Patience/3)

	began := time.Now()
	reports, err := m.work(ctx, h)
	if err != nil {
		return err
	}
	took := time.Since(began)
	m.kit.measure(generatedIn(reports), took)
	var sending sync.WaitGroup
	for i, u := range h.units {
		sending.Go(func() {
			p := reports[u]
			p.Worker = m.id
			p.Rate = m.kit.rate()
			p.Took = took
			if m.send(reporting, u, &p) {
				// Nothing waits for the server to confirm this. If it is lost, the unit is done twice and counted once.
				_ = h.messages[i].Ack()
			}
		})
	}
	sending.Wait()
	return nil
}

// work searches the tasks of each job together, and each unit of whole boards by itself, all at the same time.
func (m *membership) work(ctx context.Context, h *helping) (map[*protocol.Unit]protocol.Report, error) {
	groups := m.groups(h.units)
	outcomes := make([][]protocol.Report, len(groups))
	// Writing the nodes that are left takes about as long as reading these did, so a stint has to be longer.
	const overReading = 4
	stint := overReading * time.Since(h.received)
	var working errgroup.Group
	for i, group := range groups {
		working.Go(func() (err error) {
			outcomes[i], err = m.workOn(ctx, group, stint)
			return err
		})
	}
	if err := working.Wait(); err != nil {
		return nil, err
	}
	reports := map[*protocol.Unit]protocol.Report{}
	for i, group := range groups {
		for place, u := range group {
			reports[u] = outcomes[i][place]
		}
	}
	return reports, nil
}

// groups leaves out the units that have been dropped.
func (m *membership) groups(units []*protocol.Unit) (groups [][]*protocol.Unit) {
	places := map[uint64]int{}
	for _, u := range units {
		at, begun := places[u.Job]
		switch {
		case !m.wanted(u.ID):
		case u.Errands != nil:
			groups = append(groups, []*protocol.Unit{u})
		case begun:
			groups[at] = append(groups[at], u)
		default:
			places[u.Job] = len(groups)
			groups = append(groups, []*protocol.Unit{u})
		}
	}
	return groups
}

func (m *membership) workOn(
	ctx context.Context, group []*protocol.Unit, stint time.Duration,
) ([]protocol.Report, error) {
	ctx, interrupt := context.WithCancel(ctx)
	defer interrupt()
	recallable := time.Now().Add(max(stint, protocol.LeastStint(m.puzzle.Slice)/2))
	defer m.hold(group, &grip{recallable, interrupt})()
	if group[0].Errands != nil {
		return []protocol.Report{m.runErrands(ctx, group[0])}, nil
	}
	return m.searchTasks(ctx, group, max(m.puzzle.Slice, stint))
}

func generatedIn(reports map[*protocol.Unit]protocol.Report) (generated uint64) {
	for _, p := range reports {
		for _, e := range p.Entries {
			generated += e.Generated
		}
		for _, d := range p.Deliveries {
			if d == nil {
				continue
			}
			for _, iteration := range d.Iterations {
				generated += iteration.Generated
			}
		}
	}
	return generated
}

func keepAlive(ctx context.Context, messages []jetstream.Msg, every time.Duration) {
	for broker.Pause(ctx, every) {
		for _, message := range messages {
			_ = message.InProgress() // If it is lost, the unit is done twice and counted once.
		}
	}
}

// send stores a report on the server, however long that takes. It reports whether the unit is done with.
func (m *membership) send(ctx context.Context, u *protocol.Unit, p *protocol.Report) bool {
	if !m.wanted(u.ID) {
		return true
	}
	defer m.setTrouble(nil)
	for _, page := range protocol.Paginate(u.ID, p.Encode(m.nodes.Kernel), m.MessageBytes(m.room)) {
		if !persist(ctx, func(ctx context.Context) error { return m.store(ctx, u, page) }) {
			return false
		}
	}
	return true
}

func (m *membership) store(ctx context.Context, u *protocol.Unit, page []byte) error {
	if !m.wanted(u.ID) {
		return nil
	}
	_, err := m.JetStream.Publish(ctx, m.name.Subject(broker.Results), page, jetstream.WithRetryAttempts(0))
	if err == nil || broker.Lasting(err) {
		m.setTrouble(err)
	}
	return err
}
