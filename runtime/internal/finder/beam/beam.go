// Package beam finds good solutions of sliding puzzles by beam search: it goes a move at a time, and keeps only the
// states that score best. The wider the beam, the shorter the solution, so each turn runs one as wide as its time allows.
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
	// The last levels need no width, as a narrow beam finds the shortest way from there. A search that is later than
	// that is given the time of leastLevels more.
	easyLevels, leastLevels = 12, 10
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
	a.fromStart(ctx, len(best), deadline)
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

// fromStart runs the widest beam that ends by a deadline, and looks for fewer moves than the best solution has.
func (a *attempt) fromStart(ctx context.Context, moves int, deadline time.Time) {
	if operators, found := a.paced(ctx, a.guide(), a.job.Start, moves, deadline); found {
		a.job.Offer(operators)
	}
}

// paced searches for a goal that is known to be so many moves away. It narrows or widens the beam to end by a deadline.
func (a *attempt) paced(ctx context.Context, g *guide, start model.State, moves int, deadline time.Time) ([]int, bool) {
	const leeway, leastMeasured = 1.5, 1 << 16
	started := time.Now()
	rate := float64(a.rate.Load()) * float64(a.job.Threads)
	widthFor := func(depth int) float64 {
		return time.Until(deadline).Seconds() * rate / float64(max(moves-depth-easyLevels, leastLevels))
	}
	depth := moves - 1
	if !a.even {
		depth += moves / 4 // A cheaper solution may have more moves.
	}
	width := max(1, min(int(leeway*widthFor(0)), a.widest(a.job.Memory, depth)))
	r := a.newRoom(width, depth, a.job.Threads)
	if r == nil {
		return nil, false
	}
	defer r.free()
	return r.search(ctx, g, start, func(depth, expanded int) int {
		if expanded > leastMeasured {
			rate = float64(expanded) / time.Since(started).Seconds()
			a.rate.Store(int64(rate) / int64(len(r.workers)))
		}
		return max(min(width, firstWidth), int(widthFor(depth)))
	})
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
