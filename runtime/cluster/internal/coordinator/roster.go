package coordinator

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"

	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

const (
	// A worker that has been silent for so long counts as gone.
	silentAfter = 6 * protocol.Pulse
	// mostAppetites is how many units all the workers should take at once, between them.
	mostAppetites = 2048
	// assumedRate serves until a worker has reported.
	assumedRate = 20e6
)

// roster has the workers of a stream, as they last described themselves.
type roster struct {
	members map[string]*member
	// summary is nil if it has to be worked out again.
	summary *crew
}

type member struct {
	protocol.Status
	heard time.Time
}

// crew sums a roster up.
type crew struct {
	preparing, ready, refused int
	// pace is the rate that units are sized for, which is mostly the slowest worker's, or 0 if none is known.
	pace float64
	// appetites is how many such units the workers take at once, between them.
	appetites int
}

// hear reports whether a status is news: of another worker, or of another state.
func (r *roster) hear(s *protocol.Status) (news bool) {
	before := r.members[s.Worker]
	r.members[s.Worker] = &member{*s, time.Now()}
	if s.State == protocol.Gone {
		delete(r.members, s.Worker)
	}
	news = before == nil || before.State != s.State
	if news {
		r.summary = nil
	}
	return news
}

// measure takes the rate in a worker's report, which may be newer than its status.
func (r *roster) measure(worker string, rate float64) {
	m := r.members[worker]
	if m == nil {
		return
	}
	if m.Rate == 0 {
		r.summary = nil
	}
	m.Rate = rate
}

// expire forgets the workers that have fallen silent, and gives the hosts of those that were at work.
func (r *roster) expire() (hosts []string) {
	for id, m := range r.members {
		if time.Since(m.heard) < silentAfter {
			continue
		}
		delete(r.members, id)
		if m.State == protocol.Ready {
			hosts = append(hosts, m.Host)
		}
	}
	r.summary = nil
	return hosts
}

func (r *roster) crew() crew {
	if r.summary == nil {
		r.summary = r.sumUp()
	}
	return *r.summary
}

func (r *roster) sumUp() *crew {
	c := new(crew)
	var rates []float64
	for _, m := range r.members {
		switch m.State {
		case protocol.Preparing:
			c.preparing++
		case protocol.Ready:
			rates = append(rates, m.Rate)
		case protocol.Refused:
			c.refused++
		case protocol.Gone:
		}
	}
	c.ready = len(rates)
	c.pace = paceFor(rates)
	for _, rate := range rates {
		c.appetites += protocol.Appetite(rate, c.pace)
	}
	return c
}

// paceFor is the least of the rates that are known, unless units of that size would be too many.
func paceFor(rates []float64) float64 {
	slowest := math.Inf(1)
	var fastest, total float64
	for _, rate := range rates {
		if rate > 0 {
			slowest = min(slowest, rate)
			fastest = max(fastest, rate)
			total += rate
		}
	}
	if total == 0 {
		return 0
	}
	return max(slowest, fastest/protocol.MostAppetite, total/float64(max(mostAppetites, len(rates))))
}

// refusal is some worker's reason.
func (r *roster) refusal() string {
	for _, m := range r.members {
		if m.State == protocol.Refused {
			return m.Reason
		}
	}
	return ""
}

// everyone has each worker of a coordinator's streams once, as it serves the one that was last used.
func (c *Coordinator) everyone() (workers []protocol.Status, preparing bool) {
	type view struct {
		protocol.Status
		used time.Time
	}
	views := map[string]view{}
	for _, l := range c.allLinks() {
		l.mutex.Lock()
		crew := l.roster.crew()
		preparing = preparing || l.users > 0 && crew.ready == 0 && crew.preparing > 0
		for id, m := range l.roster.members {
			if l.used.After(views[id].used) {
				views[id] = view{m.Status, l.used}
			}
		}
		l.mutex.Unlock()
	}
	for _, v := range views {
		workers = append(workers, v.Status)
	}
	return workers, preparing
}

func (c *Coordinator) workforce() (force backend.Workforce) {
	workers, preparing := c.everyone()
	force.Preparing = preparing
	for _, w := range workers {
		force.Threads += w.Threads
		force.Rate += w.Rate
	}
	slices.SortFunc(workers, func(a, b protocol.Status) int { return cmp.Compare(b.Memory, a.Memory) })
	counted := 0
	for _, w := range workers {
		if 2*counted < force.Threads {
			force.Memory = w.Memory
		}
		counted += w.Threads
	}
	return force
}
