package coordinator

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/internal/backend"
)

func TestEarlierBoardsComeFirstWholeOrDivided(t *testing.T) {
	server := &broker.Connection{Server: new(nats.Conn), Alive: t.Context()}
	l := newLink(New(server, "run", time.Second, nil), tiles3x3.Kernel(), nil)
	for _, rank := range []uint64{4, 1, 3} {
		l.addErrand(&errand{session: &session{rank: rank}})
	}
	for _, rank := range []uint64{5, 2} {
		job := &backend.Job{Units: []backend.Unit{{Pending: make([]backend.Node, 1)}}, Progress: new(atomic.Uint64)}
		l.addJob(&session{rank: rank, ledger: newLedger(job, rank)})
	}
	l.stream = new(broker.Stream)
	var order []uint64
	for u := l.next(crew{appetites: 1}); u != nil; u = l.next(crew{appetites: 1}) {
		if u.session == nil {
			u.session = u.boards[0].session
		}
		order = append(order, u.session.rank)
	}
	if !slices.Equal(order, []uint64{1, 2, 3, 4, 5}) {
		t.Error(order)
	}
}
