package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
)

const (
	// linger is how long a stream is kept for the next search.
	linger = 10 * time.Second
	// quietWait is how long a coordinator waits for anything before it says so.
	quietWait = 3 * time.Second
	// refusalGrace is how long the server may say no before the search ends.
	refusalGrace = 5 * time.Second
	// lostAfter is how long a stream may fail to answer before another is made. An election takes less.
	lostAfter = 15 * time.Second
)

// keeper looks after a link's stream, on a goroutine of its own, so that no pause of a search holds it up.
type keeper struct {
	*link
	// next names the stream that is being made, if one is.
	next   broker.Name
	hangUp func()
	// answered is when the stream last did, or when the server was last known to be away.
	answered time.Time
	// waitingSince is when the searches began to wait for something that the user should hear of, or zero.
	waitingSince time.Time
}

// keep makes the link's stream, makes it again if it is lost, and deletes it when the link ends.
func (l *link) keep() {
	k := &keeper{link: l, hangUp: func() {}}
	defer k.end()
	for {
		err := k.review(l.usable)
		if broker.Lasting(err) {
			l.refuse(err)
		}
		if l.usable.Err() == nil {
			k.explainWait(err)
		}
		l.retireAfter(linger)
		if !broker.Pause(l.usable, broker.Tick) {
			return
		}
	}
}

func (k *keeper) review(ctx context.Context) error {
	k.callRoll()
	if !k.Server.IsConnected() {
		k.answered = time.Now()
		return nil
	}
	s := k.current()
	if s == nil {
		return k.establish(ctx)
	}
	err := k.inspect(ctx, s)
	if err == nil {
		k.answered = time.Now()
	} else if broker.Missing(err) || time.Since(k.answered) > lostAfter {
		return k.establish(ctx)
	}
	return err
}

func (k *keeper) current() *broker.Stream {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.stream
}

// silence is how long reports have been due.
func (k *keeper) silence() time.Duration {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return time.Since(k.reported)
}

func (k *keeper) callRoll() {
	k.mutex.Lock()
	silent := k.roster.expire()
	busy := len(k.open) > 0
	if !busy {
		k.reported = time.Now()
	}
	k.wake()
	k.mutex.Unlock()
	// Without the server, no worker can be heard.
	if !busy || !k.Server.IsConnected() {
		return
	}
	for _, host := range silent {
		k.Note(fmt.Sprintf("a worker on %s has gone silent; its work goes to another within %v", host, k.patience()))
	}
}

// establish makes a stream, under a new name, as the last may come back. It sends the open units there.
func (k *keeper) establish(ctx context.Context) error {
	k.next = cmp.Or(k.next, broker.Name(k.run+"-"+broker.RandomName()))
	stopListening, err := k.listen(k.next)
	if err != nil {
		return err
	}
	s, err := k.Create(ctx, k.next, k.puzzle, k.patience())
	var consuming jetstream.ConsumeContext
	if err == nil {
		consuming, err = s.Reports.Consume(k.receive, pullsFor(s.Reports)...)
	}
	if err != nil {
		stopListening()
		k.prepareRetry(ctx, err)
		return err
	}
	k.hangUp()
	k.hangUp = func() {
		stopListening()
		consuming.Stop()
	}
	k.next = ""
	k.answered = time.Now()
	k.adopt(s)
	return nil
}

// prepareRetry clears the way after a stream could not be made.
func (k *keeper) prepareRetry(ctx context.Context, failure error) {
	if errors.Is(failure, context.DeadlineExceeded) {
		// It may have been placed on a server that is down, and would stay there.
		k.discard(k.next)
		k.next = ""
	}
	if old := k.current(); old != nil && broker.Lasting(failure) {
		// The account may have no room for another beside it. The refusal is what the user needs to hear.
		_ = k.Remove(ctx, old.Name)
	}
}

// discard deletes a stream in the background. If its servers are down that fails, and a worker removes it later.
func (k *keeper) discard(n broker.Name) {
	k.running.Go(func() { _ = k.Remove(context.Background(), n) })
}

func pullsFor(reports jetstream.Consumer) []jetstream.PullConsumeOpt {
	const usualBatch = 64
	batch := min(usualBatch, cmp.Or(reports.CachedInfo().Config.MaxRequestBatch, usualBatch))
	return []jetstream.PullConsumeOpt{jetstream.PullMaxMessages(batch), jetstream.PullExpiry(2 * time.Second)}
}

func (k *keeper) adopt(s *broker.Stream) {
	if old := k.current(); old != nil {
		k.discard(old.Name)
		k.Note("the server has lost the search's stream, so its unfinished work goes into a new one")
		k.waitingSince = time.Time{}
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.stream = s
	k.refusedSince = time.Time{}
	k.reported = time.Now()
	for _, u := range k.open {
		k.post(u)
	}
	k.fill()
}

// inspect asks the server how the queue stands.
func (k *keeper) inspect(ctx context.Context, s *broker.Stream) error {
	ctx, cancel := context.WithTimeout(ctx, broker.AnswerTime)
	defer cancel()
	reports, err := s.Reports.Info(ctx)
	if err != nil {
		return err
	}
	if reports.NumPending > 0 && reports.NumWaiting == 0 && k.silence() > lostAfter {
		return errors.New("it does not pass the workers' reports on")
	}
	work, err := s.Work.Info(ctx)
	if err != nil {
		return err
	}
	k.repost(ctx, s, work)
	if most := work.Config.MaxAckPending; work.NumAckPending >= most && work.NumWaiting > 0 && work.NumPending > 0 {
		k.noteOnce(fmt.Sprintf("some workers are idle, as the server's max_ack_pending lets %d units be in hand", most))
	}
	// A fast worker may hold several units while a slow one has none, which only the server can see.
	if work.NumPending == 0 {
		k.mutex.Lock()
		defer k.mutex.Unlock()
		k.feedIdle(work.NumWaiting)
	}
	return nil
}

// explainWait says what the searches are waiting for, once that has lasted.
func (k *keeper) explainWait(err error) {
	reason := k.obstacle(err)
	if reason == "" {
		k.waitingSince = time.Time{}
		return
	}
	k.waitingSince = cmp.Or(k.waitingSince, time.Now())
	// A request that has timed out has lasted already.
	if time.Since(k.waitingSince) > quietWait || errors.Is(err, context.DeadlineExceeded) {
		k.Remind(reason)
	}
}

// obstacle is empty if the searches are getting on, or if there are none.
func (k *keeper) obstacle(err error) string {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	crew := k.roster.crew()
	switch {
	case k.awaiting+len(k.jobs)+len(k.errands)+len(k.open) == 0:
		return ""
	case !k.Server.IsConnected():
		return k.LostServer()
	case err != nil:
		return k.WaitingForJetStream(err)
	case crew.ready > 0 && time.Since(k.reported) > max(k.patience(), linger):
		return "waiting for the workers' reports, which are overdue"
	case crew.ready > 0:
		return ""
	case crew.preparing > 0:
		return "waiting for a worker to get the kernel and tables of " + k.nodes.Heuristic.Name + " ready"
	case crew.refused > 0:
		return "every worker has been turned away; waiting for one that can serve the search"
	}
	return "no worker is taking work. Start one with: bpida worker --cluster " + k.Address()
}

// end takes the link from the coordinator, and its streams off the server.
func (k *keeper) end() {
	k.Coordinator.mutex.Lock()
	if k.links[string(k.puzzle)] == k.link {
		delete(k.links, string(k.puzzle))
	}
	k.Coordinator.mutex.Unlock()
	k.hangUp()
	var leftovers []broker.Name
	k.mutex.Lock()
	if k.stream != nil {
		leftovers = append(leftovers, k.stream.Name)
		k.stream = nil
	}
	k.mutex.Unlock()
	if k.next != "" {
		leftovers = append(leftovers, k.next)
	}
	for _, n := range leftovers {
		if !k.Server.IsConnected() || k.Remove(context.Background(), n) != nil {
			k.Note(fmt.Sprintf("could not remove the stream %s; a worker will", n.Stream()))
		}
	}
}
