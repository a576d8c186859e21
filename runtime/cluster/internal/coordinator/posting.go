package coordinator

import (
	"bytes"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
)

// posting is how a unit stands on the server.
type posting struct {
	// sequence is its place in the stream. That is 0 while it is being sent, and if that failed.
	sequence uint64
	failed   bool
	// posted is when it was last sent, and checked when it was last seen there.
	posted, checked time.Time
	// copies counts the times that it was sent again for being overdue.
	copies int
}

// post sends a unit in the background. It is for a caller that has the mutex.
func (l *link) post(u *openUnit) {
	u.posting = posting{posted: time.Now(), checked: time.Now(), copies: u.copies}
	s := l.stream
	go func() {
		ctx, cancel := context.WithTimeout(l.usable, broker.AnswerTime)
		defer cancel()
		stored, err := l.JetStream.Publish(ctx, s.Name.Subject(broker.Units), u.Encode(l.nodes.Kernel))
		if broker.Lasting(err) {
			l.refuse(err)
		}
		l.mutex.Lock()
		defer l.mutex.Unlock()
		if l.stream != s {
			return
		}
		u.failed = err != nil
		if err == nil {
			u.sequence = stored.Sequence
		}
	}()
}

// repost makes up for what the server has not stored, or has lost. The server itself sees to a worker that has died.
func (l *link) repost(ctx context.Context, s *broker.Stream, work *jetstream.ConsumerInfo) {
	const mostDoublings = 6
	for u, sequence := range l.overdue() {
		stored, err := s.GetMsg(ctx, sequence)
		// A store that was lost numbers its messages anew.
		replaced := err == nil && !bytes.Equal(stored.Data, u.Encode(l.nodes.Kernel))
		lost := replaced || errors.Is(err, jetstream.ErrMsgNotFound)
		l.mutex.Lock()
		// A worker whose hardware hangs holds on to its unit. If others are idle, they get a copy.
		held := work.NumPending == 0 && work.NumWaiting > 0 && time.Since(u.posted) > 2*l.patience()<<u.copies
		if l.open[u.ID] != nil && (lost || held) {
			u.copies = min(u.copies+1, mostDoublings)
			l.post(u)
		}
		l.mutex.Unlock()
	}
}

// overdue sends again the units that could not be sent. It gives a few that are late, with their sequences.
func (l *link) overdue() map[*openUnit]uint64 {
	const mostChecks = 16
	l.mutex.Lock()
	defer l.mutex.Unlock()
	late := map[*openUnit]uint64{}
	for _, u := range l.open {
		switch {
		case u.failed:
			l.post(u)
		case u.sequence > 0 && len(late) < mostChecks && time.Since(u.checked) > min(l.patience(), silentAfter):
			u.checked = time.Now()
			late[u] = u.sequence
		}
	}
	return late
}
