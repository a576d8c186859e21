package cluster

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/internal/wire"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/sim"
)

func TestMain(m *testing.M) {
	abandonedAfter = 3 * time.Second
	testkit.WithOwnCache(m)
}

var korf2 = model.State{13, 5, 4, 10, 9, 12, 8, 14, 2, 3, 7, 1, 0, 15, 11, 6}

func dial(t testing.TB, server *testkit.Server, unit time.Duration) (*Cluster, *testkit.Output) {
	notes := new(testkit.Output)
	record := func(note string) { fmt.Fprintln(notes, note) }
	c, err := Dial(t.Context(), Options{URL: server.URL(), UnitTime: unit, Note: record})
	testkit.Check(t, err)
	t.Cleanup(c.Close)
	return c, notes
}

// work starts a worker that answers every description with one kernel.
func work(t testing.TB, server *testkit.Server, k *kernel.Kernel, hardware search.Backend) *testkit.Output {
	c, notes := dial(t, server, 0)
	worker := Worker{
		Backend: hardware,
		Kernel:  func(context.Context, []byte, string) (*kernel.Kernel, error) { return k, nil },
	}
	var running sync.WaitGroup
	running.Go(func() {
		if err := c.Work(t.Context(), worker); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(running.Wait)
	return notes
}

// Units of a millisecond are mostly handed back, in many pages, and each is sent twice.
func TestRemaindersAndDuplicatesCountOnce(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, time.Millisecond)
	for range 2 {
		work(t, server, tiles4x4.Kernel(), search.CPU(2, ""))
	}
	var repeated atomic.Int64
	_, err := c.server.Subscribe(name("*").subject(units), func(m *nats.Msg) {
		if m.Header.Get("Copy") == "" {
			repeated.Add(1)
			_ = c.server.PublishMsg(&nats.Msg{Subject: m.Subject, Data: m.Data, Header: nats.Header{"Copy": {"yes"}}})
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

	korf12 := model.State{14, 1, 9, 6, 4, 8, 12, 5, 7, 2, 3, 0, 10, 11, 13, 15}
	options := search.Options{ParentPruning: true, Backend: c.Backend(nil)}
	got, err := search.New(tiles4x4.Kernel()).SolveAll(t.Context(), korf12, options, nil)
	testkit.Check(t, err)
	if last := got.Iterations[len(got.Iterations)-1]; got.Solutions != 1 || last.Generated != 563365 {
		t.Errorf("got %+v", got)
	}
}

func someNodes(k *kernel.Kernel, count int) (nodes []backend.Node) {
	nodes = []backend.Node{backend.Start(k, k.Puzzle.Goal)}
	for len(nodes) < count {
		nodes = nodes[0].Expand(k, 99, new(backend.Tally), nodes[1:])
	}
	return nodes[:count]
}

func TestOnlyAWholeReportFromOneAttemptClosesATask(t *testing.T) {
	nodes := someNodes(tiles4x4.Kernel(), 30)
	job := &backend.Job{Units: []backend.Unit{{Pending: nodes[:1]}}, Progress: new(atomic.Uint64)}
	l := newLedger(job, 1, 14)
	l.issue(7, 1)
	// page settles one of the two pages of an attempt, and reports whether that closed the task.
	page := func(attempt uint64, number int, generated uint64, left []backend.Node) bool {
		entries := []entry{{Tally: backend.Tally{Generated: generated}, left: left}}
		_, closed := l.settle(&report{task: 7, attempt: attempt, page: number, pages: 2, entries: entries}, 1)
		return closed
	}
	byFirst := page(1, 0, 100, nodes[:3])
	byRepeat := page(1, 0, 100, nodes[:3])
	byOtherAttempt := page(2, 1, 0, nodes[5:])
	if byFirst || byRepeat || byOtherAttempt || l.done() {
		t.Fatal("a task was closed by a repeated page, or by pages of two attempts")
	}
	l.show()
	if len(job.Units[0].Pending) != 1 || job.Units[0].Generated != 0 {
		t.Errorf("an open task shows as %+v", job.Units[0])
	}
	byWholeReport := page(2, 0, 200, nodes[:5])
	if !byWholeReport || l.find(7) != nil || l.done() || len(l.waiting) != 3 {
		t.Fatalf("after a whole report: %+v", l)
	}
	l.show()
	if len(job.Units[0].Pending) != 30 || job.Units[0].Generated != 200 {
		t.Errorf("a closed task shows as %+v", job.Units[0])
	}
}

// begin starts a search that runs until the test ends.
func begin(t *testing.T, c *Cluster) (stream jetstream.Stream) {
	var running sync.WaitGroup
	running.Go(func() {
		_, err := search.New(tiles4x4.Kernel()).Solve(t.Context(), korf2, search.Options{Backend: c.Backend(nil)})
		if !errors.Is(err, context.Canceled) {
			t.Error("the search ended with", err)
		}
	})
	t.Cleanup(running.Wait)
	testkit.Eventually(t, "a stream with a unit", func() bool {
		for name := range c.jetstream.StreamNames(t.Context()).Name() {
			stream, _ = c.jetstream.Stream(t.Context(), name)
		}
		return stream != nil && stream.CachedInfo().State.Msgs > 1
	})
	return stream
}

func TestAWorkerThatDoesNotMatchIsTurnedAway(t *testing.T) {
	server := testkit.StartServer(t)
	c, notes := dial(t, server, 0)
	config := begin(t, c).CachedInfo().Config
	work(t, server, tiles3x3.Kernel(), nil)
	notes.Await(t, "would search another tree")

	config.Metadata[protocolKey] = "2"
	_, err := c.jetstream.UpdateStream(t.Context(), config)
	testkit.Check(t, err)
	const reason = "the coordinator speaks version 2 of the protocol, and the worker version 1"
	work(t, server, tiles4x4.Kernel(), nil).Await(t, reason)
	notes.Await(t, reason)
}

func TestWorkersRemoveTheStreamOfACoordinatorThatIsGone(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, 0)
	_, _, err := c.create(t.Context(), "gone", []byte("no puzzle"))
	testkit.Check(t, err)
	foreign := jetstream.StreamConfig{Name: "BPIDA_other", Subjects: []string{"bpida.other.units"}}
	_, err = c.jetstream.CreateStream(t.Context(), foreign)
	testkit.Check(t, err)
	work(t, server, tiles4x4.Kernel(), nil).Await(t, "the puzzle cannot be read")
	testkit.Eventually(t, "the stream to go", func() bool {
		_, err := c.jetstream.Stream(t.Context(), name("gone").stream())
		return errors.Is(err, jetstream.ErrStreamNotFound)
	})
	_, err = c.jetstream.Stream(t.Context(), "BPIDA_other")
	testkit.Check(t, err)
}

func TestNodesThatNoSearchMakesAreRefused(t *testing.T) {
	k := tiles4x4.Kernel()
	for want, spoil := range map[string]func(*backend.Node){
		"":             func(*backend.Node) {},
		"not a state":  func(n *backend.Node) { n.Cells[15] = 200 },
		"not a state ": func(n *backend.Node) { n.Phase = len(k.Automaton.Phases) - 1 },
		"past the":     func(n *backend.Node) { n.G = 99 },
		"out of range": func(n *backend.Node) { n.G = 100 },
	} {
		nodes := someNodes(k, 2)
		spoil(&nodes[1])
		sent := &task{bound: 99, lists: [][]backend.Node{nodes}}
		_, err := decodeTask(sent.encode(k), wire.NewNodes(k))
		if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzMessages(f *testing.F) {
	k := tiles4x4.Kernel()
	nodes := wire.NewNodes(k)
	known := &task{bound: 99, lists: [][]backend.Node{someNodes(k, 3)}}
	answer := &report{pages: 1, entries: []entry{{left: known.lists[0]}}}
	for _, sealed := range [][]byte{known.encode(k), answer.encode(k)} {
		f.Add(sealed[:len(sealed)-crc32.Size])
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		sum := crc32.Checksum(content, crc32.MakeTable(crc32.Castagnoli))
		sealed := binary.LittleEndian.AppendUint32(slices.Clone(content), sum)
		var accepted []backend.Node
		if got, err := decodeTask(sealed, nodes); err == nil {
			accepted = slices.Concat(got.lists...)
		}
		if got, err := decodeReport(sealed, nodes, func(uint64) *task { return known }); err == nil {
			for _, e := range got.entries {
				accepted = append(accepted, e.left...)
			}
		}
		for _, n := range accepted {
			testkit.Check(t, k.Puzzle.Check(n.Cells))
		}
	})
}

// idle is hardware that finishes any job at once, so that only the messages cost.
type idle struct{ backend.Backend }

func (idle) Open(context.Context, *kernel.Kernel, backend.Algorithm) (backend.Backend, error) {
	return idle{}, nil
}
func (idle) Shape() backend.Shape { return backend.Shape{MinRoots: 1} }
func (idle) Close() error         { return nil }
func (idle) Search(_ context.Context, job *backend.Job) error {
	for i := range job.Units {
		job.Units[i] = backend.Unit{Tally: backend.Tally{Generated: 1}}
	}
	return nil
}

// The server, the coordinator and the workers all share this machine, so the rate is a floor.
func BenchmarkCoordinator(b *testing.B) {
	const count, rootsPerUnit = 20_000, 4
	server := testkit.StartServer(b)
	k := tiles4x4.Kernel()
	for range 16 {
		work(b, server, k, idle{})
	}
	c, _ := dial(b, server, time.Second)
	for b.Loop() {
		hardware, err := c.Backend(nil).Open(b.Context(), k, "")
		testkit.Check(b, err)
		s := hardware.(*session)
		root := []backend.Unit{{Pending: someNodes(k, 2)[:1], Load: assumedRate / rootsPerUnit}}
		job := &backend.Job{Bound: 99, Progress: new(atomic.Uint64), Units: slices.Repeat(root, count*rootsPerUnit)}
		began := time.Now()
		testkit.Check(b, s.Search(b.Context(), job))
		b.ReportMetric(float64(s.serial)/time.Since(began).Seconds(), "units/s")
		testkit.Check(b, s.Close())
	}
}

func TestUnitsThatAreOverBeforeTheyBeginStillGetDone(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, time.Nanosecond)
	work(t, server, tiles3x3.Kernel(), search.CPU(1, ""))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	start := model.State{8, 0, 6, 5, 4, 7, 2, 3, 1}
	got, err := search.New(tiles3x3.Kernel()).Solve(ctx, start, search.Options{Backend: c.Backend(nil)})
	if err != nil || got.Cost != 31 {
		t.Errorf("cost %d: %v", got.Cost, err)
	}
}
