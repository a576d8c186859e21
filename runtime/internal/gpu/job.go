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
	// ended is set once a device has found the goal that was wanted, or has failed.
	ended bool
	// loads has the rounds of each stack.
	loads []uint64
}

func (s *session) Search(ctx context.Context, job *backend.Job) error {
	if err := s.ready(ctx, job); err != nil {
		return err
	}
	q := &queue{Job: job, width: 1 + s.codec.Layout.Words}
	for number := range job.Units {
		for _, n := range job.Units[number].Pending {
			root := make([]uint32, q.width)
			root[0] = uint32(number)
			s.codec.Pack(n, job.Bound, root[1:], 1)
			root[1+s.codec.CUDA.Phase.Word] |= uint32(n.Phase)
			q.roots = append(q.roots, root...)
		}
		job.Units[number].Pending = nil
	}
	errs := make([]error, len(s.grids))
	// Assigned roots that a full stack hands back are dealt out again.
	for len(q.roots) > 0 && !q.ended && ctx.Err() == nil {
		var shares [][][]uint32
		if s.assigned() {
			shares = s.assign(q)
		}
		var group sync.WaitGroup
		for i, g := range s.grids {
			if s.assigned() {
				g.shares = shares[i]
			}
			group.Go(func() { errs[i] = g.search(ctx, q) })
		}
		group.Wait()
	}
	if len(q.loads) > 0 {
		job.Balance = backend.Balance(q.loads)
	}
	if err := errors.Join(errs...); err != nil || q.ended || len(q.roots) == 0 {
		return err
	}
	s.handBack(q)
	return ctx.Err()
}

func (s *session) ready(ctx context.Context, job *backend.Job) error {
	layout := &s.codec.Layout
	for _, unit := range job.Units {
		for _, n := range unit.Pending {
			if s.codec.Slack(n, job.Bound) > layout.MaxSlack || layout.SlackGrows && job.Bound/layout.Unit > layout.MaxSlack {
				return fmt.Errorf("the bound %d is past what this GPU kernel can hold, %d; the CPU back end goes further", job.Bound, layout.MaxSlack*layout.Unit)
			}
		}
	}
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

// assign deals all the roots to the stacks of each device, in order. A stack takes
// roots until their expected load reaches the average, or just one if there are enough stacks.
func (s *session) assign(q *queue) (shares [][][]uint32) {
	roots := slices.Collect(slices.Chunk(q.roots, q.width))
	load := func(root []uint32) float64 { return max(1, q.Units[root[0]].Load) }
	left, stacksLeft := 0.0, s.stacks
	for _, root := range roots {
		left += load(root)
	}
	for _, g := range s.grids {
		own := make([][]uint32, g.stacks())
		for stack := range own {
			average, taken := left/float64(stacksLeft), 0.0
			for ; len(roots) > 0 && (taken == 0 || stacksLeft == 1 || taken < average && len(roots) >= stacksLeft); roots = roots[1:] {
				own[stack], taken = append(own[stack], roots[0]...), taken+load(roots[0])
			}
			left, stacksLeft = left-taken, stacksLeft-1
		}
		shares = append(shares, own)
	}
	q.roots = nil
	return shares
}

func (s *session) handBack(q *queue) {
	phase := s.codec.CUDA.Phase
	for root := range slices.Chunk(q.roots, q.width) {
		unit := &q.Units[root[0]]
		// A kernel tests for the goal when it pops a node, so one may still be waiting.
		if n := s.codec.Unpack(int(root[1+phase.Word]&phase.Mask()), q.Bound, root[1:], 1); n.IsGoal(s.codec.Kernel) {
			unit.Goals++
		} else {
			unit.Pending = append(unit.Pending, n)
		}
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

// state ends the job if asked to, and says whether it has ended and whether roots are waiting.
func (q *queue) state(end bool) (ended, waiting bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.ended = q.ended || end
	return q.ended, len(q.roots) > 0
}
