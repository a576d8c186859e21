package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// JetStream's codes for errors, where its client has no name for them.
const (
	incompleteResults     jetstream.ErrorCode = 10004
	unavailableForNow     jetstream.ErrorCode = 10008
	notLeader             jetstream.ErrorCode = 10009
	maxBytesRequired      jetstream.ErrorCode = 10113
	streamOffline         jetstream.ErrorCode = 10118
	consumerOffline       jetstream.ErrorCode = 10119
	maxAckPendingTooLarge jetstream.ErrorCode = 10121
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, refusal.ErrorCode)
}

// Lasting reports whether the server said no, as opposed to not answering or having lost the stream.
// Its status 503 does not tell: a full store has that too.
func Lasting(err error) bool {
	const notFound, tooManyRequests = 404, 429
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	if !ok {
		return errors.Is(err, nats.ErrMaxPayload)
	}
	passing := hasCode(err, incompleteResults, unavailableForNow, notLeader, streamOffline, consumerOffline)
	return !passing && refusal.Code != notFound && refusal.Code != tooManyRequests
}

// Missing reports whether the server does not have a stream or consumer.
func Missing(err error) bool {
	return errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrConsumerNotFound)
}

// Plainly puts an error of the client in the user's words. It no longer passes for the end of a search's context.
func Plainly(err error) error {
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		return fmt.Errorf("%s (JetStream's error %d)", refusal.Description, refusal.ErrorCode)
	}
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) || errors.Is(err, nats.ErrTimeout) {
		return errors.New("it does not answer")
	}
	return err
}

// LostServer is the note for a connection that is down.
func (c *Connection) LostServer() string {
	return "lost the server at " + c.Address() + "; waiting for it to come back"
}

// WaitingForJetStream is the note for a request that has failed.
func (c *Connection) WaitingForJetStream(err error) string {
	return fmt.Sprintf("waiting for JetStream at %s: %v", c.Address(), Plainly(err))
}

func (c *Connection) reconnected(*nats.Conn) {
	c.mutex.Lock()
	delete(c.reminded, c.LostServer())
	c.mutex.Unlock()
	c.Note("the server is back")
}

// closed is called when the client gives a connection up, as it does once its credentials are no longer accepted.
func (c *Connection) closed(server *nats.Conn) {
	cause := cmp.Or(server.LastError(), nats.ErrConnectionClosed)
	c.end(fmt.Errorf("the connection to the NATS server at %s has ended for good: %w", c.Address(), cause))
}

// heed is told of the errors that answer no call. A call that is not permitted would only seem to get no answer.
func (c *Connection) heed(_ *nats.Conn, _ *nats.Subscription, err error) {
	onlyTidying := strings.Contains(err.Error(), "STREAM.DELETE")
	switch {
	case errors.Is(err, nats.ErrPermissionViolation) && !onlyTidying:
		const needed = "bpida publishes to bpida.>, $JS.API.> and $JS.ACK.>, and subscribes to bpida.> and _INBOX.>"
		c.end(fmt.Errorf("the NATS server at %s says: %w; %s", c.Address(), err, needed))
	case errors.Is(err, nats.ErrMaxSubscriptionsExceeded):
		c.end(fmt.Errorf("the NATS server at %s says: %w", c.Address(), err))
	default:
		c.Remind(err.Error())
	}
}

// explain says what to do about a failure to connect.
func (c *Connection) explain(err error) error {
	switch {
	case errors.Is(err, nats.ErrAuthorization):
		return fmt.Errorf("the NATS server at %s refused the credentials, or needs some", c.Address())
	case errors.Is(err, nats.ErrNoServers):
		return fmt.Errorf("no NATS server answers at %s; start one with: nats-server -js -a 127.0.0.1", c.Address())
	case lacksJetStream(err):
		return fmt.Errorf("the NATS server at %s has no JetStream for this account; start it with -js", c.Address())
	case c.mayHoldSecret(err):
		return errors.New("the cluster's URL cannot be read, or its host is unknown; " +
			"write it as nats://HOST:PORT, and percent-encode any signs in a password")
	}
	return fmt.Errorf("cannot use the NATS server at %s: %w", c.Address(), Plainly(err))
}

func lacksJetStream(err error) bool {
	return errors.Is(err, nats.ErrNoResponders) ||
		errors.Is(err, jetstream.ErrJetStreamNotEnabled) ||
		errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)
}

// mayHoldSecret recognises the errors that quote the URL, or the part of a password that was taken for a host.
func (c *Connection) mayHoldSecret(err error) bool {
	quotesURL := strings.HasPrefix(err.Error(), "parse ")
	quotesHost := strings.Contains(err.Error(), "lookup ")
	return quotesURL || quotesHost && strings.Contains(c.url, "@")
}
