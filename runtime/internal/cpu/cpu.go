// Package cpu is the back end that runs generated SIMD, C and Go kernels on a
// pool of threads. A thread is one block: its vector lanes share its stack.
package cpu

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
)

const (
	// partsPerThread is so many units that the last to finish leaves the other threads
	// idle only briefly, and that searching one again for its path costs little.
	partsPerThread = 512
	// wordsWorthHelp is the least work, in words of children, that outlasts waking another thread.
	wordsWorthHelp = 800_000
	// fewParents would leave vectors half empty if the start's children did not share a stack. In a larger tree,
	// it is worth more to try the likeliest child first.
	fewParents = 1024
)

// Pool is a number of threads that searches share. Each search holds one, and
// borrows those that come free for its longer iterations.
type Pool struct {
	isa  kernel.ISA
	busy chan struct{}
	// arriving counts the searches that wait for their own thread. Borrowers give way to them.
	arriving atomic.Int32
	// recent has what earlier searches derived, and keeps no kernel's tables for long.
	recent sync.Pool
}

// derived is what searches work out from a kernel alone. It would be a good part of a very short one.
type derived struct {
	codec      backend.Codec
	approaches func() []approach
}

func (p *Pool) derive(k *kernel.Kernel) *derived {
	d, found := p.recent.Get().(*derived)
	if !found || d.codec.Kernel != k {
		codec := backend.NewCodec(k)
		d = &derived{codec, sync.OnceValue(func() []approach { return newApproaches(codec) })}
	}
	// Nothing changes it, so others may use it meanwhile.
	p.recent.Put(d)
	return d
}

// NewPool makes a pool that runs one instruction set, or the best if isa is empty.
func NewPool(threads int, isa kernel.ISA) *Pool {
	return &Pool{isa: isa, busy: make(chan struct{}, threads)}
}

// Threads is how many the pool has.
func (p *Pool) Threads() int { return cap(p.busy) }

func (p *Pool) acquire(ctx context.Context) bool {
	select {
	case p.busy <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (p *Pool) release() { <-p.busy }

// Open implements [backend.Opener].
func (p *Pool) Open(ctx context.Context, k *kernel.Kernel, algorithm backend.Algorithm) (backend.Backend, error) {
	isa := p.isa
	// The sequential kernel has no vectors: its one C variant serves them all.
	if algorithm == backend.Sequential && isa != kernel.Go && slices.ContainsFunc(k.CPU, isPortable) {
		isa = kernel.Portable
	}
	variant, err := choose(k, isa)
	if err != nil {
		return nil, err
	}
	s := &session{pool: p, derived: p.derive(k), variant: variant, threads: cap(p.busy)}
	switch algorithm {
	case backend.BlockParallel:
	case backend.Sequential:
		s.threads = 1
		s.sequential = true
	default:
		const unknown = "the CPU back end has no algorithm %q; it has %s and %s"
		return nil, fmt.Errorf(unknown, algorithm, backend.BlockParallel, backend.Sequential)
	}
	p.arriving.Add(1)
	defer p.arriving.Add(-1)
	if !p.acquire(ctx) {
		return nil, ctx.Err()
	}
	return s, nil
}

func isPortable(v kernel.Variant) bool { return v.ISA == kernel.Portable }

// choose finds the variant for an instruction set or, if none is wanted, the fastest that the layout allows.
func choose(k *kernel.Kernel, wanted kernel.ISA) (kernel.Variant, error) {
	if wanted != "" && !slices.Contains(kernel.ISAs(), wanted) {
		return kernel.Variant{}, fmt.Errorf("unknown instruction set %q", wanted)
	}
	if wanted != "" && !wanted.Supported() {
		return kernel.Variant{}, fmt.Errorf("this processor does not have %s", wanted)
	}
	for _, isa := range kernel.ISAs() {
		found := slices.IndexFunc(k.CPU, func(v kernel.Variant) bool { return v.ISA == isa })
		if found < 0 || !isa.Supported() {
			continue
		}
		variant := k.CPU[found]
		if wanted == isa || wanted == "" && variant.Lanes <= k.Layout.MostLanes {
			return variant, nil
		}
	}
	const absent = "this program has no %s kernel for %s: C kernels need a build with cgo"
	return kernel.Variant{}, fmt.Errorf(absent, wanted, k.Puzzle.Name)
}

// session is one board's use of a pool.
type session struct {
	*derived
	pool       *Pool
	variant    kernel.Variant
	threads    int
	sequential bool
	own        *worker
	known      *transpositions
}

func (s *session) lanes() uint64 {
	if s.sequential {
		return 1
	}
	return uint64(s.variant.Lanes)
}

func (s *session) Shape() backend.Shape {
	shape := backend.Shape{
		MinRoots: 1,
		Parts:    partsPerThread * s.threads,
		Grain:    4 * descentBudget,
		InOrder:  s.sequential,
	}
	if !s.sequential {
		shape.Grain = uint64(s.codec.Layout.Grain) * uint64(s.codec.Layout.Pop) / s.lanes()
		shape.StartBelow = fewParents / s.lanes()
	}
	return shape
}

func (s *session) Report() backend.Report {
	return backend.Report{Name: "cpu", Detail: string(s.variant.ISA)}
}

func (s *session) Close() error {
	if s.known != nil {
		s.known.arena.Free()
	}
	s.pool.release()
	return nil
}

func (s *session) Search(ctx context.Context, job *backend.Job) error {
	if err := s.sizeTranspositions(job); err != nil {
		return err
	}
	if s.own == nil {
		s.own = s.newWorker()
	}
	shared := &queue{job: job, done: ctx.Done()}
	loads := make([]uint64, s.threads)
	if helpers := s.helpersFor(job); helpers > 0 {
		s.serveWithHelp(ctx, shared, loads[:1+helpers])
	} else {
		loads[0] = s.own.serve(shared, nil)
	}
	job.Balance = backend.Balance(loads)
	switch {
	case shared.found.Load():
		return nil
	case shared.givenUp.Load():
		return backend.ErrLimit
	case shared.interrupted.Load():
		return ctx.Err()
	}
	return nil
}

// helpersFor is how many threads are worth borrowing for a job.
func (s *session) helpersFor(job *backend.Job) int {
	wordsPerNode := uint64(s.codec.Automaton.Slots * s.codec.Layout.Words)
	if job.Rounds*s.lanes()*wordsPerNode < wordsWorthHelp {
		return 0
	}
	return min(s.threads, len(job.Units)) - 1
}

// serveWithHelp serves the queue on the session's own thread, whose rounds go in
// the first load, and on a borrowed thread for each other load.
func (s *session) serveWithHelp(ctx context.Context, shared *queue, loads []uint64) {
	recruiting, stopRecruiting := context.WithCancel(ctx)
	var group sync.WaitGroup
	for helper := 1; helper < len(loads); helper++ {
		group.Go(func() {
			for !shared.exhausted() {
				if !s.pool.acquire(recruiting) {
					return
				}
				loads[helper] += s.newWorker().serve(shared, &s.pool.arriving)
				s.pool.release()
			}
		})
	}
	loads[0] = s.own.serve(shared, nil)
	stopRecruiting()
	group.Wait()
}

func (s *session) sizeTranspositions(job *backend.Job) error {
	if job.Transpositions == 0 {
		return nil
	}
	if s.sequential {
		return fmt.Errorf("the algorithm %s has no transposition table", backend.Sequential)
	}
	if s.known == nil {
		s.known = newTranspositions(s.codec)
	}
	return s.known.grow(job.Rounds*s.lanes(), job.Transpositions)
}

// queue hands a job's units to workers, in order.
type queue struct {
	job                         *backend.Job
	done                        <-chan struct{}
	next                        atomic.Int64
	found, givenUp, interrupted atomic.Bool
	// leadMoves is the length of all the units' leads.
	leadMoves atomic.Int64
}

func (q *queue) exhausted() bool { return int(q.next.Load()) >= len(q.job.Units) || q.stopped() }

func (q *queue) stopped() bool {
	select {
	case <-q.done:
		q.interrupted.Store(true)
		return true
	default:
		return q.found.Load() || q.givenUp.Load()
	}
}
