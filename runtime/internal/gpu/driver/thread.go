package driver

import (
	"errors"
	"runtime"
	"sync"
)

var errClosed = errors.New("the device is closed")

// thread runs calls on one system thread. The driver keeps the current context
// by thread, and goroutines wander between threads.
type thread struct {
	mutex   sync.Mutex
	calls   chan func() error // nil once stopped
	results chan error
}

func startThread() *thread {
	calls := make(chan func() error)
	results := make(chan error)
	go func() {
		// Never unlocked: the thread ends with the goroutine, and no other inherits its context.
		runtime.LockOSThread()
		for call := range calls {
			results <- call()
		}
	}()
	return &thread{calls: calls, results: results}
}

func (t *thread) do(call func() error) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.calls == nil {
		return errClosed
	}
	t.calls <- call
	return <-t.results
}

func (t *thread) stop() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.calls != nil {
		close(t.calls)
		t.calls = nil
	}
}
