package batch

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/search"
)

const (
	// tooLong is the time past which a user is told of the ways to ask for less.
	tooLong = time.Hour
	// A search's growth is trusted once it has run so long, and has finished an iteration of so many nodes.
	leastSeen, fewestSeen = 200 * time.Millisecond, 1 << 16
	// A sliding board that is not solved by then costs more than its distances by a third, up to a move for each cell.
	// Tables foresee some of that.
	excessShare, unforeseenShare = 1.0 / 3, 0.6
)

// outlook predicts how long a search will take.
type outlook struct {
	// cells is 0 unless the puzzle slides. unforeseen is the share of the excess that its first bound lacks.
	cells      int
	unforeseen float64

	firstBound, bound, step int
	// before is the nodes of the iterations that are over, and last and growth are of the latest of those.
	before, last uint64
	growth       float64
}

// begin takes the first progress. That of a search that was resumed, or begun by a worker, lacks the first bound.
func (o *outlook) begin(p search.Progress) {
	o.firstBound = p.Bound
	if p.Generated >= fewestSeen {
		o.unforeseen = 0
	}
}

// hear gives the seconds that are left, or 0 if there is no telling.
func (o *outlook) hear(p search.Progress) float64 {
	if p.Bound > o.bound {
		if o.bound == 0 {
			o.begin(p)
		}
		latest := p.Generated - min(o.before, p.Generated)
		o.growth = 0
		if o.last > 0 {
			o.growth = float64(latest) / float64(o.last)
		}
		o.step = p.Bound - o.bound
		o.bound = p.Bound
		o.before = p.Generated
		o.last = latest
	}
	if p.Elapsed < leastSeen || o.last < fewestSeen || o.growth <= 1 || p.Rate == 0 {
		return 0
	}
	excess := o.unforeseen * min(excessShare*float64(o.firstBound), float64(o.cells))
	toCome := max(0, (float64(o.firstBound-o.bound)+excess)/float64(o.step))
	// A solution may end an iteration anywhere, so half of the last is counted.
	nodes := float64(o.last) * math.Pow(o.growth, 1+toCome) / 2
	return max(nodes/p.Rate, p.Remaining.Seconds()/2)
}

// warning gives what tells the user, once in a batch, of a search that will take too long. It gives nil if there is
// no call for that.
func (l leg) warning(a *Answer, heuristic string) func(search.Progress) {
	b := l.batch
	if b.wish.Made() || a.Board.Enough > 0 || b.warned.Load() {
		return nil
	}
	o := outlook{unforeseen: unforeseenShare}
	if l.evenSlides {
		o.cells = l.Model.Cells()
	}
	if first := l.Heuristics[0].Model; first.Name == heuristic && len(first.Patterns) == 0 {
		o.unforeseen = 1
	}
	_, remote := l.options().Backend.(backend.Remote)
	return func(progress search.Progress) {
		left := o.hear(progress)
		if remote && left >= tooLong.Seconds() {
			// On a cluster a board's own rate has its waits behind other boards in it.
			left *= progress.Rate / max(progress.Rate, cmp.Or(l.workforce().Rate, math.Inf(1)))
		}
		if left < tooLong.Seconds() || left/l.headroom(heuristic) < tooLong.Seconds() || b.warned.Swap(true) {
			return
		}
		const note = "board %d will probably take more than an hour to solve optimally; --anytime gives a solution " +
			"at once and improves it, and --within 1.5 gives one that costs at most 1.5 times the optimum"
		b.options.Note(fmt.Sprintf(note, a.Index))
	}
}

// headroom is how many times as fast as a heuristic the strongest is that the puzzle could change to.
func (p *puzzle) headroom(heuristic string) float64 {
	memory := p.batch.options.Search.Tables.Memory
	size, sized := fit.Size(heuristic)
	own := fit.Strength(p.Model, size, sized)
	if at := slices.IndexFunc(p.Heuristics, func(h Heuristic) bool { return h.Model.Name == heuristic }); at >= 0 {
		own = fit.StrengthOf(p.Model, p.Heuristics[at].Model, sized)
	}
	strongest := own
	for _, h := range p.Heuristics {
		if h.Model.Bytes() <= memory && len(p.Heuristics) > 1 {
			strongest = max(strongest, fit.StrengthOf(p.Model, h.Model, false))
		}
	}
	if p.Fits != nil {
		strongest = max(strongest, fit.Strength(p.Model, memory, true))
	}
	return strongest / own
}
