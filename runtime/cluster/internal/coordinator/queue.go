package coordinator

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/wire"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// queue is the work of a link: what waits on the coordinator, and the units that are out. The link's mutex guards it,
// and the methods in this file are for a caller that has that.
type queue struct {
	// jobs has the sessions with a job in hand, and errands the whole boards that wait, each by rank.
	jobs    []*session
	errands []*errand
	open    map[uint64]*openUnit
	// openNodes is the room that the open units take.
	openNodes int
	bundles   bundler
	// recalling is set while a timer is to look for idle workers again.
	recalling bool
}

// errand is a whole board that a session has asked for.
type errand struct {
	*backend.Errand
	session *session
	// unit is nil while it waits.
	unit      *openUnit
	withdrawn bool
	// over is closed when delivery is set.
	delivery *backend.Delivery
	over     chan struct{}
}

// openUnit is a unit that has been issued. It closes at its first whole report, so none counts twice.
type openUnit struct {
	protocol.Unit
	// It has a session if it is a task, and else boards.
	session *session
	boards  []*errand
	pages   protocol.Binder
	// recalled is when it was issued or last recalled.
	recalled time.Time
	posting
}

func byRank(a, b *session) int { return cmp.Compare(a.rank, b.rank) }

func (l *link) addJob(s *session) {
	if s.ledger.done() || s.ledger.job.AtLimit() {
		close(s.ledger.over)
		return
	}
	at, _ := slices.BinarySearchFunc(l.jobs, s, byRank)
	l.jobs = slices.Insert(l.jobs, at, s)
	l.fill()
}

// removeJob has workers drop what is left of a job, and pass over its units in the queue.
func (l *link) removeJob(s *session) {
	l.jobs = slices.DeleteFunc(l.jobs, func(other *session) bool { return other == s })
	l.drop(slices.Collect(maps.Keys(s.ledger.out))...)
}

func (l *link) addErrand(e *errand) {
	l.enqueue(e)
	l.fill()
}

func (l *link) enqueue(e *errand) {
	at, _ := slices.BinarySearchFunc(l.errands, e, func(a, b *errand) int { return byRank(a.session, b.session) })
	l.errands = slices.Insert(l.errands, at, e)
	e.unit = nil
}

func (l *link) withdraw(e *errand) {
	e.withdrawn = true
	if e.unit == nil {
		l.errands = slices.DeleteFunc(l.errands, func(other *errand) bool { return other == e })
	} else if !slices.ContainsFunc(e.unit.boards, func(other *errand) bool { return !other.withdrawn }) {
		l.drop(e.unit.ID)
	}
}

func (l *link) drop(ids ...uint64) {
	ids = slices.DeleteFunc(ids, func(id uint64) bool { return l.open[id] == nil })
	if len(ids) == 0 {
		return
	}
	for _, id := range ids {
		l.close(l.open[id])
	}
	// If the order is lost, a worker stops at the end of its slice.
	l.give(protocol.Order{Drop: ids})
	l.fill()
}

func (l *link) close(u *openUnit) {
	delete(l.open, u.ID)
	l.openNodes -= u.Nodes()
}

func (l *link) give(o protocol.Order) {
	if l.stream != nil {
		broker.Tell(l.Connection, l.stream.Name.Subject(broker.Orders), o)
	}
}

// fill keeps the server's queue short, with a unit waiting for each that is in hand.
// Late units can then be cut small, so that workers finish together.
func (l *link) fill() {
	crew := l.roster.crew()
	for l.stream != nil && len(l.open) < 2*crew.appetites && l.hasRoom() {
		u := l.next(crew)
		if u == nil {
			l.feedIdle(crew.ready - len(l.open))
			return
		}
		l.open[u.ID] = u
		l.openNodes += u.Nodes()
		l.post(u)
	}
}

// hasRoom leaves half of a stream that has a limit to the reports.
func (l *link) hasRoom() bool {
	return l.stream.Room <= 0 || int64(l.openNodes*wire.NodeBytes(l.nodes.Kernel)) < l.stream.Room/2
}

// next makes a unit, or gives nil if nothing waits. Earlier boards come first, as answers are given in order.
func (l *link) next(crew crew) *openUnit {
	at := slices.IndexFunc(l.jobs, func(s *session) bool { return len(s.ledger.waiting) > 0 })
	if at < 0 && len(l.errands) == 0 {
		return nil
	}
	u := &openUnit{pages: protocol.Binder{}, recalled: time.Now()}
	u.ID = l.serial.Add(1)
	u.Pace = crew.pace
	mostNodes := l.MessageBytes(l.stream.Room) / wire.NodeBytes(l.nodes.Kernel)
	if at < 0 || len(l.errands) > 0 && l.errands[0].session.rank < l.jobs[at].rank {
		l.bundle(u, crew, mostNodes)
		return u
	}
	u.session = l.jobs[at]
	least, most := l.unitLoads(crew)
	share := u.session.ledger.waitingLoad / float64(3*crew.appetites)
	u.Task = u.session.ledger.issue(u.ID, max(least, min(most, share)), mostNodes)
	return u
}

// unitLoads are the nodes that are worth a message, and those that take a unit's time.
func (l *link) unitLoads(crew crew) (least, most float64) {
	const fewestNodes, leastTime = 200_000, 4 * time.Millisecond
	pace := cmp.Or(crew.pace, assumedRate)
	most = pace * l.unitTime.Seconds()
	return max(fewestNodes, min(most, pace*leastTime.Seconds())), most
}

// bundle gives a unit the next whole boards.
func (l *link) bundle(u *openUnit, crew crew, mostNodes int) {
	share := len(l.errands) / (2 * crew.appetites)
	count := max(1, min(l.bundles.size(), share, mostNodes/protocol.ListNodes-1))
	u.boards = slices.Clone(l.errands[:count])
	l.errands = l.errands[count:]
	u.Limit = l.bundles.limit(l.slice())
	for _, e := range u.boards {
		e.unit = u
		u.Errands = append(u.Errands, e.Errand)
	}
}

// feedIdle asks for the rest of the oldest units, one for each worker that has nothing to do.
func (l *link) feedIdle(idle int) {
	if idle <= 0 || len(l.open) == 0 || l.recalling {
		return
	}
	stint := protocol.LeastStint(l.slice())
	var due []uint64
	for _, id := range slices.Sorted(maps.Keys(l.open)) {
		if u := l.open[id]; len(due) < idle && time.Since(u.recalled) >= stint {
			u.recalled = time.Now()
			due = append(due, id)
		}
	}
	if due != nil {
		l.give(protocol.Order{Recall: due})
	}
	l.recalling = true
	time.AfterFunc(stint/2, func() {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		l.recalling = false
		l.fill()
	})
}

// settle closes a unit with its report, unless another report or a drop has done so.
func (l *link) settle(u *openUnit, p *protocol.Report) {
	if l.open[u.ID] == nil {
		return
	}
	l.close(u)
	l.roster.measure(p.Worker, p.Rate)
	if u.session == nil {
		l.deliver(u, p)
	} else {
		l.credit(u, p)
	}
	l.fill()
}

func (l *link) credit(u *openUnit, p *protocol.Report) {
	const mostPieces = 16
	s := u.session
	s.helpedBy(p.Worker)
	s.ledger.settle(u.ID, p.Entries, min(l.roster.crew().appetites+1, mostPieces))
	if s.ledger.done() || s.ledger.job.AtLimit() {
		l.removeJob(s)
		close(s.ledger.over)
	}
}

// deliver gives each board's session its answer. One that the worker did not begin waits again.
func (l *link) deliver(u *openUnit, p *protocol.Report) {
	begun := 0
	for i, e := range u.boards {
		if p.Deliveries[i] != nil {
			begun++
		}
		switch {
		case e.withdrawn:
		case p.Deliveries[i] == nil:
			l.enqueue(e)
		default:
			e.session.helpedBy(p.Worker)
			e.delivery = p.Deliveries[i]
			close(e.over)
		}
	}
	l.bundles.learn(begun, p.Took, l.unitTime)
}
