package broker

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// Name is a stream's, and gives the names of all that belongs to it on the server.
type Name string

const (
	streamPrefix = "BPIDA_"
	// NewSearch wakes idle workers, which would otherwise take a second to notice.
	NewSearch = "bpida.searches"
	// Coordinators carries the name of each one's run, every second.
	Coordinators = "bpida.coordinators"
	// Workers share one consumer, and the coordinator has the other.
	WorkConsumer, reportConsumer = "workers", "coordinator"
	VersionKey                   = "bpida.protocol"

	// AnswerTime is how long a request to the server may take.
	AnswerTime = 4 * time.Second
)

// The subjects that a stream keeps, and three that pass by it.
const (
	Puzzles, Units, Results    = "puzzle", "units", "results"
	Orders, Statuses, Refusals = "orders", "workers", "refusals"
)

// AbandonedAfter is how long the server keeps the consumer of a coordinator that is gone. Tests shorten it.
var AbandonedAfter = time.Minute

// Stream is the name as the server has it.
func (n Name) Stream() string { return streamPrefix + string(n) }

// Subject is the one for a kind of message.
func (n Name) Subject(kind string) string { return "bpida." + string(n) + "." + kind }

// Run names the coordinator.
func (n Name) Run() string {
	run, _, _ := strings.Cut(string(n), "-")
	return run
}

// Stream is one on the server, with the workers' consumer and the coordinator's.
type Stream struct {
	jetstream.Stream
	Name          Name
	Work, Reports jetstream.Consumer
	// Room is the most bytes that it holds, or not positive if it has no limit.
	Room int64
}

// Create makes a stream and its consumers, or finishes making them, and tells the workers.
// The server delivers a message again if it has no acknowledgement after so much patience.
func (c *Connection) Create(ctx context.Context, n Name, puzzle []byte, patience time.Duration) (s *Stream, err error) {
	ctx, cancel := context.WithTimeout(ctx, 3*AnswerTime)
	defer cancel()
	s = &Stream{Name: n}
	s.Stream, err = c.createStream(ctx, n)
	if err != nil {
		return nil, err
	}
	s.Room = s.CachedInfo().Config.MaxBytes
	s.Reports, err = s.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable:           reportConsumer,
		FilterSubject:     n.Subject(Results),
		AckWait:           patience,
		InactiveThreshold: AbandonedAfter,
	})
	if err != nil {
		return nil, err
	}
	s.Work, err = s.createQueue(ctx, patience)
	if err != nil {
		return nil, err
	}
	if _, err := c.JetStream.Publish(ctx, n.Subject(Puzzles), puzzle); err != nil {
		return nil, err
	}
	return s, c.Server.Publish(NewSearch, nil)
}

// createStream takes three replicas where the servers and the account allow that, so that any one server may fail.
func (c *Connection) createStream(ctx context.Context, n Name) (jetstream.Stream, error) {
	config := jetstream.StreamConfig{
		Name:      n.Stream(),
		Subjects:  []string{n.Subject(Puzzles), n.Subject(Units), n.Subject(Results)},
		Retention: jetstream.WorkQueuePolicy,
		// A stream that is full must say so, and not drop its oldest messages.
		Discard:  jetstream.DiscardNew,
		Storage:  jetstream.FileStorage,
		Metadata: map[string]string{VersionKey: strconv.Itoa(protocol.Version)},
	}
	if c.Server.ConnectedClusterName() != "" {
		config.Replicas = 3
		if made, err := c.createWithinLimits(ctx, config); !Lasting(err) {
			return made, err
		}
	}
	config.Replicas = 1
	return c.createWithinLimits(ctx, config)
}

// createWithinLimits states a size if the account requires one: the largest of a few that it has room for.
func (c *Connection) createWithinLimits(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	const mostBytes, leastBytes, step = 64 << 20, 256 << 10, 4
	made, err := c.JetStream.CreateStream(ctx, config)
	if hasCode(err, maxBytesRequired) {
		for size := int64(mostBytes); Lasting(err) && size >= leastBytes; size /= step {
			config.MaxBytes = size
			made, err = c.JetStream.CreateStream(ctx, config)
		}
	}
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		// An earlier attempt worked, though its answer never came.
		return c.JetStream.Stream(ctx, config.Name)
	}
	return made, err
}

func (s *Stream) createQueue(ctx context.Context, patience time.Duration) (jetstream.Consumer, error) {
	const mostWorkers = 1 << 16
	config := jetstream.ConsumerConfig{
		Durable:       WorkConsumer,
		FilterSubject: s.Name.Subject(Units),
		AckWait:       patience,
		MaxWaiting:    mostWorkers,
		MaxAckPending: mostWorkers,
	}
	queue, err := s.CreateOrUpdateConsumer(ctx, config)
	if hasCode(err, maxAckPendingTooLarge) {
		// The server then takes the limit of the account, or its own default if that is less.
		config.MaxAckPending = 0
		return s.CreateOrUpdateConsumer(ctx, config)
	}
	return queue, err
}

func withUnits() jetstream.StreamListOpt {
	return jetstream.WithStreamListSubject(Name("*").Subject(Units))
}

// Searches lists the streams on the server. Unlike their details, their names come at once when a server is down.
func (c *Connection) Searches(ctx context.Context) (found []Name, err error) {
	ctx, cancel := context.WithTimeout(ctx, AnswerTime)
	defer cancel()
	list := c.JetStream.StreamNames(ctx, withUnits())
	for stream := range list.Name() {
		if n, ours := strings.CutPrefix(stream, streamPrefix); ours {
			found = append(found, Name(n))
		}
	}
	return found, list.Err()
}

// RemoveRun deletes what a coordinator has left. If that fails, a worker will.
func (c *Connection) RemoveRun(ctx context.Context, run string) {
	names, _ := c.Searches(ctx)
	for _, n := range names {
		if n.Run() == run {
			_ = c.Remove(ctx, n)
		}
	}
}

// Remove deletes a stream, unless it is gone.
func (c *Connection) Remove(ctx context.Context, n Name) error {
	ctx, cancel := context.WithTimeout(ctx, AnswerTime/2)
	defer cancel()
	if err := c.JetStream.DeleteStream(ctx, n.Stream()); !Missing(err) {
		return err
	}
	return nil
}

// Sweep deletes the streams whose coordinator is gone. The server has removed that one's consumer.
func (c *Connection) Sweep(ctx context.Context) {
	var abandoned []Name
	for info := range c.JetStream.ListStreams(ctx, withUnits()).Info() {
		n, ours := strings.CutPrefix(info.Config.Name, streamPrefix)
		version, err := strconv.Atoi(info.Config.Metadata[VersionKey])
		known := ours && err == nil && version <= protocol.Version
		if known && info.State.Consumers < 2 && info.TimeStamp.Sub(info.Created) > AbandonedAfter {
			abandoned = append(abandoned, Name(n))
		}
	}
	for _, n := range abandoned {
		_ = c.Remove(ctx, n) // The next sweep tries again.
	}
}

// MessageBytes is the most that a unit or a page of a report takes, in a stream with so much room.
func (c *Connection) MessageBytes(room int64) int {
	const mostBytes, leastMessages = 512 << 10, 16
	most := min(c.Server.MaxPayload()/2, mostBytes)
	if room > 0 {
		most = min(most, room/leastMessages)
	}
	return int(most)
}
