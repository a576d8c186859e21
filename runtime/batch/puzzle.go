package batch

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/batch/internal/ladder"
	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

const stillCompiling = "the time ran out before the kernel was compiled; one longer run will finish it and keep it"

// puzzle is what a batch keeps for a [Puzzle].
type puzzle struct {
	*Puzzle
	batch *Batch
	// owner is the puzzle itself, or the one whose aims it serves. served has one for each of its own aims.
	owner  *Puzzle
	served []*puzzle
	// asked is the model with the goal that was asked for.
	asked      model.Puzzle
	verdict    func(model.State) model.Verdict
	finder     *anytime.Finder
	evenSlides bool
	// options are those of its searches.
	options func() search.Options

	// The first heuristic is prepared once, in the background, so that a board can give up waiting for it.
	// These close as its kernel is compiled, its tables are loaded, and ladder or err is set.
	prepare                    sync.Once
	compiled, loaded, prepared chan struct{}
	ladder                     *ladder.Ladder
	err                        error
	noteCompiling              sync.Once

	// holding has the heuristics whose tables are loaded and might be released, and held their bytes.
	// One goroutine at a time prepares heuristics, and no other uses these.
	holding []*model.Heuristic
	held    uint64
}

func (b *Batch) find(given *Puzzle) *puzzle {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.findFor(given, given)
}

// findFor is for a caller that has the mutex. The boards that wait for the puzzle name owner as theirs.
func (b *Batch) findFor(given, owner *Puzzle) *puzzle {
	if p := b.puzzles[given]; p != nil {
		return p
	}
	p := &puzzle{
		Puzzle:     given,
		batch:      b,
		owner:      owner,
		finder:     anytime.NewFinder(given.Model),
		evenSlides: given.Model.EvenSlides(),
		asked:      *given.Model,
		compiled:   make(chan struct{}),
		loaded:     make(chan struct{}),
		prepared:   make(chan struct{}),
	}
	if given.Goal != nil {
		p.asked.Goal = given.Goal
		p.asked.Targets = nil
	}
	p.verdict = p.asked.Solvability()
	for _, aim := range given.Aims {
		p.served = append(p.served, b.findFor(aim.Served, given))
	}
	p.options = sync.OnceValue(func() search.Options {
		options := b.options.Search
		options.Goal = given.Goal
		if given.Backend != nil {
			options.Backend = given.Backend()
		}
		return options
	})
	b.puzzles[given] = p
	return p
}

// begin starts to prepare the puzzle, unless that has been done.
func (p *puzzle) begin() { p.prepare.Do(func() { go p.prepareLadder() }) }

// await waits until the puzzle can be searched.
func (p *puzzle) await(ctx context.Context, timeLeft *allowance) error {
	p.begin()
	if reached(p.prepared) {
		return p.err
	}
	until := func(stage chan struct{}) func(context.Context) error {
		return func(ctx context.Context) error {
			select {
			case <-stage:
				return nil
			case <-p.prepared:
				return nil
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
	if err := timeLeft.spend(ctx, until(p.compiled)); err != nil {
		if errors.Is(err, context.DeadlineExceeded) {
			p.noteCompiling.Do(func() { p.batch.options.Note(stillCompiling) })
		}
		return err
	}
	// The first tables are what the user chose to search with, so they do not count against any one board.
	if err := until(p.loaded)(ctx); err != nil {
		return err
	}
	return p.awaitHardware(ctx, timeLeft)
}

// awaitHardware waits for the last stage. While the workers of a cluster build those tables too, the clock stands.
func (p *puzzle) awaitHardware(ctx context.Context, timeLeft *allowance) (err error) {
	const glance = 50 * time.Millisecond
	briefly := func(ctx context.Context) error {
		select {
		case <-p.prepared:
		case <-time.After(glance):
		case <-ctx.Done():
			return ctx.Err()
		}
		return nil
	}
	for err == nil {
		switch {
		case reached(p.prepared):
			return p.err
		case p.workforce().Preparing:
			err = briefly(ctx)
		default:
			err = timeLeft.spend(ctx, briefly)
		}
	}
	return err
}

// reached reports whether the channel of a stage is closed.
func reached(stage chan struct{}) bool {
	select {
	case <-stage:
		return true
	default:
		return false
	}
}

// reach closes the channel of a stage, unless an earlier attempt did.
func reach(stage chan struct{}) {
	if !reached(stage) {
		close(stage)
	}
}

func (p *puzzle) prepareLadder() {
	defer close(p.prepared)
	p.ladder, p.err = p.newLadder()
}

// freeMemory is what the tables so far have left of the limit. It is never 0, which would be no limit.
func (b *Batch) freeMemory() uint64 {
	limit := b.options.Search.Tables.Memory
	return limit - min(b.held.Load(), limit-1)
}

func (p *puzzle) loadTables(ctx context.Context, solver *search.Solver, h *model.Heuristic, memory uint64) error {
	options := p.options()
	options.Backend = nil
	options.Tables.Memory = memory
	if err := solver.Prepare(ctx, options, p.batch.options.All); err != nil {
		return err
	}
	p.holding = append(p.holding, h)
	p.held += h.Bytes()
	p.batch.held.Add(h.Bytes())
	return nil
}

// releaseTables frees what it can of the tables that the puzzle has loaded.
func (p *puzzle) releaseTables(ctx context.Context) {
	var freed uint64
	for _, h := range p.holding {
		freed += tables.Release(ctx, p.Model, h)
	}
	p.holding = nil
	p.held = 0
	p.batch.held.Add(-freed)
}

// loadDevice has a GPU, or some worker of a cluster, compile and load a kernel. Other back ends have nothing to load,
// and may be busy. Workers may all refuse a kernel: if that is optional, it is an error, and else it waits for others.
func (p *puzzle) loadDevice(ctx context.Context, solver *search.Solver, optional bool) error {
	options := p.options()
	switch hardware := options.Backend.(type) {
	case backend.Remote:
		options.Backend = hardware.Awaiting(optional)
	case interface{ Devices() []string }:
	default:
		return nil
	}
	return solver.Prepare(ctx, options, p.batch.options.All)
}

// workforce is zero unless the back end is a cluster.
func (p *puzzle) workforce() backend.Workforce {
	if cluster, remote := p.options().Backend.(backend.Remote); remote {
		return cluster.Workforce()
	}
	return backend.Workforce{}
}

// close waits for whatever is being prepared to notice that the batch has stopped.
func (p *puzzle) close() {
	p.prepare.Do(func() {
		p.err = errClosed
		close(p.prepared)
	})
	<-p.prepared
	if p.ladder != nil {
		p.ladder.Close()
	}
}
