package pace

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func TestWorkRunsOnlyInSteps(t *testing.T) {
	done := 0
	task := Start(func(p *Pace) {
		for range 10 {
			done++
			p.Spend(slice / 4)
		}
	})
	for _, want := range []int{4, 8, 10, 10} {
		if more := task.Step(); done != want || more != (want < 10) {
			t.Fatalf("did %d, and more is %t; want %d", done, more, want)
		}
	}
}

func TestSharedValueOutlivesTheTaskThatBeganIt(t *testing.T) {
	builds := 0
	shared := Share(func(p *Pace) int {
		builds++
		p.Yield()
		p.Yield()
		return 7
	})
	Start(func(p *Pace) { shared.Get(p) }).Step()
	got := 0
	Finish(func(p *Pace) { got = shared.Get(p) })
	if got != 7 || builds != 1 {
		t.Errorf("got %d from %d builds", got, builds)
	}
}

func TestDroppedTaskEnds(t *testing.T) {
	var ended atomic.Bool
	Start(func(p *Pace) {
		defer ended.Store(true)
		for {
			p.Yield()
		}
	}).Step()
	testkit.Eventually(t, "the task's end", func() bool {
		runtime.GC()
		return ended.Load()
	})
}
