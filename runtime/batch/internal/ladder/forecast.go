package ladder

import (
	"context"
	"math"

	"github.com/bpida/bpida/runtime/search"
)

const (
	// overhead is the part of a board's seconds that no heuristic would save.
	overhead = 100e-6
	// mostGrowth keeps the ratio of two iterations within reason.
	mostGrowth = 32
	// usualExcess is a hard board's cost over its first bound, where the heuristic adds up the pieces' moves.
	usualExcess = 1.25
	// horizon is how many iterations past the present one a prediction is trusted for.
	horizon = 3
)

// work is nominal seconds with the rung in use.
type work struct {
	// sure has what is done, and half of each iteration that has begun, since a solution may end it anywhere.
	sure float64
	// likely has the iterations that will probably follow too.
	likely float64
}

// board is one attempt's search.
type board struct {
	footing *footing
	giveWay context.CancelFunc

	// iterations counts those that have begun. The last has bound, which is step above the one before.
	iterations              int
	firstBound, bound, step int
	// generated counts all nodes, and before those of the iterations that are over.
	generated, before float64
	// last is the nodes of the last of those, and growth its ratio to the one before, or 0 if that is not known.
	last, growth float64
}

func (b *board) hear(progress search.Progress) {
	b.generated = float64(progress.Generated)
	if b.iterations > 0 && progress.Bound <= b.bound {
		return
	}
	if b.iterations == 0 {
		b.firstBound = progress.Bound
	}
	// The first iteration of a resumed search is seen only in part.
	if resumed := b.iterations == 2 && b.before > 2*b.last; b.iterations >= 2 && !resumed {
		b.growth = min(mostGrowth, max(1, (b.generated-b.before)/max(b.last, 1)))
	}
	if b.iterations > 0 {
		b.last = b.generated - b.before
	}
	b.iterations++
	b.step = progress.Bound - b.bound
	b.bound = progress.Bound
	b.before = b.generated
}

// iterationsToCome is how many probably follow the present one. A random board costs about as much as the
// tree must be deep to have a node for every state.
func (b *board) iterationsToCome(logStates float64) float64 {
	if b.growth <= 1 {
		return 0
	}
	step := float64(b.step)
	cost := max(step*logStates/math.Log(b.growth), usualExcess*float64(b.firstBound))
	return min(horizon, max(0, (cost-float64(b.bound))/step))
}

func (b *board) work(o *Options) work {
	half := b.last * b.growth / 2
	sure := max(b.generated, b.before+half)
	likely := max(sure, b.before+half*math.Pow(b.growth, b.iterationsToCome(o.LogStates)))
	limit := never
	if o.Timeout > 0 {
		limit = o.Timeout.Seconds()
	}
	rate := b.footing.Rate
	return work{sure: min(limit, seconds(sure, rate)), likely: min(limit, seconds(likely, rate))}
}

func seconds(nodes, rate float64) float64 { return max(0, nodes/rate-overhead) }

// account has the boards that have been begun.
type account struct {
	active map[*board]bool
	// finished counts the others, and done is the seconds that they would take with the rung in use.
	finished int
	done     float64
}

func (a *account) finish(iterations []search.Iteration, rate float64) {
	var nodes float64
	for _, iteration := range iterations {
		nodes += float64(iteration.Generated)
	}
	a.finished++
	a.done += seconds(nodes, rate)
}

// forecast is the work of the whole run. The boards to come are taken to be like those so far.
func (a *account) forecast(o *Options) work {
	total := work{a.done, a.done}
	seen, queued := a.finished, 0
	for b := range a.active {
		// One that still waits for the hardware says nothing of how hard it is.
		if b.iterations == 0 {
			queued++
			continue
		}
		seen++
		own := b.work(o)
		total.sure += own.sure
		total.likely += own.likely
	}
	// A cluster has hundreds in its queue, and the first few say too little of so many.
	const trustedAtOnce, trustedPerSeen = 64, 4
	toCome := o.Waiting() + min(queued, trustedAtOnce+trustedPerSeen*seen)
	// Two easy boards are imagined beside those, since the first few may be the only hard ones.
	const doubt = 2
	scale := 1 + float64(toCome)/float64(seen+doubt)
	return work{total.sure * scale, total.likely * scale}
}
