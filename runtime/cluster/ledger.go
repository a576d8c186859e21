package cluster

import (
	"slices"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// ledger accounts for every node of a job: each is waiting, is in an open task, or
// has been counted. A task closes at its first whole report, so none counts twice.
type ledger struct {
	job    *backend.Job
	number uint64
	// mostNodes is what a task may hold.
	mostNodes int
	// waiting is taken from its end.
	waiting     []piece
	waitingLoad float64
	open        map[uint64]*openTask
	found       bool
}

// piece is some of the nodes below one of the job's units.
type piece struct {
	unit  int
	load  float64
	nodes []backend.Node
}

type openTask struct {
	task
	pieces []piece
	// pages has the reports so far of each attempt.
	pages map[uint64][]*report
}

func newLedger(job *backend.Job, number uint64, mostNodes int) *ledger {
	l := &ledger{job: job, number: number, mostNodes: mostNodes, open: map[uint64]*openTask{}}
	for i, unit := range slices.Backward(job.Units) {
		l.add(i, unit.Pending, max(unit.Load, 1), 1)
	}
	return l
}

// add deals nodes into at least so many pieces, which go first. Neighbours are
// alike in size, so dealing them out makes pieces that are too.
func (l *ledger) add(unit int, nodes []backend.Node, load float64, pieces int) {
	room := l.mostNodes - listNodes
	pieces = max(min(pieces, len(nodes)), (len(nodes)+room-1)/room)
	for first := range pieces {
		p := piece{unit: unit, load: load / float64(pieces)}
		for i := first; i < len(nodes); i += pieces {
			p.nodes = append(p.nodes, nodes[i])
		}
		l.waiting, l.waitingLoad = append(l.waiting, p), l.waitingLoad+p.load
	}
}

func (l *ledger) done() bool { return l.found || len(l.waiting) == 0 && len(l.open) == 0 }

// issue opens a task of about so much load.
func (l *ledger) issue(id uint64, load float64) *task {
	t := &openTask{task: task{id: id, job: l.number, bound: l.job.Bound, first: l.job.First}, pages: map[uint64][]*report{}}
	for size := 0; len(l.waiting) > 0; {
		p := l.waiting[len(l.waiting)-1]
		if size += len(p.nodes) + listNodes; t.pieces != nil && (size > l.mostNodes || t.load+p.load/2 > load) {
			break
		}
		t.pieces, t.lists, t.load = append(t.pieces, p), append(t.lists, p.nodes), t.load+p.load
		l.waiting, l.waitingLoad = l.waiting[:len(l.waiting)-1], l.waitingLoad-p.load
	}
	l.open[id] = t
	return &t.task
}

func (l *ledger) find(id uint64) *task {
	if t := l.open[id]; t != nil {
		return &t.task
	}
	return nil
}

// settle takes a report of an open task. If that closes the task, it returns the
// nodes that were generated. A remainder is cut into so many pieces.
func (l *ledger) settle(p *report, pieces int) (generated uint64, closed bool) {
	t := l.open[p.task]
	if slices.ContainsFunc(t.pages[p.attempt], func(other *report) bool { return other.page == p.page }) {
		return 0, false
	}
	if t.pages[p.attempt] = append(t.pages[p.attempt], p); len(t.pages[p.attempt]) < p.pages {
		return 0, false
	}
	delete(l.open, p.task)
	lists := make([]entry, len(t.pieces))
	for _, page := range t.pages[p.attempt] {
		for _, e := range page.entries {
			lists[e.list].Add(e.Tally)
			lists[e.list].left = append(lists[e.list].left, e.left...)
		}
	}
	for i, list := range slices.Backward(lists) {
		// Back ends differ in what a round is, and agree on nodes.
		list.Rounds, generated = list.Generated, generated+list.Generated
		l.job.Units[t.pieces[i].unit].Add(list.Tally)
		l.found = l.found || l.job.First && list.Goals > 0
		if list.Generated == 0 {
			l.add(t.pieces[i].unit, list.left, t.pieces[i].load, 1)
		} else {
			// It was larger than expected, so more may well be left than was done.
			l.add(t.pieces[i].unit, list.left, max(t.pieces[i].load, 2*float64(list.Generated)), pieces)
		}
	}
	l.job.Progress.Add(generated)
	return generated, true
}

// show gives the job's units all their nodes that have not been counted.
func (l *ledger) show() {
	units := l.job.Units
	for i := range units {
		units[i].Pending = nil
	}
	pieces := slices.Clone(l.waiting)
	for _, t := range l.open {
		pieces = append(pieces, t.pieces...)
	}
	for _, p := range pieces {
		units[p.unit].Pending = append(units[p.unit].Pending, p.nodes...)
	}
}
