// Package pace runs long work in short slices, so that it can be written as plain loops and yet be put aside at any
// time. Slices are measured in effort, not by a clock, so what so many of them achieve is always the same.
package pace

import (
	"runtime"
	"sync"
)

// slice is the effort of one step. A unit is about what it takes to copy one entry of a permutation.
const slice = 1 << 20

// Pace is what work reports its effort to.
type Pace struct {
	left   int
	resume chan struct{}
	// paused says whether there is more to do.
	paused chan bool
}

// Spend counts effort, and yields when the slice is used up.
func (p *Pace) Spend(effort int) {
	p.left -= effort
	if p.left <= 0 {
		p.Yield()
	}
}

// Yield ends the slice, and waits for the next. It never returns if the task is dropped, so hold no lock.
func (p *Pace) Yield() {
	p.paused <- true
	p.await()
}

func (p *Pace) await() {
	_, wanted := <-p.resume
	if !wanted {
		runtime.Goexit()
	}
	p.left = slice
}

// Task is work that runs only during [Task.Step].
type Task struct {
	pace *Pace
	over bool
}

// Start prepares a task. It may be dropped unfinished, and is then collected, provided that the work does not itself
// refer to the task.
func Start(work func(*Pace)) *Task {
	p := &Pace{resume: make(chan struct{}), paused: make(chan bool)}
	go func() {
		p.await()
		work(p)
		p.paused <- false
	}()
	t := &Task{pace: p}
	runtime.AddCleanup(t, func(resume chan struct{}) { close(resume) }, p.resume)
	return t
}

// Step runs one slice, and reports whether there is more to do.
func (t *Task) Step() (more bool) {
	if t.over {
		return false
	}
	t.pace.resume <- struct{}{}
	t.over = !<-t.pace.paused
	return !t.over
}

// Finish does some work without a pause.
func Finish(work func(*Pace)) {
	task := Start(work)
	for more := true; more; {
		more = task.Step()
	}
}

// Shared is a value that is made once, in the slices of whichever tasks want it.
type Shared[T any] struct {
	mutex sync.Mutex
	build func(*Pace) T
	task  *Task
	value *T
}

// Share does nothing until the value is wanted. The function must not refer to the result.
func Share[T any](build func(*Pace) T) *Shared[T] { return &Shared[T]{build: build, value: new(T)} }

// Get helps to make the value, and returns it.
func (s *Shared[T]) Get(p *Pace) T {
	for s.step() {
		p.Yield()
	}
	return *s.value
}

func (s *Shared[T]) step() (more bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.task == nil {
		build := s.build
		value := s.value
		s.task = Start(func(p *Pace) { *value = build(p) })
	}
	return s.task.Step()
}
