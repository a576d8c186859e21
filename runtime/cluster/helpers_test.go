package cluster

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
)

func TestMain(m *testing.M) {
	broker.AbandonedAfter = 3 * time.Second
	testkit.WithOwnCache(m)
}

// Two of Korf's boards, and what a plain IDA* in C counts on the second: its length, solutions and iterations.
var (
	korf2  = model.State{13, 5, 4, 10, 9, 12, 8, 14, 2, 3, 7, 1, 0, 15, 11, 6}
	korf12 = model.State{14, 1, 9, 6, 4, 8, 12, 5, 7, 2, 3, 0, 10, 11, 13, 15}
)

const korf12Counts = "45 1 35:45 37:287 39:1995 41:13615 43:89247 45:563365"

func dialWith(t testing.TB, options Options) (*Cluster, *testkit.Output) {
	notes := new(testkit.Output)
	options.Note = func(note string) { fmt.Fprintln(notes, note) }
	c, err := Dial(t.Context(), options)
	testkit.Check(t, err)
	t.Cleanup(c.Close)
	// The server ends with the test, and could not answer a request to delete the streams.
	t.Cleanup(c.connection.Close)
	return c, notes
}

func dial(t testing.TB, server *testkit.Server, unit time.Duration) (*Cluster, *testkit.Output) {
	return dialWith(t, Options{URL: server.URL(), UnitTime: unit})
}

// always answers every description with one kernel.
func always(k *kernel.Kernel) func(context.Context, []byte, string) (*kernel.Kernel, error) {
	return func(context.Context, []byte, string) (*kernel.Kernel, error) { return k, nil }
}

// hand is a worker in the background, which the test's end stops.
type hand struct {
	*Cluster
	notes *testkit.Output
	// ended waits for its error.
	ended func() error
}

func hire(t testing.TB, url string, worker Worker) hand {
	c, notes := dialWith(t, Options{URL: url})
	return hand{c, notes, inBackground(t, func() error { return c.Work(t.Context(), worker) })}
}

func inBackground(t testing.TB, run func() error) (wait func() error) {
	done := make(chan error, 1)
	go func() { done <- run() }()
	wait = sync.OnceValue(func() error { return <-done })
	t.Cleanup(func() { _ = wait() })
	return wait
}

// work starts a worker that must not fail.
func work(t testing.TB, server *testkit.Server, k *kernel.Kernel, hardware search.Backend) *testkit.Output {
	h := hire(t, server.URL(), Worker{Backend: hardware, Kernel: always(k)})
	t.Cleanup(func() { testkit.Check(t, h.ended()) })
	return h.notes
}

// stuck is hardware that takes a job and gets nowhere until it is freed, whatever it is told.
type stuck struct {
	// entered has a value once it has a job.
	entered, freed chan struct{}
	free           func()
}

func newStuck(t *testing.T) *stuck {
	s := &stuck{entered: make(chan struct{}, 1), freed: make(chan struct{})}
	s.free = sync.OnceFunc(func() { close(s.freed) })
	context.AfterFunc(t.Context(), s.free)
	return s
}

func (s *stuck) worker() Worker { return Worker{Backend: s, Kernel: always(tiles4x4.Kernel())} }

func (s *stuck) Open(ctx context.Context, k *kernel.Kernel, a search.Algorithm) (backend.Backend, error) {
	hardware, err := search.CPU(1, "").Open(ctx, k, a)
	return stuckSession{hardware, s}, err
}

type stuckSession struct {
	backend.Backend
	*stuck
}

func (s stuckSession) Search(ctx context.Context, job *backend.Job) error {
	select {
	case s.entered <- struct{}{}:
	default:
	}
	<-s.freed
	return s.Backend.Search(ctx, job)
}

func plainWorker() Worker {
	return Worker{Backend: search.CPU(1, ""), Kernel: always(tiles4x4.Kernel())}
}

// count starts a search of korf12. What it gives waits for that, and checks its counts.
func count(t *testing.T, options search.Options) (wait func() error) {
	options.ParentPruning = true
	return inBackground(t, func() error {
		r, err := search.New(tiles4x4.Kernel()).SolveAll(t.Context(), korf12, options, nil)
		got := strings.Join(testkit.Counts(r.Cost, r.Solutions, r.Iterations), " ")
		if err == nil && got != korf12Counts {
			return fmt.Errorf("it counted %s", got)
		}
		return err
	})
}

// divided has every iteration cut into units.
func divided(c *Cluster) search.Options {
	return search.Options{Backend: c.Backend(nil).(backend.Remote).Queued(0, true)}
}

// onlyStream waits until the server has one, with its puzzle.
func onlyStream(t *testing.T, c *Cluster) (s jetstream.Stream, n broker.Name) {
	testkit.Eventually(t, "a stream", func() bool {
		names, _ := c.connection.Searches(t.Context())
		if len(names) != 1 {
			return false
		}
		var err error
		n = names[0]
		s, err = c.connection.JetStream.Stream(t.Context(), n.Stream())
		return err == nil && s.CachedInfo().State.Msgs > 0
	})
	return s, n
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want %q", err, text)
	}
}
