package cluster

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/gen"
	"github.com/bpida/bpida/generated/tiles3x3"
	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/batch"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
)

func TestWorkersThatAreSlowUnfitOrGone(t *testing.T) {
	t.Parallel()
	testkit.Together(t, map[string]func(*testing.T){
		"one dies while snapshots are frequent": testADeathBetweenSnapshots,
		"one's hardware hangs":                  testHardwareThatHangs,
		"one does not match":                    testAWorkerThatDoesNotMatch,
		"none is there to climb for":            testNoClimbWithoutAWorker,
		"all lack the memory for a climb":       testNoClimbPastTheWorkersMemory,
		"all refuse a climb":                    testAClimbThatAllRefuse,
		"one builds for longer than the limit":  testBuildingIsNotTimed,
		"one builds for a search that is over":  testBuildingEndsWithTheSearch,
		"one has nothing to do":                 testIdleExit,
	})
}

func testADeathBetweenSnapshots(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, 100*time.Millisecond)
	hardware := newStuck(t)
	doomed := hire(t, server.URL(), hardware.worker())
	options := divided(c)
	options.Checkpoint = &search.Checkpoint{Every: 20 * time.Millisecond, Save: func([]byte) {}}
	counted := count(t, options)
	<-hardware.entered
	doomed.connection.Server.Close()
	// The server loses the unit too, so only the coordinator can bring it back.
	_, n := onlyStream(t, c)
	testkit.Check(t, c.connection.Remove(t.Context(), n))
	hire(t, server.URL(), plainWorker())
	testkit.Check(t, counted())
}

func testHardwareThatHangs(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, 100*time.Millisecond)
	hardware := newStuck(t)
	hire(t, server.URL(), hardware.worker())
	counted := count(t, search.Options{Backend: c.Backend(nil)})
	<-hardware.entered
	hire(t, server.URL(), plainWorker())
	testkit.Check(t, counted())
}

func testAWorkerThatDoesNotMatch(t *testing.T) {
	server := testkit.StartServer(t)
	c, notes := dial(t, server, 0)
	count(t, divided(c))
	s, _ := onlyStream(t, c)
	config := s.CachedInfo().Config
	work(t, server, tiles3x3.Kernel(), nil)
	notes.Await(t, "would search another tree")
	notes.Await(t, "every worker has been turned away")

	config.Metadata[broker.VersionKey] = "3"
	_, err := c.connection.JetStream.UpdateStream(t.Context(), config)
	testkit.Check(t, err)
	const reason = "the coordinator speaks version 3 of the protocol, and the worker version 2"
	work(t, server, tiles4x4.Kernel(), nil).Await(t, reason)
	notes.Await(t, reason)
}

// climber is a batch of 15-puzzles that would soon change from Manhattan distance to tables.
type climber struct {
	*batch.Batch
	notes  *testkit.Output
	puzzle *batch.Puzzle
	// asked is set once it has wanted the kernel with tables.
	asked atomic.Bool
}

// smallTables is a heuristic whose tables are quickly built.
func smallTables(t *testing.T) *kernel.Kernel {
	const small = `[[heuristics]]
name = "small"
kind = "patterns"
patterns = [[1, 2, 3], [4, 5, 8, 9], [6, 7, 10, 11], [12, 13, 14, 15]]
combine = "sum"
[[heuristics]]`
	plan, err := gen.NewPlan(testkit.Load(t, "tiles-4x4", "[[heuristics]]", small), "small")
	testkit.Check(t, err)
	return plan.Kernel()
}

func newClimber(t *testing.T, server *testkit.Server, timeout time.Duration) *climber {
	c, notes := dial(t, server, 0)
	cl := &climber{notes: notes}
	weak, strong := tiles4x4.Kernel(), smallTables(t)
	cl.puzzle = &batch.Puzzle{Model: &weak.Puzzle, Heuristics: []batch.Heuristic{
		{Model: &weak.Heuristic, Kernel: func(context.Context) (*kernel.Kernel, error) { return weak, nil }},
		{Model: &strong.Heuristic, Kernel: func(context.Context) (*kernel.Kernel, error) {
			cl.asked.Store(true)
			return strong, nil
		}},
	}}
	note := func(text string) { fmt.Fprintln(notes, text) }
	cl.Batch = batch.New(batch.Options{Search: search.Options{Backend: c.Backend(nil)}, Timeout: timeout, Note: note})
	t.Cleanup(func() { testkit.Check(t, cl.Close()) })
	return cl
}

func (cl *climber) solve(t *testing.T, start model.State) batch.Answer {
	a, err := cl.Solve(t.Context(), batch.Board{Puzzle: cl.puzzle, Start: start})
	testkit.Check(t, err)
	return a
}

// korf3 costs 59, and takes Manhattan distance some hundred million nodes.
var korf3 = model.State{14, 7, 8, 2, 13, 11, 10, 4, 9, 12, 5, 0, 3, 6, 1, 15}

func testNoClimbWithoutAWorker(t *testing.T) {
	cl := newClimber(t, testkit.StartServer(t), 4*time.Second)
	if a := cl.solve(t, korf3); a.Status != batch.Stopped || cl.asked.Load() {
		t.Errorf("%+v", a)
	}
	cl.notes.Await(t, "no worker is taking work")
}

func testNoClimbPastTheWorkersMemory(t *testing.T) {
	server := testkit.StartServer(t)
	small := plainWorker()
	small.Tables.Memory = smallTables(t).Heuristic.Bytes() - 1
	// The automaton is built by whoever has the memory.
	_, err := tables.Load(t.Context(), tiles4x4.Kernel(), tables.KeepFirst, tables.Options{})
	testkit.Check(t, err)
	hire(t, server.URL(), small)
	cl := newClimber(t, server, 0)
	if a := cl.solve(t, korf3); a.Cost != 59 || cl.asked.Load() {
		t.Errorf("%+v", a)
	}
}

func testAClimbThatAllRefuse(t *testing.T) {
	server := testkit.StartServer(t)
	hire(t, server.URL(), plainWorker())
	cl := newClimber(t, server, 0)
	if a := cl.solve(t, korf3); a.Cost != 59 || a.Heuristic != "manhattan" {
		t.Errorf("%+v", a)
	}
	cl.notes.Await(t, "going on without the heuristic small: every worker refuses it")
}

func testBuildingIsNotTimed(t *testing.T) {
	const limit = 4 * time.Second
	server := testkit.StartServer(t)
	slow := plainWorker()
	slow.Kernel = func(ctx context.Context, _ []byte, _ string) (*kernel.Kernel, error) {
		broker.Pause(ctx, limit+time.Second)
		return tiles4x4.Kernel(), nil
	}
	hire(t, server.URL(), slow)
	cl := newClimber(t, server, limit)
	if a := cl.solve(t, korf12); a.Status != batch.Solved {
		t.Errorf("%+v", a)
	}
	cl.notes.Await(t, "waiting for a worker to get the kernel and tables of manhattan ready")
}

func testBuildingEndsWithTheSearch(t *testing.T) {
	server := testkit.StartServer(t)
	began, abandoned := make(chan struct{}), make(chan struct{})
	hire(t, server.URL(), Worker{Kernel: func(ctx context.Context, _ []byte, _ string) (*kernel.Kernel, error) {
		close(began)
		<-ctx.Done()
		close(abandoned)
		return nil, ctx.Err()
	}})
	c, _ := dial(t, server, 0)
	count(t, divided(c))
	<-began
	c.Close()
	<-abandoned
}

func testIdleExit(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, 0)
	// A coordinator that has no stream yet may be building its tables.
	options := divided(c)
	impatient := plainWorker()
	impatient.IdleExit = 3 * time.Second
	worker := hire(t, server.URL(), impatient)
	time.Sleep(impatient.IdleExit + 2*protocol.Pulse)
	if strings.Contains(worker.notes.String(), "leaving") {
		t.Fatal("it left a coordinator")
	}
	testkit.Check(t, count(t, options)())
	c.Close()
	testkit.Check(t, worker.ended())
	worker.notes.Await(t, "nothing to serve for 3s")
}
