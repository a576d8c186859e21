package relay_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/relay"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

func TestMain(m *testing.M) { testkit.WithOwnCache(m) }

// hardware is the CPU under a name, with a function of the test's around each search.
type hardware struct {
	name   string
	cpu    backend.Opener
	around func(ctx context.Context, job *backend.Job, inner backend.Backend) error
	closed atomic.Bool
}

type opened struct {
	backend.Backend
	*hardware
}

func (h *hardware) Open(ctx context.Context, k *kernel.Kernel, a backend.Algorithm) (backend.Backend, error) {
	inner, err := h.cpu.Open(ctx, k, a)
	return opened{inner, h}, err
}

func (h *hardware) Close() error {
	h.closed.Store(true)
	return nil
}

func (o opened) Close() error           { return o.Backend.Close() }
func (o opened) Report() backend.Report { return backend.Report{Name: o.name} }

func (o opened) Search(ctx context.Context, job *backend.Job) error {
	if o.around == nil {
		return o.Backend.Search(ctx, job)
	}
	return o.around(ctx, job, o.Backend)
}

// The last iteration of this board has the bound 46, and millions of nodes.
var board = model.State{6, 8, 3, 13, 7, 9, 14, 2, 1, 10, 11, 15, 4, 0, 5, 12}

func count(t *testing.T, on search.Backend) search.Result {
	options := search.Options{Backend: on, ParentPruning: true}
	result, err := search.New(tiles4x4.Kernel()).SolveAll(t.Context(), board, options, nil)
	if err != nil {
		t.Error(err)
	}
	return result
}

// searchALittle does some of a job, and leaves the rest in it.
func searchALittle(ctx context.Context, job *backend.Job, inner backend.Backend) {
	before := job.Progress.Load()
	for slice := 50 * time.Microsecond; job.Progress.Load() == before && ctx.Err() == nil; slice *= 2 {
		briefly, cancel := context.WithTimeout(ctx, slice)
		_ = inner.Search(briefly, job) // It can only be interrupted.
		cancel()
	}
}

// One board has the CPU's only thread and the others wait for it, so they move at different points.
func TestWorkGoesToTheGPUsAndComesBackWithNoNodeLostOrRepeated(t *testing.T) {
	want := count(t, search.CPU(1, ""))
	for _, lose := range []bool{false, true} {
		driverStarts := make(chan struct{})
		var first sync.Once
		cpu := &hardware{name: "cpu", cpu: search.CPU(1, "")}
		cpu.around = func(ctx context.Context, job *backend.Job, inner backend.Backend) error {
			if job.Bound == 44 {
				first.Do(func() {
					searchALittle(ctx, job, inner)
					close(driverStarts)
					<-ctx.Done()
				})
			}
			return inner.Search(ctx, job)
		}
		gpus := &hardware{name: "cuda", cpu: search.CPU(4, "")}
		gpus.around = func(ctx context.Context, job *backend.Job, inner backend.Backend) error {
			if !lose || job.Bound < 46 {
				return inner.Search(ctx, job)
			}
			job.Disposable = false
			searchALittle(ctx, job, inner)
			return errors.New("lost")
		}
		var refusals []error
		r := relay.New(relay.Config{
			CPU:      cpu,
			Patience: time.Nanosecond,
			Refused:  func(reason error) { refusals = append(refusals, reason) },
			OpenGPUs: func() (relay.GPUs, error) {
				<-driverStarts
				return gpus, nil
			},
		})
		ender, reasons := "cuda", 0
		if lose {
			ender, reasons = "cpu", 1
		}
		var boards sync.WaitGroup
		for range 4 {
			boards.Go(func() {
				got := count(t, r)
				same := slices.Equal(got.Iterations, want.Iterations) && got.Solutions == want.Solutions
				if !same || got.Backend != ender {
					t.Errorf("got %+v, want %v on %s", got, want.Iterations, ender)
				}
			})
		}
		boards.Wait()
		r.Close()
		if len(refusals) != reasons || !gpus.closed.Load() {
			t.Errorf("told of %v; closed: %v", refusals, gpus.closed.Load())
		}
	}
}

// occupy has the CPU for some time, as a board's search would.
func occupy(t *testing.T, r *relay.Relay, duration time.Duration) {
	held, err := r.Open(t.Context(), tiles4x4.Kernel(), search.BlockParallel)
	testkit.Check(t, err)
	time.Sleep(duration)
	synctest.Wait()
	testkit.Check(t, held.Close())
}

func TestOnlyLongWorkOpensTheGPUs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var asked atomic.Int32
		hanging := make(chan struct{})
		r := relay.New(relay.Config{
			CPU:      search.CPU(1, ""),
			Patience: time.Second,
			Refused:  func(reason error) { t.Errorf("told of %v after Close", reason) },
			OpenGPUs: func() (relay.GPUs, error) {
				asked.Add(1)
				<-hanging
				return nil, errors.New("no driver")
			},
		})
		for range 5000 {
			occupy(t, r, 900*time.Microsecond)
		}
		occupy(t, r, 600*time.Millisecond)
		time.Sleep(time.Hour)
		occupy(t, r, 300*time.Millisecond)
		if asked.Load() != 0 {
			t.Error("easy boards or idle time have opened the GPUs")
		}
		occupy(t, r, 200*time.Millisecond)
		occupy(t, r, 5*time.Second)
		if asked.Load() != 1 {
			t.Errorf("the GPUs were opened %d times", asked.Load())
		}
		// A driver that hangs holds up neither those searches nor this.
		r.Close()
		close(hanging)
	})
}
