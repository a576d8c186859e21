package beam

import (
	"context"
	"slices"
	"time"
)

// shorten looks for shorter ways between the ends of stretches of the best solution.
// That gains about as much as a wider beam would in the time, and takes no more memory.
func (a *attempt) shorten(ctx context.Context, deadline time.Time) {
	// Each sweep starts somewhere else, and has stretches of one, two or three moves for each cell.
	const leastSpan, sweepShift, spans = 14, 17, 3
	span := max(leastSpan, a.cells*(1+a.sweeps%spans))
	a.sweeps++
	for first := a.sweeps * sweepShift % (span / 2); ctx.Err() == nil; first += span / 2 {
		best, _ := a.job.Best()
		end := min(first+span, len(best))
		left := time.Until(deadline)
		if end-first < leastSpan || left <= 0 {
			return
		}
		share := left / time.Duration(max(1, 2*(len(best)-first)/span))
		from := a.after(a.job.Start, best[:first])
		g := a.guide()
		if end < len(best) {
			to := a.after(from, best[first:end])
			g = a.guideTo(a.Exactly(to), to)
		}
		if shorter, found := a.paced(ctx, g, from, a.plan(end-first, time.Now().Add(share))); found {
			a.job.Offer(slices.Concat(best[:first], shorter, best[end:]))
		}
	}
}
