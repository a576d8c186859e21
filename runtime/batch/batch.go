// Package batch solves many boards on shared hardware. It keeps several in flight and gives their answers
// in order, holds each to a time limit, changes to stronger tables when that pays, and keeps a checkpoint file.
//
// It is given kernels and a back end, and makes neither. Package gen/jit does that for any description.
package batch

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/batch/internal/checkpoint"
	"github.com/bpida/bpida/runtime/internal/anytime"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"
)

// Options hold for every board. The zero value finds one optimal solution of one board at a time, on all cores.
type Options struct {
	// Search is what each search starts from. The batch sets its Goal, Progress and Checkpoint.
	// The tables that a batch changes to share its limit on memory with those that it has and cannot release.
	// With Within or Anytime, boards are solved one at a time, and an eighth of that limit is kept from the tables.
	Search search.Options
	// InFlight is how many boards of a stream are searched at once. They share the back end.
	InFlight int
	// Timeout, unless it is 0, is the time for each board. That covers compiling, and any tables but those
	// of the first heuristic. A stream's boards are then solved one at a time, so that each has the whole machine.
	Timeout time.Duration

	// All counts and lists every optimal solution. Count only counts them, and MaxSolutions, unless it
	// is 0, lists no more than so many. Each of those two implies All.
	All, Count   bool
	MaxSolutions uint64

	// Note is told what the user should know. It and Progress may be called from several goroutines at once.
	Note func(string)
	// Progress is [search.Options.Progress], with the board's index.
	Progress func(index int, progress search.Progress)
}

// Puzzle is what some boards have in common. It must not change once a batch has seen it.
type Puzzle struct {
	// Model is the puzzle of the kernels, and Goal, unless it is nil, is as in [search.Options].
	Model *model.Puzzle
	Goal  model.State
	// Heuristics go from the weakest to the strongest. A batch starts with the first, and changes to
	// a later one once the nodes that it has searched and predicts would take longer than getting that ready.
	Heuristics []Heuristic
	// Fits, if set, gives more heuristics to change to. It is called at most once, and not for a run that is
	// quickly over. It should include those of the names, if it can: a checkpoint was searching with them.
	Fits func(names []string) []Fit
	// Speed, if set, is how many times as fast the back end runs a kernel as one thread runs compiled code.
	// It is a nominal figure above 0. Otherwise the threads that build tables are counted.
	// On a cluster, those of the workers are.
	Speed func(*kernel.Kernel) float64
	// Backend, if set, gives the back end for this puzzle, in place of the batch's. It is called once.
	Backend func() search.Backend
	// Aims, for a Model with targets, has each of its aims. They take the place of all the fields above but Model.
	Aims []Aim
}

// Aim is one of a puzzle's goals.
type Aim struct {
	model.Aim
	// Served has a Model that serves the aim, and no Goal or Aims. Aims that share one share its tables.
	Served *Puzzle
}

// Heuristic is a kernel that can be had.
type Heuristic struct {
	// Model says what tables it needs.
	Model *model.Heuristic
	// Kernel gets it, which takes about CompileTime the first time on a machine.
	Kernel      func(context.Context) (*kernel.Kernel, error)
	CompileTime time.Duration
}

func (h Heuristic) incomplete() bool { return h.Model == nil || h.Kernel == nil }

// Fit is a heuristic whose tables are chosen for a size, as those named fit-SIZE are.
type Fit struct {
	Name string
	// Bytes is the most that its tables take.
	Bytes uint64
	// Choose may take a second, so it is called only when the heuristic seems to pay.
	// If Chosen is set it is quick, and is called at once.
	Choose func() (Heuristic, error)
	Chosen bool
}

// Board is a position to solve.
type Board struct {
	Puzzle *Puzzle
	Start  model.State
	// Err, if set, says why there is nothing to solve. The board keeps its place, with an Invalid answer.
	Err error
	// Enough, unless it is 0, stops the search once it is proven that no solution costs less.
	// The answer is then Stopped, as if its context had been cancelled.
	Enough int
}

// Batch is safe for concurrent use.
type Batch struct {
	options Options
	// ctx outlasts any one board, as do the kernels and tables that are made under it.
	ctx  context.Context
	stop context.CancelFunc
	// store is nil without a checkpoint, and resumed has the boards that it is of.
	// Neither changes once a board has been begun.
	store   *checkpoint.Store
	resumed []Board
	// held is the bytes of the tables that are loaded.
	held atomic.Uint64
	// wish is taken out of the options of the searches, which only prove. finderMemory is taken out of the tables'.
	wish         anytime.Wish
	finderMemory uint64
	// warned is set once the user has been told of a search that will take too long.
	warned  atomic.Bool
	waiting queue
	// running has the calls that Close waits for.
	running sync.WaitGroup
	closing sync.Once

	mutex   sync.Mutex
	begun   bool
	puzzles map[*Puzzle]*puzzle
}

// New makes a batch. It gets no kernel until a board needs one.
func New(options Options) *Batch {
	options.All = options.All || options.Count || options.MaxSolutions > 0
	if options.InFlight < 1 || options.Timeout > 0 {
		options.InFlight = 1
	}
	if options.Note == nil {
		options.Note = func(string) {}
	}
	if options.Search.Backend == nil {
		options.Search.Backend = search.CPU(0, "")
	}
	if options.Search.Tables.Memory == 0 {
		options.Search.Tables.Memory = tables.DefaultMemory()
	}
	ctx, stop := context.WithCancel(context.Background())
	b := &Batch{options: options, ctx: ctx, stop: stop, puzzles: map[*Puzzle]*puzzle{}}
	b.takeWish()
	return b
}

func (b *Batch) takeWish() {
	o := &b.options.Search
	b.wish = anytime.Wish{Within: o.Within, Anytime: o.Anytime}
	if !b.wish.Made() {
		return
	}
	o.Within, o.Anytime = 0, false
	b.finderMemory = o.Tables.Memory / finderShare
	o.Tables.Memory -= b.finderMemory
	b.options.InFlight = 1
}

// enter admits a call to an open batch. Close ends the context that it gives, and waits for leave.
func (b *Batch) enter(ctx context.Context) (entered context.Context, leave func(), err error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.ctx.Err() != nil {
		return nil, nil, errClosed
	}
	b.running.Add(1)
	entered, cancel := context.WithCancel(ctx)
	unhook := context.AfterFunc(b.ctx, cancel)
	return entered, func() {
		unhook()
		cancel()
		b.running.Done()
	}, nil
}

// Close stops the boards that are in flight, abandons any kernel or table that is being made, and saves
// the checkpoint for the last time. A second call does nothing.
func (b *Batch) Close() (err error) {
	b.closing.Do(func() { err = b.close() })
	return err
}

func (b *Batch) close() error {
	b.mutex.Lock()
	b.stop()
	b.mutex.Unlock()
	b.running.Wait()
	for _, p := range b.puzzles {
		p.close()
	}
	if b.store == nil {
		return nil
	}
	return b.store.Close()
}
