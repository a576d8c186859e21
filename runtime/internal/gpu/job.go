package gpu

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/bpida/bpida/runtime/internal/backend"
)

// queue holds the roots that no device has taken. A root is its unit's number and then a node's words.
type queue struct {
	*backend.Job
	width int
	mutex sync.Mutex
	roots []uint32
	// ended is set once a device has found the goal that was wanted, has reached the limit, or has failed.
	ended bool
	// loads has the rounds of each stack.
	loads []uint64
}

func (s *session) Search(ctx context.Context, job *backend.Job) error {
	if err := s.useTranspositions(ctx, job); err != nil {
		return err
	}
	if err := expandWideNodes(ctx, s.codec, job); err != nil || job.Found() {
		return err
	}
	q := s.enqueue(job)
	var err error
	// Assigned roots that a full stack hands back are dealt out again.
	for len(q.roots) > 0 && !q.ended && ctx.Err() == nil {
		err = s.searchOnAllDevices(ctx, q)
	}
	if len(q.loads) > 0 {
		job.Balance = backend.Balance(q.loads)
	}
	if err == nil && q.ended && !job.Found() {
		return backend.ErrLimit
	}
	if err != nil || q.ended || len(q.roots) == 0 {
		return err
	}
	s.handBack(q)
	return ctx.Err()
}

// useTranspositions changes to the kernel with a transposition table, the first time that a job asks for one.
func (s *session) useTranspositions(ctx context.Context, job *backend.Job) error {
	if job.Transpositions == 0 || s.grids[0].transposing {
		return nil
	}
	if s.algorithm != backend.BlockParallel {
		return fmt.Errorf("the algorithm %s has no transposition table", s.algorithm)
	}
	if err := s.prepare(ctx, transposing); err != nil {
		return err
	}
	for _, g := range s.grids {
		g.transposing = true
	}
	return nil
}

// enqueue moves a job's pending nodes to a new queue.
func (s *session) enqueue(job *backend.Job) *queue {
	q := &queue{Job: job, width: 1 + s.codec.Layout.Words}
	for number := range job.Units {
		unit := &job.Units[number]
		for _, n := range unit.Pending {
			root := make([]uint32, q.width)
			root[0] = uint32(number)
			pack(s.codec, n, job.Bound, root[1:])
			q.roots = append(q.roots, root...)
		}
		unit.Pending = nil
	}
	return q
}

func (s *session) searchOnAllDevices(ctx context.Context, q *queue) error {
	if s.assigned() {
		s.assign(q)
	}
	errs := make([]error, len(s.grids))
	var group sync.WaitGroup
	for i, g := range s.grids {
		group.Go(func() {
			errs[i] = g.card.fail(g.search(ctx, q))
			if errs[i] != nil {
				q.end()
			}
		})
	}
	group.Wait()
	return errors.Join(errs...)
}

// assign deals all the roots to the stacks of each device, in order. A stack takes
// roots until their expected load reaches the average, or just one if there are enough stacks.
func (s *session) assign(q *queue) {
	roots := slices.Collect(slices.Chunk(q.roots, q.width))
	q.roots = nil
	load := func(root []uint32) float64 { return max(1, q.Units[root[0]].Load) }
	var loadLeft float64
	for _, root := range roots {
		loadLeft += load(root)
	}
	stacksLeft := s.stacks
	for _, g := range s.grids {
		g.shares = make([][]uint32, g.stacks())
		for stack := range g.shares {
			average := loadLeft / float64(stacksLeft)
			var taken float64
			for len(roots) > 0 {
				g.shares[stack] = append(g.shares[stack], roots[0]...)
				taken += load(roots[0])
				roots = roots[1:]
				// The last stack takes all that are left.
				if stacksLeft > 1 && (taken >= average || len(roots) < stacksLeft) {
					break
				}
			}
			loadLeft -= taken
			stacksLeft--
		}
	}
}

// handBack returns the queue's roots to their units.
func (s *session) handBack(q *queue) {
	for root := range slices.Chunk(q.roots, q.width) {
		handBack(s.codec, root[1:], q.Bound, &q.Units[root[0]])
	}
}

// take gives a device its next roots: a fair share of what is left, but enough for its stacks.
func (q *queue) take(least, most, devices int) (roots []uint32) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	count := len(q.roots) / q.width
	if devices > 1 {
		count = min(count, max(count/(2*devices), min(least, (count+1)/2)))
	}
	cut := min(count, most) * q.width
	roots, q.roots = q.roots[:cut:cut], q.roots[cut:]
	return roots
}

// giveBack puts roots first in the queue, so that work which was begun is finished first.
func (q *queue) giveBack(roots []uint32) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.roots = slices.Concat(roots, q.roots)
}

// end tells every device to stop.
func (q *queue) end() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.ended = true
}

// state says whether the job has ended, and whether roots are waiting.
func (q *queue) state() (ended, waiting bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.ended, len(q.roots) > 0
}
