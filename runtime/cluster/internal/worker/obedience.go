package worker

import (
	"context"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// obedience lets a coordinator's orders end the units in hand.
type obedience struct {
	mutex  sync.Mutex
	inHand map[uint64]*grip
	// dropped has the latest units that are over, and droppedBefore those before them. Some are still in the queue.
	dropped, droppedBefore map[uint64]bool
}

// grip is on units that are worked on together.
type grip struct {
	// recallable is when handing back becomes worth its cost.
	recallable time.Time
	interrupt  context.CancelFunc
}

func (b *obedience) obey(o protocol.Order) {
	const mostDropped = 1 << 14
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.dropped == nil || len(b.dropped) > mostDropped {
		b.droppedBefore = b.dropped
		b.dropped = map[uint64]bool{}
	}
	for _, id := range o.Drop {
		b.dropped[id] = true
		if g := b.inHand[id]; g != nil {
			g.interrupt()
		}
	}
	for _, id := range o.Recall {
		if g := b.inHand[id]; g != nil && time.Now().After(g.recallable) {
			g.interrupt()
		}
	}
}

// hold has orders reach some units, until release is called.
func (b *obedience) hold(units []*protocol.Unit, g *grip) (release func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.inHand == nil {
		b.inHand = map[uint64]*grip{}
	}
	for _, u := range units {
		b.inHand[u.ID] = g
	}
	return func() {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		for _, u := range units {
			delete(b.inHand, u.ID)
		}
	}
}

func (b *obedience) wanted(id uint64) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return !b.dropped[id] && !b.droppedBefore[id]
}
