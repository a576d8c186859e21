// Package beam finds good solutions of sliding puzzles by beam search: it goes a move at a time, and keeps only the
// states that score best. A wider beam finds a shorter solution, so each turn runs the widest that its time allows.
package beam

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/finder"
)

const (
	// firstWidth is that of a beam that runs before any solution is known.
	firstWidth = 256
	// guessedRate is the nodes that a thread expands in a second, until that has been measured.
	guessedRate = 4e6
)

type method struct {
	*board
	wanted model.Target
	guide  func() *guide
	// rate is the nodes that a thread expanded in a second, in the last search that was long enough to tell.
	rate atomic.Int64
}

// New is the method for a puzzle that is [model.Puzzle.Shifting].
func New(p *model.Puzzle) finder.Method {
	m := &method{board: newBoard(p), wanted: p.Wanted()}
	m.guide = sync.OnceValue(func() *guide { return m.guideTo(m.wanted, p.Goal) })
	m.rate.Store(guessedRate)
	return m
}

// attempt is the work on one board.
type attempt struct {
	*method
	job finder.Job
	// staged is set once stages have been tried, and width is that of the last beam from the start.
	staged bool
	width  int
	// sweeps counts the times that stretches have been shortened.
	sweeps int
}

// Begin implements [finder.Method].
func (m *method) Begin(job finder.Job) finder.Attempt { return &attempt{method: m, job: job} }

// Turn implements [finder.Attempt].
func (a *attempt) Turn(ctx context.Context, length time.Duration) (more bool) {
	if !a.staged {
		a.staged = true
		if operators, found := a.inStages(ctx); found {
			a.job.Offer(a.withoutLoops(operators))
			return true
		}
	}
	deadline := time.Now().Add(length)
	best, _ := a.job.Best()
	if best == nil {
		return a.findAny(ctx)
	}
	// A beam that is hardly wider than the last would find the same again.
	const leastWidening = 1.5
	pace := a.plan(len(best), deadline)
	if float64(pace.width) < leastWidening*float64(a.width) {
		a.shorten(ctx, deadline)
		return true
	}
	a.width = pace.width
	if operators, found := a.paced(ctx, a.guide(), a.job.Start, pace); found {
		a.job.Offer(operators)
	}
	return true
}

// findAny runs a beam that is wider than the last, and may go as deep as any solution should.
func (a *attempt) findAny(ctx context.Context) (more bool) {
	const growth = 4
	depth := 4*a.cells*a.diameter + stageMovesMore
	wider := min(max(firstWidth, growth*a.width), a.widest(a.job.Memory, depth))
	if wider <= a.width {
		return false
	}
	a.width = wider
	r := a.newRoom(wider, depth, a.job.Threads)
	if r == nil {
		return false
	}
	defer r.free()
	operators, found := r.search(ctx, a.guide(), a.job.Start, func(int, int) int { return wider })
	if found {
		a.job.Offer(a.withoutLoops(operators))
	}
	return true
}

func (b *board) after(s model.State, operators []int) model.State {
	for _, operator := range operators {
		s = b.Operators[operator].Apply(s)
	}
	return s
}

// withoutLoops cuts out of a solution all that lies between two visits of one state.
func (a *attempt) withoutLoops(operators []int) (kept []int) {
	state := a.job.Start
	path := []string{string(state)}
	visited := map[string]int{string(state): 0}
	for _, operator := range operators {
		state = a.Operators[operator].Apply(state)
		earlier, seen := visited[string(state)]
		if !seen {
			kept = append(kept, operator)
			path = append(path, string(state))
			visited[string(state)] = len(kept)
			continue
		}
		for _, dropped := range path[earlier+1:] {
			delete(visited, dropped)
		}
		kept = kept[:earlier]
		path = path[:earlier+1]
	}
	return kept
}
