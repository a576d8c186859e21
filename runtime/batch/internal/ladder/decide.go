package ladder

import "math"

const (
	never = math.MaxFloat64
	// mostRegret limits a climb for the likely work to so many times the best for the sure work.
	mostRegret = 10
)

// offer is a rung beside the one in use.
type offer struct {
	rung int
	Quote
	// gain is how many times as fast it is.
	gain float64
}

// cost is the seconds to climb to it, and to do there what takes so many now.
func (o offer) cost(seconds float64) float64 { return o.Price.Seconds() + seconds/o.gain }

// breakEven is the seconds of work from which it pays.
func (o offer) breakEven() float64 { return o.Price.Seconds() / (1 - 1/o.gain) }

// decide gives the offer to take. If none pays yet, it gives nil and the sure work at which one will.
func decide(offers []offer, w work) (taken *offer, due float64) {
	due = never
	cheapest := w.sure
	for _, o := range offers {
		due = min(due, o.breakEven())
		cheapest = min(cheapest, o.cost(w.sure))
	}
	if w.sure < due {
		return nil, due
	}
	for _, o := range offers {
		affordable := o.cost(w.sure) <= mostRegret*cheapest
		if affordable && (taken == nil || o.cost(w.likely) < taken.cost(w.likely)) {
			taken = &o
		}
	}
	return taken, due
}
