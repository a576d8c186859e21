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
}

func startMeter(report func(Progress)) *meter {
	return &meter{started: time.Now(), report: report}
}

func (m *meter) begin(bound int) {
	m.mutex.Lock()
	m.bound = bound
	m.mutex.Unlock()
	m.tick()
}

func (m *meter) tick() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.report == nil {
		return
	}
	m.report(Progress{Bound: m.bound, Generated: m.generated.Load(), Elapsed: time.Since(m.started)})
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
	return time.Since(m.started)
}
