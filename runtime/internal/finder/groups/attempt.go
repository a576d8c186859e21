package groups

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/internal/finder"
	"github.com/bpida/bpida/runtime/internal/finder/pace"
	"github.com/bpida/bpida/runtime/internal/finder/twophase"
	"github.com/bpida/bpida/runtime/internal/finder/words"
)

const (
	// favour is how many slices the leading strategy gets for one of another's.
	favour = 8
	// trial is how many slices the two phases are favoured for anyway, as they show nothing until they have tables.
	trial = 500
)

// attempt shares out slices among tasks.
type attempt struct {
	job   finder.Job
	board *board

	mutex   sync.Mutex
	workers []*worker
	// slices counts those that each strategy has had, and charged counts them by how little it was favoured.
	slices, charged [strategies]int
	// offered is the cost of the best solution that the job knows of, and shortened that of the last one shortened.
	offered, shortened int64
}

type worker struct {
	strategy strategy
	task     *pace.Task
	busy     bool
}

func newAttempt(job finder.Job, t *tables) *attempt {
	a := &attempt{job: job, board: newBoard(t, job.Start), offered: unsolved, shortened: unsolved}
	a.hire(chaining, (*run).followChain)
	a.hire(closingGaps, (*run).closeGaps)
	a.hire(nearing, (*run).bringNear)
	return a
}

// hire adds a task. Its strategy is not owed the time for which it had none.
func (a *attempt) hire(s strategy, work func(*run)) {
	if len(a.workers) > 0 {
		byCharge := func(v, w *worker) int { return a.charged[v.strategy] - a.charged[w.strategy] }
		a.charged[s] = a.charged[slices.MinFunc(a.workers, byCharge).strategy]
	}
	a.workers = append(a.workers, &worker{strategy: s, task: a.board.task(s, work)})
}

func (a *attempt) Turn(ctx context.Context, length time.Duration) (more bool) {
	a.adopt()
	hadSolution := a.board.solved()
	deadline := time.Now().Add(length)
	work := func() {
		for ctx.Err() == nil && a.step() {
			if !time.Now().Before(deadline) || !hadSolution && a.board.solved() {
				return
			}
		}
	}
	var threads sync.WaitGroup
	for range min(a.job.Threads, len(a.workers)) - 1 {
		threads.Go(work)
	}
	work()
	threads.Wait()
	return len(a.workers) > 0
}

// adopt takes over a better solution that was found elsewhere.
func (a *attempt) adopt() {
	operators, cost := a.job.Best()
	if operators == nil || int64(cost) >= a.offered {
		return
	}
	w := make(words.Word, len(operators))
	for i, operator := range operators {
		w[i] = uint16(operator)
	}
	a.board.record(shortening, w, int64(cost))
	a.noteSolution(int64(cost))
	a.hireShortener()
}

// step runs one slice, and reports false if no task is free for that.
func (a *attempt) step() bool {
	w := a.take()
	if w == nil {
		return false
	}
	more := w.task.Step()
	a.mutex.Lock()
	defer a.mutex.Unlock()
	// Going to the back lets the tasks of one strategy take turns.
	a.workers = slices.DeleteFunc(a.workers, func(other *worker) bool { return other == w })
	if more {
		w.busy = false
		a.workers = append(a.workers, w)
	}
	a.offer()
	a.hireShortener()
	return true
}

// take picks a free task of the strategy that has been charged least.
func (a *attempt) take() (next *worker) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, w := range a.workers {
		if !w.busy && (next == nil || a.charged[w.strategy] < a.charged[next.strategy]) {
			next = w
		}
	}
	if next == nil {
		return nil
	}
	next.busy = true
	a.slices[next.strategy]++
	if next.strategy == a.favourite() {
		a.charged[next.strategy]++
	} else {
		a.charged[next.strategy] += favour
	}
	return next
}

func (a *attempt) favourite() strategy {
	leader := a.board.leading()
	// Where gaps lead to the goal at all, they lead nearly straight there.
	if leader != closingGaps && a.slices[phasing] < trial && a.working(phasing) {
		return phasing
	}
	return leader
}

func (a *attempt) working(s strategy) bool {
	return slices.ContainsFunc(a.workers, func(w *worker) bool { return w.strategy == s })
}

func (a *attempt) offer() {
	best, cost := a.board.solution()
	if cost >= a.offered {
		return
	}
	operators := make([]int, len(best))
	for i, operator := range best {
		operators[i] = int(operator)
	}
	a.job.Offer(operators)
	a.noteSolution(cost)
}

// noteSolution begins the two phases at the first solution, which tells them what permutation is wanted.
func (a *attempt) noteSolution(cost int64) {
	first := a.offered == unsolved
	a.offered = cost
	if !first || a.board.puzzle.Guarded() {
		return
	}
	for subgroup := range twophase.Most {
		a.hire(phasing, func(r *run) { r.searchPhases(subgroup, false) })
		a.hire(phasing, func(r *run) { r.searchPhases(subgroup, true) })
	}
}

// hireShortener does so if none is at work, and the best solution is new since one last was.
func (a *attempt) hireShortener() {
	if !a.working(shortening) && a.offered < a.shortened {
		a.shortened = a.offered
		a.hire(shortening, (*run).shortenBest)
	}
}
