package beam

import (
	"context"
	"time"

	"github.com/bpida/bpida/domains/model"
)

// The last levels need no width, as a narrow beam finds the shortest way from there. A search that has come to those
// keeps time for leastLevels more.
const easyLevels, leastLevels = 12, 10

// pace is the plan for a search that must end by a deadline, and whose goal is known to be so many moves away.
type pace struct {
	moves    int
	deadline time.Time
	// rate is the nodes that all the threads expand in a second.
	rate         float64
	width, depth int
}

func (a *attempt) plan(moves int, deadline time.Time) pace {
	// The room allows for a rate that proves higher.
	const leeway = 1.5
	p := pace{moves: moves, deadline: deadline, rate: float64(a.rate.Load()) * float64(a.job.Threads), depth: moves - 1}
	if !a.even {
		p.depth += moves / 4 // A cheaper solution may have more moves.
	}
	p.width = max(1, int(min(leeway*p.widthAt(0), float64(a.widest(a.job.Memory, p.depth)))))
	return p
}

func (p *pace) widthAt(depth int) float64 {
	return time.Until(p.deadline).Seconds() * p.rate / float64(max(p.moves-depth-easyLevels, leastLevels))
}

// paced narrows or widens the beam as it goes, to end just in time.
func (a *attempt) paced(ctx context.Context, g *guide, start model.State, p pace) (operators []int, found bool) {
	const leastMeasured = 1 << 16
	started := time.Now()
	r := a.newRoom(p.width, p.depth, a.job.Threads)
	if r == nil {
		return nil, false
	}
	defer r.free()
	return r.search(ctx, g, start, func(depth, expanded int) int {
		if expanded > leastMeasured {
			p.rate = float64(expanded) / time.Since(started).Seconds()
			a.rate.Store(int64(p.rate) / int64(len(r.workers)))
		}
		return int(max(firstWidth, min(p.widthAt(depth), float64(p.width))))
	})
}
