package relay

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// overhead is the part of a board's time that a GPU would not save, so that no number of easy boards calls for one.
const overhead = time.Millisecond

// standing is where a kernel stands with the GPUs.
type standing struct {
	offered atomic.Bool
	// answered is closed once they have accepted or refused it, and accepted ends if it is the former.
	answered chan struct{}
	accepted context.Context
	accept   context.CancelFunc
	// refused may also be set later, by a failure.
	refused atomic.Bool

	mutex    sync.Mutex
	patience time.Duration
	// spent is the time for which the CPU has had any search of the kernel, up to since.
	spent  time.Duration
	since  time.Time
	active int
	timer  *time.Timer
}

func newStanding(patience time.Duration) *standing {
	s := &standing{patience: patience, answered: make(chan struct{})}
	s.accepted, s.accept = context.WithCancel(context.Background())
	return s
}

// onGPUs reports whether the kernel's searches belong there.
func (s *standing) onGPUs() bool { return s.accepted.Err() != nil && !s.refused.Load() }

// untilAccepted gives a context that also ends when the GPUs accept the kernel.
func (s *standing) untilAccepted(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.refused.Load() {
		return ctx, func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	unhook := context.AfterFunc(s.accepted, cancel)
	return ctx, func() {
		unhook()
		cancel()
	}
}

// count is told of each search that comes to the CPU, by +1, or leaves it, by -1.
// It calls due if the patience runs out before the next.
func (s *standing) count(change int, due func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	now := time.Now()
	if s.active > 0 {
		s.spent += now.Sub(s.since)
	}
	if change < 0 {
		s.spent = max(0, s.spent-overhead)
	}
	s.since = now
	s.active += change
	if s.timer != nil {
		s.timer.Stop()
		s.timer = nil
	}
	if s.active > 0 && !s.offered.Load() {
		s.timer = time.AfterFunc(s.patience-s.spent, due)
	}
}
