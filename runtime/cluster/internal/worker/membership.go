package worker

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/runtime/internal/wire"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// membership is a worker's part in the searches of one stream. It has a goroutine of its own, so that building tables
// for one stream, or waiting for its server, holds up no other.
type membership struct {
	*worker
	name broker.Name
	// end ends its goroutine.
	end context.CancelFunc
	// room is the stream's.
	room   int64
	puzzle protocol.Puzzle
	nodes  wire.Nodes
	obedience

	// standing guards what the worker says of itself. Only the membership's goroutine sets kit.
	standing sync.Mutex
	status   protocol.Status
	kit      *kit
}

// attend serves the stream until ctx ends, or says why it cannot.
func (m *membership) attend(ctx context.Context) {
	var stream jetstream.Stream
	found := persist(ctx, func(ctx context.Context) (err error) {
		stream, err = m.JetStream.Stream(ctx, m.name.Stream())
		return err
	})
	if !found || !m.speaks(stream.CachedInfo().Config.Metadata[broker.VersionKey]) {
		return
	}
	var telling sync.WaitGroup
	telling.Go(func() { m.keepTelling(ctx) })
	defer m.enter(protocol.Gone, "")
	defer telling.Wait()
	if err := m.join(ctx, stream); err != nil && ctx.Err() == nil {
		m.Note(fmt.Sprintf("cannot serve the search %s: %v", m.name, err))
		m.enter(protocol.Refused, err.Error())
	}
}

// persist asks the server until that works, and reports whether it did before ctx ended.
// A stream that is being made lacks its parts for a moment.
func persist(ctx context.Context, ask func(context.Context) error) bool {
	for wait := broker.Tick / 20; ; wait = min(2*wait, protocol.Pulse) {
		asking, cancel := context.WithTimeout(ctx, broker.AnswerTime)
		err := ask(asking)
		cancel()
		if err == nil || !broker.Pause(ctx, wait) {
			return err == nil
		}
	}
}

// speaks reports whether the worker has a coordinator's version of the protocol. If not, it tells both ends.
func (m *membership) speaks(version string) bool {
	if version == strconv.Itoa(protocol.Version) {
		return true
	}
	m.standing.Lock()
	m.status.State = protocol.Refused
	m.standing.Unlock()
	if version == "" { // The stream is not bpida's.
		return false
	}
	const mismatch = "the coordinator speaks version %.10s of the protocol, and the worker version %d"
	reason := fmt.Sprintf(mismatch, version, protocol.Version) + "; upgrade the older of the two"
	m.Note(fmt.Sprintf("cannot serve the search %s: %s", m.name, reason))
	// If it is lost, the worker's own note remains.
	_ = m.Server.Publish(m.name.Subject(broker.Refusals), []byte(m.status.Host+": "+reason))
	return false
}

// join gets the stream's kernel ready, and serves its units.
func (m *membership) join(ctx context.Context, stream jetstream.Stream) error {
	m.room = stream.CachedInfo().Config.MaxBytes
	var told *jetstream.RawStreamMsg
	var queue jetstream.Consumer
	found := persist(ctx, func(ctx context.Context) (err error) {
		told, err = stream.GetLastMsgForSubject(ctx, m.name.Subject(broker.Puzzles))
		if err == nil {
			queue, err = stream.Consumer(ctx, broker.WorkConsumer)
		}
		return err
	})
	if !found {
		return nil
	}
	var err error
	m.puzzle, err = protocol.DecodePuzzle(told.Data)
	if err != nil {
		return fmt.Errorf("the puzzle cannot be read: %w", err)
	}
	listening, err := m.Server.Subscribe(m.name.Subject(broker.Orders), m.hearOrder)
	if err != nil {
		return err
	}
	defer listening.Unsubscribe() //nolint:errcheck // it fails only on a connection that is closed
	k, release := m.shelf.borrow(&m.puzzle)
	defer release()
	if err := k.await(ctx); err != nil {
		return err
	}
	m.nodes = wire.NewNodes(k.kernel)
	m.standing.Lock()
	m.kit = k
	m.standing.Unlock()
	m.enter(protocol.Ready, "")
	return m.serve(ctx, queue)
}

func (m *membership) hearOrder(message *nats.Msg) {
	var o protocol.Order
	if json.Unmarshal(message.Data, &o) == nil {
		m.obey(o)
	}
}

func (m *membership) keepTelling(ctx context.Context) {
	m.tellStatus()
	for broker.Pause(ctx, protocol.Pulse) {
		m.tellStatus()
	}
}

func (m *membership) tellStatus() {
	m.standing.Lock()
	defer m.standing.Unlock()
	if m.kit != nil {
		m.status.Rate = m.kit.rate()
	}
	broker.Tell(m.Connection, m.name.Subject(broker.Statuses), m.status)
}

func (m *membership) enter(s protocol.State, reason string) {
	m.standing.Lock()
	m.status.State = s
	m.status.Reason = reason
	m.standing.Unlock()
	m.tellStatus()
}

func (m *membership) hasRefused() bool {
	m.standing.Lock()
	defer m.standing.Unlock()
	return m.status.State == protocol.Refused
}

// setTrouble has the next status say why the server does not store a report, unless that is nil.
func (m *membership) setTrouble(refusal error) {
	m.standing.Lock()
	defer m.standing.Unlock()
	m.status.Trouble = ""
	if refusal != nil {
		m.status.Trouble = broker.Plainly(refusal).Error()
	}
}
