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

// begin starts an iteration that has counted so many nodes already.
func (m *meter) begin(bound int, finished []Iteration, counted uint64) {
	before := generatedIn(finished)
	m.generated.Store(before + counted)
	m.mutex.Lock()
	if m.bound = bound; len(finished) >= 2 {
		m.expected = float64(before) + float64(finished[len(finished)-1].Generated)*growth(finished)
	}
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
