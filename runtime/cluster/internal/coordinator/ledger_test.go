package coordinator

import (
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/bpida/bpida/runtime/internal/backend"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

func TestALedgerAccountsForEveryNode(t *testing.T) {
	const mostNodes = 18
	nodes := make([]backend.Node, 30)
	job := &backend.Job{Units: []backend.Unit{{Pending: nodes[:1]}}, Progress: new(atomic.Uint64)}
	l := newLedger(job, 1)
	l.issue(7, 1, mostNodes)
	l.show()
	if len(job.Units[0].Pending) != 1 || job.Units[0].Generated != 0 || l.done() {
		t.Errorf("a unit that is out shows as %+v", job.Units[0])
	}
	l.settle(7, []protocol.Entry{{Tally: backend.Tally{Generated: 200}, Left: nodes}}, 1)
	for id := uint64(8); len(l.waiting) > 0; id++ {
		if u := (protocol.Unit{Task: l.issue(id, 1e9, mostNodes)}); u.Nodes() > mostNodes {
			t.Errorf("a unit takes the room of %d nodes", u.Nodes())
		}
	}
	l.show()
	if len(job.Units[0].Pending) != 30 || job.Units[0].Generated != 200 || l.done() {
		t.Errorf("a remainder shows as %+v", job.Units[0])
	}
}

func TestUnitsAreSizedForTheSlowestWorkerUnlessThatMakesTooMany(t *testing.T) {
	for _, c := range []struct {
		rates []float64
		want  float64
	}{
		{nil, 0},
		{[]float64{0, 5, 50}, 5},
		{[]float64{1, 512}, 2},
		{append(slices.Repeat([]float64{100}, 1024), 0.5), 50},
		{slices.Repeat([]float64{7}, 5000), 7},
	} {
		if got := paceFor(c.rates); math.Abs(got-c.want) > 0.01 {
			t.Errorf("%d workers: got %v, want %v", len(c.rates), got, c.want)
		}
	}
}
