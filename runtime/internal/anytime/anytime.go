// Package anytime closes in on the optimum from both sides. A finder looks for ever cheaper solutions, and the optimal
// search raises the proven lower bound. They take turns, each with the whole machine, and the turns grow.
package anytime

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/cpu"
)

var errNoSolution = errors.New("internal error: a solution that was found does not replay to the goal")

// Wish says when a solution that is not proven optimal will do.
type Wish struct {
	// Within, unless it is 0, accepts one that is proven to cost at most that many times the optimum.
	Within float64
	// Anytime accepts the best so far when the context ends.
	Anytime bool
}

// Made reports whether anything less than the optimum will do.
func (w Wish) Made() bool { return w.Within != 0 || w.Anytime }

// Check says what is wrong with a wish, for a search that may be of every solution.
func (w Wish) Check(all bool) error {
	switch {
	case w.Within != 0 && !(w.Within >= 1 && w.Within <= math.MaxFloat64):
		return fmt.Errorf("--within %v: give a factor of at least 1, such as 1.2", w.Within)
	case all && w.Made():
		return errors.New("--within and --anytime give one solution, so they do not go with --all or --count")
	}
	return nil
}

// boundFor is the lower bound that makes a solution good enough.
func (w Wish) boundFor(cost int) int {
	// A factor such as 1.2 is a little off in binary, and 6 is within 1.2 times 5.
	const rounding = 1e-12
	return int(math.Ceil(float64(cost) / max(w.Within, 1) * (1 - rounding)))
}

// Board is one search.
type Board struct {
	Wish
	// Puzzle has the goals that were asked for. Every solution is replayed on it.
	Puzzle *model.Puzzle
	Start  model.State
	// Ways has one for each goal that the start may be able to reach.
	Ways []Way
	// Threads and Memory are the finder's.
	Threads int
	Memory  uint64
	// Report, unless it is nil, is told the state of things ten times a second. Calls do not overlap.
	Report func(Outcome)
	// Note, unless it is nil, is told if the finder gives up without a solution.
	Note func(string)
}

// Outcome is the best solution so far, if Moves is not nil, and what is proven.
type Outcome struct {
	Moves            []string
	Cost, LowerBound int
	// Generated counts the nodes of the prover's longest turn.
	Generated uint64
	Elapsed   time.Duration
}

// Threads is how many a finder may use beside a back end: as many as that has, or else as build tables, or all.
func Threads(hardware backend.Opener, forTables int) int {
	if pool, onCPU := hardware.(*cpu.Pool); onCPU {
		return pool.Threads()
	}
	return cmp.Or(max(forTables, 0), runtime.GOMAXPROCS(0))
}

// Memory is what a finder may use of a limit, beside tables of some size.
func Memory(limit, tables uint64) uint64 { return min(limit-min(tables, limit), limit/2) }

// Search is the work on a board.
type Search struct {
	board   Board
	started time.Time
	finders *finders
	proof   schedule
	// length is that of the finder's next turn.
	length time.Duration

	mutex sync.Mutex
	known Outcome
	// fault is set if a finder has offered what is no solution.
	fault error
	// enough ends the finder's turn.
	enough func()
}

// New begins the work on a board, which has at least one way.
func New(b Board) *Search {
	s := &Search{board: b, started: time.Now(), length: firstTurn}
	s.known.LowerBound = slices.MinFunc(b.Ways, byEstimate).Estimate
	if b.Puzzle.Solved(b.Start) {
		s.known.Moves = []string{}
	}
	s.finders = newFinders(s)
	return s
}

// Open has the finder take turns until the prover's kernel is ready, and at least one.
func (s *Search) Open(ctx context.Context, ready func() bool) {
	// The prover may become ready at any time, and should not then wait for long.
	const patience, longest = 100 * time.Millisecond, time.Second
	defer s.keepReporting()()
	if !s.Over() {
		s.finders.turn(ctx, min(patience, timeLeft(ctx)))
	}
	for !ready() && !s.Over() && !s.finders.exhausted() && ctx.Err() == nil {
		s.finderTurn(ctx, s.length, isLast(ctx, s.length))
		s.length = min(turnGrowth*s.length, longest)
	}
}

// Run goes on until a solution is good enough, or ctx ends. The error is then as for [Search.End].
func (s *Search) Run(ctx context.Context, prove Prover) (Outcome, error) {
	defer s.keepReporting()()
	for !s.Over() {
		s.noteIfFruitless()
		last := isLast(ctx, s.length)
		err := s.proverTurn(ctx, prove, s.allowance(ctx, s.length, last))
		if err == nil && !s.Over() {
			s.finderTurn(ctx, s.length, last)
			err = ctx.Err()
		}
		if err != nil {
			return s.End(ctx, err)
		}
		s.length = min(turnGrowth*s.length, longestTurn)
	}
	return s.End(ctx, nil)
}

// noteIfFruitless comes before the prover's turn, which is its last once the finder is exhausted.
func (s *Search) noteIfFruitless() {
	if known, _ := s.state(); known.Moves == nil && s.finders.exhausted() && s.board.Note != nil {
		s.board.Note("no quick method found a solution, so only the optimal search goes on; more --memory may help")
	}
}

// Ready is for a caller whose kernel needs no compiling.
func Ready() bool { return true }

// End gives the outcome of a search that is over or has met an error. The end of ctx is none if the wish is for
// any solution, and there is one.
func (s *Search) End(ctx context.Context, err error) (Outcome, error) {
	known, fault := s.state()
	ended := errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil && errors.Is(err, ctx.Err())
	switch {
	case fault != nil:
		return Outcome{LowerBound: known.LowerBound}, fault
	case known.Moves != nil && known.Cost < known.LowerBound:
		return Outcome{}, fmt.Errorf("internal error: a solution costs %d, which the search ruled out", known.Cost)
	case ended && known.Moves != nil && (s.board.Anytime || s.Over()):
		return known, nil
	}
	return known, err
}

func (s *Search) state() (Outcome, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.known.Elapsed = time.Since(s.started)
	return s.known, s.fault
}

// whenOver has a function called as soon as an offer ends the search.
func (s *Search) whenOver(enough func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.enough = enough
}

// Over reports whether there is nothing more to do.
func (s *Search) Over() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.fault != nil || s.goodEnough()
}

// goodEnough is for a caller that has the mutex.
func (s *Search) goodEnough() bool {
	return s.known.Moves != nil && s.known.LowerBound >= s.board.boundFor(s.known.Cost)
}

// raise records that no solution costs less than so much, which took so many nodes to prove.
func (s *Search) raise(lowerBound int, generated uint64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.known.LowerBound = max(s.known.LowerBound, lowerBound)
	s.known.Generated = max(s.known.Generated, generated)
}

// offer replays some moves, and keeps them if they are the cheapest solution so far.
func (s *Search) offer(moves []string) (cost int, valid bool) {
	end, cost, err := s.board.Puzzle.Replay(s.board.Start, moves)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err != nil || !s.board.Puzzle.Solved(end) {
		s.fault = errors.Join(errNoSolution, err)
		return 0, false
	}
	if s.known.Moves == nil || cost < s.known.Cost {
		s.known.Moves = moves
		s.known.Cost = cost
	}
	if s.enough != nil && s.goodEnough() {
		s.enough()
	}
	return cost, true
}

// keepReporting gives the function that ends the reports, with a last one.
func (s *Search) keepReporting() (stop func()) {
	const interval = 100 * time.Millisecond
	if s.board.Report == nil {
		return func() {}
	}
	report := func() {
		known, _ := s.state()
		s.board.Report(known)
	}
	done := make(chan struct{})
	var reporting sync.WaitGroup
	reporting.Go(func() {
		ticks := time.Tick(interval)
		for {
			report()
			select {
			case <-ticks:
			case <-done:
				return
			}
		}
	})
	return func() {
		close(done)
		reporting.Wait()
		report()
	}
}
