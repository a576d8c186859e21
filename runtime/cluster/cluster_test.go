package cluster

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/sim"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
)

// Units of a millisecond are mostly handed back, in many pages, and each is sent twice.
func TestRemaindersAndDuplicatesCountOnce(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, time.Millisecond)
	for range 2 {
		work(t, server, tiles4x4.Kernel(), search.CPU(2, ""))
	}
	var repeated atomic.Int64
	_, err := c.connection.Server.Subscribe(broker.Name("*").Subject(broker.Units), func(m *nats.Msg) {
		if m.Header.Get("Copy") == "" {
			repeated.Add(1)
			copied := &nats.Msg{Subject: m.Subject, Data: m.Data, Header: nats.Header{"Copy": {"yes"}}}
			_ = c.connection.Server.PublishMsg(copied)
		}
	})
	testkit.Check(t, err)
	solver := search.New(tiles4x4.Kernel())
	want, err := solver.SolveAll(t.Context(), korf2, search.Options{ParentPruning: true}, nil)
	testkit.Check(t, err)
	got, err := solver.SolveAll(t.Context(), korf2, search.Options{ParentPruning: true, Backend: c.Backend(nil)}, nil)
	testkit.Check(t, err)
	if got.Solutions != want.Solutions || !slices.Equal(got.Iterations, want.Iterations) || repeated.Load() == 0 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// A unit of a millisecond is recalled after its first launch.
func TestAWorkerWithGPUsCountsExactly(t *testing.T) {
	nvcctest.Find(t)
	server := testkit.StartServer(t)
	c, _ := dial(t, server, time.Millisecond)
	gpus, err := sim.Open(sim.Options{Multiprocessors: 1})
	testkit.Check(t, err)
	t.Cleanup(func() { testkit.Check(t, gpus.Close()) })
	work(t, server, tiles4x4.Kernel(), gpus)

	options := search.Options{ParentPruning: true, Backend: c.Backend(nil)}
	got, err := search.New(tiles4x4.Kernel()).SolveAll(t.Context(), korf12, options, nil)
	testkit.Check(t, err)
	if last := got.Iterations[len(got.Iterations)-1]; got.Solutions != 1 || last.Generated != 563365 {
		t.Errorf("got %+v", got)
	}
}

func TestUnitsThatAreOverBeforeTheyBeginStillGetDone(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, time.Nanosecond)
	work(t, server, tiles3x3.Kernel(), search.CPU(1, ""))
	start := model.State{8, 0, 6, 5, 4, 7, 2, 3, 1}
	got, err := search.New(tiles3x3.Kernel()).Solve(t.Context(), start, search.Options{Backend: c.Backend(nil)})
	if err != nil || got.Cost != 31 {
		t.Errorf("cost %d: %v", got.Cost, err)
	}
}

// overhear counts the messages of a subject that have some property.
func overhear(t testing.TB, c *Cluster, subject string, has func(*nats.Msg) bool) *atomic.Int64 {
	count := new(atomic.Int64)
	_, err := c.connection.Server.Subscribe(subject, func(m *nats.Msg) {
		if has(m) {
			count.Add(1)
		}
	})
	testkit.Check(t, err)
	return count
}

func TestEasyBoardsGoToWorkersWholeAndSeveralAtATime(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, time.Minute)
	k := tiles3x3.Kernel()
	for range 2 {
		work(t, server, k, search.CPU(1, ""))
	}
	sent := overhear(t, c, broker.Name("*").Subject(broker.Units), func(*nats.Msg) bool { return true })
	// A worker that waited for such a reply would stall when the stream was deleted under it.
	confirmed := overhear(t, c, "$JS.ACK.>", func(m *nats.Msg) bool { return m.Reply != "" })

	const boards = 300
	exact, states := testkit.Dijkstra(&k.Puzzle)
	get := func(context.Context) (*kernel.Kernel, error) { return k, nil }
	p := &batch.Puzzle{Model: &k.Puzzle, Heuristics: []batch.Heuristic{{Model: &k.Heuristic, Kernel: get}}}
	b := batch.New(batch.Options{Search: search.Options{Backend: c.Backend(nil)}, InFlight: boards, All: true})
	defer func() { testkit.Check(t, b.Close()) }()
	answered := 0
	spread := func(yield func(batch.Board, error) bool) {
		for i := range boards {
			if !yield(batch.Board{Puzzle: p, Start: states[(i+1)*len(states)/boards-1]}, nil) {
				return
			}
		}
	}
	for a, err := range b.Stream(t.Context(), spread) {
		testkit.Check(t, err)
		var listed uint64
		for _, err := range a.List(t.Context()) {
			testkit.Check(t, err)
			listed++
		}
		want := exact[string(a.Board.Start)]
		if a.Cost != want.Cost || a.Solutions != want.Solutions || listed != want.Solutions || a.Backend != "cluster" {
			t.Fatalf("got %+v, want %+v", a, want)
		}
		answered++
	}
	if answered != boards || sent.Load() > boards/2 || confirmed.Load() > 0 {
		t.Errorf("%d boards took %d units, and %d confirmed acknowledgements", answered, sent.Load(), confirmed.Load())
	}
}

// pretender is hardware that takes the time for a job's load, and searches nothing.
type pretender struct {
	backend.Backend
	// rate is its nodes a second, and largest the most nodes that it was given at once.
	rate    float64
	largest atomic.Uint64
}

func (p *pretender) Open(context.Context, *kernel.Kernel, backend.Algorithm) (backend.Backend, error) {
	return p, nil
}
func (*pretender) Shape() backend.Shape { return backend.Shape{MinRoots: 1} }
func (*pretender) Close() error         { return nil }
func (p *pretender) Search(_ context.Context, job *backend.Job) error {
	nodes := 16 * job.Rounds
	p.largest.Store(max(p.largest.Load(), nodes))
	time.Sleep(time.Duration(float64(nodes) / p.rate * float64(time.Second)))
	for i := range job.Units {
		job.Units[i] = backend.Unit{Tally: backend.Tally{Generated: nodes / uint64(len(job.Units))}}
	}
	return nil
}

// pretend has the workers take so many roots of some load.
func pretend(t testing.TB, c *Cluster, roots int, load float64) {
	k := tiles4x4.Kernel()
	hardware, err := c.Backend(nil).Open(t.Context(), k, "")
	testkit.Check(t, err)
	children := backend.Start(k, korf2).Expand(k, 99, new(backend.Tally), nil)
	root := []backend.Unit{{Pending: children[:1], Load: load}}
	job := &backend.Job{Bound: 99, Progress: new(atomic.Uint64), Units: slices.Repeat(root, roots)}
	testkit.Check(t, errors.Join(hardware.Search(t.Context(), job), hardware.Close()))
}

func TestAFastWorkerAmongSlowOnesTakesMoreAtOnce(t *testing.T) {
	server := testkit.StartServer(t)
	members := make(chan []Member, 100)
	tell := func(m []Member) { members <- m }
	c, _ := dialWith(t, Options{URL: server.URL(), UnitTime: 200 * time.Millisecond, Progress: tell})
	slow := &pretender{rate: 1e7}
	fast := &pretender{rate: 3e8}
	for _, hardware := range []*pretender{slow, fast} {
		work(t, server, tiles4x4.Kernel(), hardware)
	}
	testkit.Eventually(t, "both rates", func() bool {
		pretend(t, c, 40, 1e6)
		m := <-members
		return len(m) == 2 && m[1].Rate > 0
	})
	slow.largest.Store(0)
	pretend(t, c, 300, 1e6)
	if fast.largest.Load() < 3*slow.largest.Load() || slow.largest.Load() == 0 {
		t.Errorf("the fast one took %d nodes at once, and the slow one %d", fast.largest.Load(), slow.largest.Load())
	}
	testkit.Eventually(t, "the rates", func() bool {
		m := <-members
		return len(m) == 2 && m[0].Ready && m[1].Rate > 0 && m[0].Rate > 3*m[1].Rate
	})
}

// The server, the coordinator and the workers all share this machine, so the rate is a floor.
func BenchmarkCoordinator(b *testing.B) {
	server := testkit.StartServer(b)
	for range 16 {
		work(b, server, tiles4x4.Kernel(), &pretender{rate: math.Inf(1)})
	}
	c, _ := dial(b, server, time.Second)
	sent := overhear(b, c, broker.Name("*").Subject(broker.Units), func(*nats.Msg) bool { return true })
	for b.Loop() {
		began := time.Now()
		pretend(b, c, 20_000, 1e12)
		b.ReportMetric(float64(sent.Swap(0))/time.Since(began).Seconds(), "units/s")
	}
}
