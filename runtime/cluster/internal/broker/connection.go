// Package broker is what coordinators and workers need of a NATS server: a connection, streams that keep to the
// account's limits, and the meaning of its errors.
package broker

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// Tick is the time between looks at the server.
const Tick = 200 * time.Millisecond

// Connection is safe for concurrent use.
type Connection struct {
	Server    *nats.Conn
	JetStream jetstream.JetStream
	// Alive ends when the connection is of no more use, with the cause.
	Alive context.Context
	end   context.CancelCauseFunc
	url   string
	notes func(string)

	mutex sync.Mutex
	// reminded has when each lasting state was last noted.
	reminded map[string]time.Time
}

// Connect reaches a server that has JetStream, with the client's settings for credentials. From then on,
// a lost connection is made again. notes may be nil.
func Connect(ctx context.Context, url string, notes func(string), credentials []nats.Option) (*Connection, error) {
	c := &Connection{url: url, notes: notes, reminded: map[string]time.Time{}}
	c.Alive, c.end = context.WithCancelCause(context.Background())
	var err error
	c.Server, err = nats.Connect(url, append(c.settings(), credentials...)...)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), c.explain(err))
	}
	if err := c.openJetStream(ctx); err != nil {
		explained := cmp.Or(ctx.Err(), context.Cause(c.Alive), c.explain(err))
		c.Close()
		return nil, explained
	}
	return c, nil
}

// openJetStream lists the searches, which shows that JetStream answers.
func (c *Connection) openJetStream(ctx context.Context) (err error) {
	// Servers that have just started, or have lost one of their number, take some seconds to elect a leader.
	const election = 20 * time.Second
	c.JetStream, err = jetstream.New(c.Server)
	if err != nil {
		return err
	}
	began := time.Now()
	for {
		_, err := c.Searches(ctx)
		hopeless := lacksJetStream(err) || Lasting(err) || c.Alive.Err() != nil || time.Since(began) > election
		if err == nil || hopeless || !Pause(ctx, Tick) {
			return err
		}
	}
}

func (c *Connection) settings() []nats.Option {
	lost := func(server *nats.Conn, _ error) {
		if !server.IsClosed() {
			c.Remind(c.LostServer())
		}
	}
	return []nats.Option{
		nats.Name("bpida"),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(250 * time.Millisecond),
		nats.PingInterval(5 * time.Second),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(lost),
		nats.ReconnectHandler(c.reconnected),
		nats.ErrorHandler(c.heed),
		nats.ClosedHandler(c.closed),
	}
}

// Address is the URL without all that comes before the last @, where secrets may be.
func (c *Connection) Address() string {
	return c.url[strings.LastIndexByte(c.url, '@')+1:]
}

// Note tells the user something.
func (c *Connection) Note(text string) {
	if c.notes != nil {
		c.notes("cluster: " + text)
	}
}

// Remind notes a state that lasts, unless that was done a short while ago.
func (c *Connection) Remind(text string) {
	const interval = 25 * time.Second
	c.mutex.Lock()
	due := time.Since(c.reminded[text]) >= interval
	if due {
		c.reminded[text] = time.Now()
	}
	c.mutex.Unlock()
	if due {
		c.Note(text)
	}
}

// Pause reports whether ctx has outlasted it.
func Pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-time.After(length):
		return true
	case <-ctx.Done():
		return false
	}
}

// RandomName has twelve letters and digits.
func RandomName() string { return rand.Text()[:12] }

// Close ends the connection.
func (c *Connection) Close() {
	c.end(errors.New("the connection was closed"))
	c.Server.Close()
}

// Tell sends a message that is not stored. It may be lost, and each kind is repeated or can be done without.
func Tell[Message protocol.Order | protocol.Status](c *Connection, subject string, m Message) {
	if data, err := json.Marshal(m); err == nil {
		_ = c.Server.Publish(subject, data)
	}
}
