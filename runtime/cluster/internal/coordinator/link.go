package coordinator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// link is a coordinator's side of a stream, which all its searches with one kernel share.
// Whoever needs both takes the coordinator's mutex before the link's.
type link struct {
	*Coordinator
	puzzle []byte
	nodes  wire.Nodes
	// usable ends when the link does, with the cause.
	usable context.Context
	fail   context.CancelCauseFunc
	// serial numbers jobs and units.
	serial atomic.Uint64
	noted  sync.Map

	mutex sync.Mutex
	// stream is nil until there is one.
	stream *broker.Stream
	queue
	roster roster
	// news is closed and replaced when the roster changes, and at every review.
	news chan struct{}
	// users counts the sessions, of which some are awaiting a worker. One last came or went when it was used.
	users, awaiting int
	used            time.Time
	// reported is when a report last came, or when none was due.
	reported time.Time
	// refusedSince is when the server began to say no, or zero.
	refusedSince time.Time
}

func newLink(c *Coordinator, k *kernel.Kernel, puzzle []byte) *link {
	l := &link{Coordinator: c, puzzle: puzzle, nodes: wire.NewNodes(k), news: make(chan struct{}), reported: time.Now()}
	l.usable, l.fail = context.WithCancelCause(c.working)
	l.open = map[uint64]*openUnit{}
	l.roster.members = map[string]*member{}
	return l
}

// enter reports whether the link can still take a session.
func (l *link) enter() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.usable.Err() != nil {
		return false
	}
	l.users++
	l.used = time.Now()
	return true
}

func (l *link) leave() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.users--
	l.used = time.Now()
}

func (l *link) demand(change int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.awaiting += change
}

// retireAfter ends the link if no search has used it for so long.
func (l *link) retireAfter(idle time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.users == 0 && time.Since(l.used) >= idle {
		l.fail(errors.New("no search needs the stream"))
	}
}

func (l *link) noteOnce(text string) {
	if _, repeated := l.noted.LoadOrStore(text, true); !repeated {
		l.Note(text)
	}
}

// refuse takes note that the server has said no. A store may be full for a moment, so it ends
// the link only if nothing has got through for some time.
func (l *link) refuse(cause error) {
	for _, other := range l.allLinks() {
		// The account may have room for only so many streams or bytes.
		other.retireAfter(0)
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.refusedSince.IsZero() {
		l.refusedSince = time.Now()
	}
	if time.Since(l.refusedSince) > refusalGrace {
		l.fail(fmt.Errorf("the NATS server at %s refuses the search: %w", l.Address(), broker.Plainly(cause)))
	}
}

// listen subscribes to what workers say of themselves.
func (l *link) listen(n broker.Name) (hangUp func(), err error) {
	present, err := l.Server.Subscribe(n.Subject(broker.Statuses), l.hear)
	if err != nil {
		return nil, err
	}
	foreign, err := l.Server.Subscribe(n.Subject(broker.Refusals), l.hearOfOtherRelease)
	if err != nil {
		return nil, errors.Join(err, present.Unsubscribe())
	}
	return func() {
		// These fail only on a connection that is closed.
		_ = present.Unsubscribe()
		_ = foreign.Unsubscribe()
	}, nil
}

func (l *link) hearOfOtherRelease(message *nats.Msg) {
	text := fmt.Sprintf("a worker was turned away: %.400q", message.Data)
	if strings.Contains(text, "and the worker version 1;") {
		text += "; upgrade that worker"
	}
	l.noteOnce(text)
}

func (l *link) hear(message *nats.Msg) {
	var s protocol.Status
	if json.Unmarshal(message.Data, &s) != nil {
		return
	}
	s.Host = printable(s.Host)
	s.Reason = printable(s.Reason)
	if s.Trouble != "" {
		l.refuse(errors.New(printable(s.Trouble)))
	}
	if s.State == protocol.Refused {
		l.noteOnce(fmt.Sprintf("a worker was turned away: %s: %s", s.Host, s.Reason))
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.roster.hear(&s) {
		l.wake()
	}
}

// printable is a worker's text, made fit for a terminal.
func printable(text string) string {
	quoted := fmt.Sprintf("%.400q", text)
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}

// wake is for a caller that has the mutex.
func (l *link) wake() {
	close(l.news)
	l.news = make(chan struct{})
	l.fill()
}

// receive takes a page of a report.
func (l *link) receive(message jetstream.Msg) {
	if err := l.enterPage(message.Data()); err != nil {
		l.noteOnce("ignoring a worker's report: " + err.Error())
	}
	_ = message.Ack() // If it is lost, the report comes again and is ignored.
}

func (l *link) enterPage(data []byte) error {
	p, err := protocol.DecodePage(data)
	if err != nil {
		return err
	}
	u, text := l.bind(p)
	if text == nil {
		return nil
	}
	// This looks every node up, so the searches do not wait for it.
	whole, err := protocol.DecodeReport(text, l.nodes, &u.Unit)
	if err != nil {
		return err
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.settle(u, whole)
	return nil
}

// bind gives an open unit and its report, if a page completes that.
func (l *link) bind(p protocol.Page) (u *openUnit, report []byte) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.reported = time.Now()
	l.refusedSince = time.Time{}
	u = l.open[p.Unit]
	if u == nil {
		return nil, nil
	}
	return u, u.pages.Add(p)
}
