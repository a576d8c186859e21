package coordinator

import (
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

// ledger accounts for every node of a job: each is waiting, is out in a unit, or has been counted.
// It goes on while the search pauses the job, so it touches the job's units only in show.
type ledger struct {
	job     *backend.Job
	number  uint64
	tallies []backend.Tally
	// waiting is taken from its end.
	waiting     []piece
	waitingLoad float64
	// out has the pieces of each unit that has not reported.
	out   map[uint64][]piece
	found bool
	// over is closed once the job is done or at its limit.
	over chan struct{}
}

// piece is some of the nodes below one of the job's roots.
type piece struct {
	root  int
	load  float64
	nodes []backend.Node
}

func newLedger(job *backend.Job, number uint64) *ledger {
	l := &ledger{job: job, number: number, out: map[uint64][]piece{}, over: make(chan struct{})}
	l.tallies = make([]backend.Tally, len(job.Units))
	for i, root := range slices.Backward(job.Units) {
		l.tallies[i] = root.Tally
		l.add(piece{i, max(root.Load, 1), root.Pending}, 1)
	}
	return l
}

// add deals nodes like cards into so many pieces, which are issued next.
// Neighbouring nodes have subtrees of like size, so the pieces come out even.
func (l *ledger) add(whole piece, pieces int) {
	pieces = min(pieces, len(whole.nodes))
	for first := range pieces {
		p := piece{root: whole.root, load: whole.load / float64(pieces)}
		for i := first; i < len(whole.nodes); i += pieces {
			p.nodes = append(p.nodes, whole.nodes[i])
		}
		l.waiting = append(l.waiting, p)
		l.waitingLoad += p.load
	}
}

func (l *ledger) pop() piece {
	last := len(l.waiting) - 1
	p := l.waiting[last]
	l.waiting = l.waiting[:last]
	l.waitingLoad -= p.load
	return p
}

func (l *ledger) done() bool { return l.found || len(l.waiting) == 0 && len(l.out) == 0 }

// issue makes a unit's task of about so much load, which takes no more room than so many nodes.
func (l *ledger) issue(id uint64, load float64, mostNodes int) protocol.Task {
	t := protocol.Task{Job: l.number, Bound: l.job.Bound, First: l.job.First}
	room := max(1, mostNodes-2*protocol.ListNodes)
	size := protocol.ListNodes
	for len(l.waiting) > 0 {
		next := l.waiting[len(l.waiting)-1]
		if len(next.nodes) > room {
			l.add(l.pop(), (len(next.nodes)+room-1)/room)
			continue
		}
		size += len(next.nodes) + protocol.ListNodes
		tooMuch := size > mostNodes || t.Load+next.load/2 > load
		if tooMuch && len(t.Lists) > 0 {
			break
		}
		l.out[id] = append(l.out[id], l.pop())
		t.Lists = append(t.Lists, next.nodes)
		t.Load += next.load
	}
	return t
}

// settle counts what a worker did of a unit. What it left is cut into so many pieces, and waits again.
func (l *ledger) settle(id uint64, entries []protocol.Entry, pieces int) {
	for i, p := range slices.Backward(l.out[id]) {
		l.credit(p, entries[i], pieces)
	}
	delete(l.out, id)
}

func (l *ledger) credit(p piece, outcome protocol.Entry, pieces int) {
	outcome.Rounds = outcome.Generated // Back ends differ in what a round is, and agree on nodes.
	l.tallies[p.root].Add(outcome.Tally)
	l.job.Progress.Add(outcome.Generated)
	if l.job.First && outcome.Goals > 0 {
		l.found = true
	}
	p.nodes = outcome.Left
	if outcome.Generated == 0 {
		l.add(p, 1)
		return
	}
	// It was larger than expected, so more may well be left than was done.
	p.load = max(p.load, 2*float64(outcome.Generated))
	l.add(p, pieces)
}

// show gives the job's units their counts, and all their nodes that have not been counted.
func (l *ledger) show() {
	roots := l.job.Units
	for i := range roots {
		roots[i].Tally = l.tallies[i]
		roots[i].Pending = nil
	}
	pieces := slices.Clone(l.waiting)
	for _, out := range l.out {
		pieces = append(pieces, out...)
	}
	for _, p := range pieces {
		roots[p.root].Pending = append(roots[p.root].Pending, p.nodes...)
	}
}
