// Package ladder moves a run from cheap heuristics to strong ones when that pays.
//
// It goes by nodes, counted and predicted, and never reads the clock to decide. Nominal rates turn nodes into
// time, so that they compare with the prices of tables. The work that is sure says when to climb, so an easy
// board never waits for a table. The work that is likely says where to, so a hard one skips the rungs between.
package ladder

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/search"
)

// Rung is one heuristic.
type Rung struct {
	Name string
	// Quote says what it takes and gives now.
	Quote func() Quote
	// Choose, if set, works out which tables it has. Until then its quote is a guess.
	Choose func() error
	// Prepare gets the kernel and loads its tables.
	Prepare func(context.Context) (Ready, error)
}

// Quote is about a rung that may be climbed to.
type Quote struct {
	// Strength is how fast it solves a hard board, beside the other rungs.
	Strength float64
	// Price is about how long Prepare takes.
	Price time.Duration
	// ToBuild is the size of its tables, in words, if some have to be built.
	ToBuild string
	// TooLarge is set if its tables do not fit the memory.
	TooLarge bool
}

// Ready is a rung that can be searched with.
type Ready struct {
	Solver *search.Solver
	// Rate is the nominal nodes a second.
	Rate float64
}

// Options are what a ladder knows of its run.
type Options struct {
	// Rungs start with the one to stand on.
	Rungs []Rung
	// More, if set, gives rungs that take some milliseconds even to list. It is called at most once.
	More func() []Rung
	// LogStates is about the natural logarithm of the number of the puzzle's states.
	LogStates float64
	// Timeout, unless it is 0, is the most time that a board gets.
	Timeout time.Duration
	// Waiting counts the boards that are known to come.
	Waiting func() int
	// Unheard is set if a board may search for seconds before it tells any progress.
	// Every board then waits for a climb, as there is no telling which are easy.
	Unheard bool
	Note    func(string)
}

// footing is the rung in use. Its context ends when a better one is ready.
type footing struct {
	Rung
	Ready
	ctx   context.Context
	leave context.CancelFunc
}

// Ladder is safe for concurrent use.
type Ladder struct {
	ctx  context.Context
	stop context.CancelFunc
	// options lose their rungs as those are climbed or fail. Only the review that is under way touches those.
	options Options

	mutex   sync.Mutex
	current *footing
	account
	// due is the sure work, in seconds, that calls for the next review.
	due float64
	// deciding is closed when the review has decided, and climbing when its rung is ready or has failed.
	// Each is nil outside its phase.
	deciding, climbing chan struct{}
	reviews            sync.WaitGroup
}

// New prepares the first rung.
func New(ctx context.Context, options Options) (*Ladder, error) {
	first := options.Rungs[0]
	ready, err := first.Prepare(ctx)
	if err != nil {
		return nil, err
	}
	options.Rungs = options.Rungs[1:]
	l := &Ladder{options: options, account: account{active: map[*board]bool{}}, due: firstLook}
	if len(options.Rungs) == 0 && options.More == nil {
		l.due = never
	}
	l.ctx, l.stop = context.WithCancel(ctx)
	l.stand(first, ready)
	return l, nil
}

func (l *Ladder) stand(rung Rung, ready Ready) {
	l.current = &footing{Rung: rung, Ready: ready}
	l.current.ctx, l.current.leave = context.WithCancel(context.Background())
}

// Close abandons any table that is being built. No board may be in flight.
func (l *Ladder) Close() {
	l.stop()
	l.reviews.Wait()
}

// Attempt is a search that can be cut short and started again. It tells watch, unless that is nil, its progress.
type Attempt func(
	ctx context.Context, heuristic string, solver *search.Solver, watch func(search.Progress),
) (search.Result, error)

// Solve makes attempts until one ends by itself or ctx does. It returns the last
// one's result and heuristic, with the best lower bound and the time of them all.
func (l *Ladder) Solve(ctx context.Context, attempt Attempt) (search.Result, string, error) {
	var lowerBound int
	var started time.Time
	for {
		if l.options.Unheard {
			l.awaitClimb(ctx)
		}
		result, heuristic, cutShort, err := l.try(ctx, attempt)
		if started.IsZero() {
			started = time.Now().Add(-result.Elapsed)
		}
		if cutShort {
			l.awaitClimb(ctx)
		}
		lowerBound = max(lowerBound, result.LowerBound)
		result.LowerBound = lowerBound
		result.Elapsed = time.Since(started)
		if !cutShort {
			return result, heuristic, err
		}
		if ctx.Err() != nil {
			return result, heuristic, ctx.Err()
		}
	}
}

// try makes one attempt, which ends early if a climb begins or a better rung is ready.
func (l *Ladder) try(
	outer context.Context, attempt Attempt,
) (result search.Result, heuristic string, cutShort bool, err error) {
	ctx, giveWay := context.WithCancel(outer)
	defer giveWay()
	b := &board{giveWay: giveWay}
	var watch func(search.Progress)
	if l.begin(b) {
		watch = func(progress search.Progress) { l.watch(ctx, b, progress) }
	}
	unhook := context.AfterFunc(b.footing.ctx, giveWay)
	defer unhook()
	result, err = attempt(ctx, b.footing.Name, b.footing.Solver, watch)
	cutShort = err != nil && errors.Is(err, ctx.Err())
	l.end(b, result, cutShort && outer.Err() == nil)
	return result, b.footing.Name, cutShort, err
}

// begin gives a board its footing, and reports whether there is any rung above that.
func (l *Ladder) begin(b *board) (mayClimb bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	b.footing = l.current
	l.active[b] = true
	return l.due != never
}

func (l *Ladder) end(b *board, result search.Result, toRestart bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	delete(l.active, b)
	if !toRestart && b.footing == l.current {
		l.finish(result.Iterations, b.footing.Rate)
	}
}

func (l *Ladder) awaitClimb(ctx context.Context) {
	l.mutex.Lock()
	climbing := l.climbing
	l.mutex.Unlock()
	await(ctx, climbing)
}

// await waits for a phase to end, unless it is nil.
func await(ctx context.Context, phase <-chan struct{}) {
	if phase == nil {
		return
	}
	select {
	case <-phase:
	case <-ctx.Done():
	}
}

// watch holds a search back while a review decides, so that no decision races with it.
func (l *Ladder) watch(ctx context.Context, b *board, progress search.Progress) {
	await(ctx, l.hear(b, progress))
}

// hear starts a review if one is due. It gives what the board has to wait for, or nil.
func (l *Ladder) hear(b *board, progress search.Progress) <-chan struct{} {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	b.hear(progress)
	switch {
	case !l.active[b] || b.work(&l.options).sure == 0:
		return nil
	case l.climbing != nil:
		l.makeWay(b)
		return nil
	case l.deciding != nil:
		return l.deciding
	}
	if work := l.forecast(&l.options); work.sure >= l.due {
		l.deciding = make(chan struct{})
		l.reviews.Go(func() { l.review(work, b) })
	}
	return l.deciding
}
