package search

import (
	"sync"
	"sync/atomic"
	"time"
)

const progressInterval = 100 * time.Millisecond

// meter times a search and reports its progress.
type meter struct {
	started   time.Time
	generated atomic.Uint64

	mutex  sync.Mutex
	report func(Progress)
	bound  int
	timer  *time.Timer
	// earlier is the time before a resumed search started, and inherited its nodes.
	earlier   time.Duration
	inherited uint64
	// expected is what generated should be at the iteration's end.
	expected float64
}

func startMeter(report func(Progress)) *meter {
	return &meter{started: time.Now(), report: report}
}

// restart sets the clock: so long before the search was resumed, and so long since.
func (m *meter) restart(earlier, since time.Duration) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.earlier = earlier
	m.started = time.Now().Add(-since)
}

// inherit takes over the nodes of the search that is resumed.
func (m *meter) inherit(generated uint64) {
	m.inherited = generated
	m.generated.Store(generated)
}

// begin starts an iteration. Those before it had so many nodes, and it has counted some of those expected.
func (m *meter) begin(lowerBound int, before, counted uint64, expected float64) {
	m.generated.Store(before + counted)
	m.mutex.Lock()
	m.bound = lowerBound
	m.expected = float64(before) + expected
	m.mutex.Unlock()
	m.tick()
}

func generatedIn(iterations []Iteration) (generated uint64) {
	for _, iteration := range iterations {
		generated += iteration.Generated
	}
	return generated
}

func (m *meter) elapsed() time.Duration { return m.earlier + time.Since(m.started) }

func (m *meter) tick() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.report == nil {
		return
	}
	p := Progress{Bound: m.bound, Generated: m.generated.Load(), Elapsed: m.elapsed()}
	p.Rate = float64(p.Generated-m.inherited) / max(p.Elapsed-m.earlier, time.Microsecond).Seconds()
	// A duration holds 292 years.
	if seconds := (m.expected - float64(p.Generated)) / p.Rate; seconds > 0 && seconds < 9e9 {
		p.Remaining = time.Duration(seconds * float64(time.Second))
	}
	m.report(p)
	if m.timer == nil {
		m.timer = time.AfterFunc(progressInterval, m.tick)
	} else {
		m.timer.Reset(progressInterval)
	}
}

func (m *meter) stop() time.Duration {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.report = nil
	if m.timer != nil {
		m.timer.Stop()
	}
	return m.elapsed()
}
