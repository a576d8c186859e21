package ladder

import (
	"fmt"
	"slices"
	"time"

	"github.com/bpida/bpida/internal/fit"
)

// These are nominal seconds of work.
const (
	// firstLook is how far a run goes before it looks at prices, and secondLook before it lists more rungs.
	firstLook, secondLook = 0.002, 0.02
	// patience is how long a board tries the old heuristic while the next is being prepared.
	patience = 0.005
)

// review decides whether to climb, and does. A board's progress called for it.
func (l *Ladder) review(w work, caller *board) {
	target, due := l.choose(w)
	l.mutex.Lock()
	if target == nil {
		l.due = due
	} else {
		l.climbing = make(chan struct{})
		caller.giveWay()
		for b := range l.active {
			l.makeWay(b)
		}
	}
	close(l.deciding)
	l.deciding = nil
	l.mutex.Unlock()
	if target != nil {
		l.climb(target)
	}
}

// makeWay stops a board for the climb, unless it is so easy that it need not wait.
func (l *Ladder) makeWay(b *board) {
	if l.options.Unheard || b.work(&l.options).sure > patience {
		b.giveWay()
	}
}

// choose is decide, until that takes a rung whose tables are known.
func (l *Ladder) choose(w work) (target *offer, due float64) {
	o := &l.options
	// Any climb takes longer than listing the other rungs, and one of those may be built already.
	if first, _ := decide(l.offers(), w); o.More != nil && (first != nil || w.sure >= secondLook) {
		o.Rungs = slices.Concat(o.Rungs, o.More())
		o.More = nil
	}
	for l.ctx.Err() == nil {
		target, due = decide(l.offers(), w)
		if o.More != nil {
			due = min(due, secondLook)
		}
		if target == nil || o.Rungs[target.rung].Choose == nil {
			return target, due
		}
		l.settle(target.rung)
	}
	return nil, never
}

func (l *Ladder) offers() (offers []offer) {
	strength := l.current.Quote().Strength
	for i, rung := range l.options.Rungs {
		quote := rung.Quote()
		if gain := quote.Strength / strength; gain >= fit.LeastGain && !quote.TooLarge {
			offers = append(offers, offer{i, quote, gain})
		}
	}
	return offers
}

// settle has a rung choose its tables. That cannot be cut short, so a ladder that is closed leaves it behind.
func (l *Ladder) settle(at int) {
	rung := &l.options.Rungs[at]
	choose := rung.Choose
	rung.Choose = nil
	chosen := make(chan error, 1)
	go func() { chosen <- choose() }()
	select {
	case err := <-chosen:
		if err != nil {
			l.drop(at, err)
		}
	case <-l.ctx.Done():
	}
}

func (l *Ladder) drop(at int, reason error) {
	o := &l.options
	if l.ctx.Err() == nil {
		o.Note(fmt.Sprintf("going on without the heuristic %s: %v", o.Rungs[at].Name, reason))
	}
	o.Rungs = slices.Delete(o.Rungs, at, at+1)
}

func (l *Ladder) climb(target *offer) {
	rung := l.options.Rungs[target.rung]
	l.announce(rung.Name, target.Quote)
	ready, err := rung.Prepare(l.ctx)
	if err != nil {
		l.drop(target.rung, err)
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if err == nil {
		l.current.leave()
		l.stand(rung, ready)
		l.done /= target.gain
		// Those that are left are about to start again.
		clear(l.active)
	}
	l.due = firstLook
	close(l.climbing)
	l.climbing = nil
}

func (l *Ladder) announce(name string, quote Quote) {
	// Loading tables that are already there is no news.
	if quote.Price <= 100*time.Millisecond {
		return
	}
	news := "the search is proving hard, so it changes to the heuristic " + name
	if quote.ToBuild != "" && quote.Price >= time.Second {
		news += fmt.Sprintf(", whose %s of tables will take about %s", quote.ToBuild, roughly(quote.Price))
	}
	l.options.Note(news)
}

func roughly(d time.Duration) string {
	switch {
	case d < 20*time.Second:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d < 100*time.Second:
		return fmt.Sprintf("%.0f s", d.Round(10*time.Second).Seconds())
	}
	return fmt.Sprintf("%.0f minutes", d.Minutes())
}
