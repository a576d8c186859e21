package cluster

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/bpida/bpida/generated/tiles4x4"
	"github.com/bpida/bpida/internal/testkit"
	"github.com/bpida/bpida/runtime/search"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
)

func TestServersAsTheyAreSetUpAndAsTheyFail(t *testing.T) {
	t.Parallel()
	testkit.Together(t, map[string]func(*testing.T){
		"one of three is killed":         testOneOfThreeServersIsKilled,
		"a stream's only server is lost": testAStreamIsLostWithItsServer,
		"the store is full":              testAFullStore,
		"the account has limits":         testAnAccountWithLimits,
		"the documented permissions":     testTheDocumentedPermissions,
		"a permission is missing":        testAMissingPermission,
		"the credentials are withdrawn":  testCredentialsThatAreWithdrawn,
		"units are lost or damaged":      testAUnitThatIsLost,
		"an abandoned stream is removed": testAnAbandonedStream,
	})
}

// interrupted has a worker hold a unit of a search on three servers, while something happens to those.
func interrupted(t *testing.T, mishap func(c *Cluster, s jetstream.Stream, kill func(name string))) *testkit.Output {
	servers := testkit.StartServers(t, 3)
	c, notes := dial(t, servers[0], 100*time.Millisecond)
	hardware := newStuck(t)
	hire(t, servers[1].URL(), hardware.worker())
	counted := count(t, divided(c))
	<-hardware.entered
	s, _ := onlyStream(t, c)
	mishap(c, s, func(name string) {
		number, err := strconv.Atoi(name)
		testkit.Check(t, err)
		servers[number].Crash(t)
	})
	hardware.free()
	testkit.Check(t, counted())
	return notes
}

func testOneOfThreeServersIsKilled(t *testing.T) {
	interrupted(t, func(_ *Cluster, s jetstream.Stream, kill func(string)) {
		if replicas := s.CachedInfo().Config.Replicas; replicas != 3 {
			t.Errorf("the stream has %d replicas", replicas)
		}
		kill(s.CachedInfo().Cluster.Leader)
	})
}

func testAStreamIsLostWithItsServer(t *testing.T) {
	notes := interrupted(t, func(c *Cluster, s jetstream.Stream, kill func(string)) {
		config := s.CachedInfo().Config
		config.Replicas = 1
		_, err := c.connection.JetStream.UpdateStream(t.Context(), config)
		testkit.Check(t, err)
		var info *jetstream.StreamInfo
		testkit.Eventually(t, "one replica", func() bool {
			info, err = s.Info(t.Context())
			return err == nil && len(info.Cluster.Replicas) == 0 && info.Cluster.Leader != ""
		})
		kill(info.Cluster.Leader)
	})
	notes.Await(t, "goes into a new one")
}

// The store fills while a unit is in hand. The search ends with the cause, and with a snapshot that resumes.
func testAFullStore(t *testing.T) {
	server := testkit.StartConfigured(t, "jetstream { max_file_store: 200KB }")
	c, _ := dial(t, server, 100*time.Millisecond)
	hardware := newStuck(t)
	hire(t, server.URL(), hardware.worker())
	var snapshot []byte
	options := divided(c)
	options.Checkpoint = &search.Checkpoint{Every: time.Hour, Save: func(saved []byte) { snapshot = saved }}
	counted := count(t, options)
	<-hardware.entered

	_, err := c.connection.JetStream.CreateStream(t.Context(), jetstream.StreamConfig{Name: "filler"})
	testkit.Check(t, err)
	for !broker.Lasting(err) {
		_, err = c.connection.JetStream.Publish(t.Context(), "filler", make([]byte, 50_000))
	}
	hardware.free()
	wantError(t, counted(), "refuses the search: insufficient resources")
	if snapshot == nil {
		t.Fatal("nothing was saved")
	}
	options.Checkpoint.From = snapshot
	testkit.Check(t, count(t, search.Options{Checkpoint: options.Checkpoint})())
}

func testAnAccountWithLimits(t *testing.T) {
	server := testkit.StartConfigured(t, `
		jetstream { limits { max_request_batch: 2 } }
		accounts { A { users: [{user: u, password: p}], jetstream {
			max_ack_pending: 1, max_bytes_required: true, max_file: 300KB, max_streams: 1, max_consumers: 2
		} } }`)
	url := "nats://u:p@" + server.Address
	c, _ := dialWith(t, Options{URL: url, UnitTime: time.Millisecond})
	for range 2 {
		hire(t, url, plainWorker())
	}
	testkit.Check(t, count(t, divided(c))())
	// This needs another stream, for which the first has to make room.
	got, err := search.New(tiles4x4.Kernel()).Solve(t.Context(), korf12, search.Options{Backend: c.Backend(nil)})
	if err != nil || got.Cost != 45 {
		t.Errorf("cost %d: %v", got.Cost, err)
	}
}

// documentedPermissions is the block of settings in the manual.
func documentedPermissions(t *testing.T) string {
	page, err := os.ReadFile(filepath.Join(testkit.Root(t), "docs", "cluster.md"))
	testkit.Check(t, err)
	return regexp.MustCompile(`(?s)permissions: \{.*?\n\}`).FindString(string(page))
}

func restricted(t *testing.T, permissions string) (url string) {
	server := testkit.StartConfigured(t, "authorization { users: [{user: u, password: p, "+permissions+"}] }")
	return "nats://u:p@" + server.Address
}

func testTheDocumentedPermissions(t *testing.T) {
	url := restricted(t, documentedPermissions(t))
	c, notes := dialWith(t, Options{URL: url, UnitTime: time.Millisecond})
	worker := hire(t, url, plainWorker())
	testkit.Check(t, count(t, search.Options{Backend: c.Backend(nil)})())
	c.Close()
	left, err := worker.connection.Searches(t.Context())
	logs := notes.String() + worker.notes.String()
	if err != nil || left != nil || strings.Contains(logs, "Violation") {
		t.Errorf("%v, %v: %s", left, err, logs)
	}
}

func testAMissingPermission(t *testing.T) {
	url := restricted(t, testkit.Edit(t, documentedPermissions(t), `, "$JS.ACK.>"`, ""))
	c, _ := dialWith(t, Options{URL: url})
	worker := hire(t, url, plainWorker())
	const cause = `Permissions Violation for Publish to "$JS.ACK.`
	wantError(t, count(t, divided(c))(), cause)
	wantError(t, worker.ended(), cause)

	_, err := Dial(t.Context(), Options{URL: restricted(t, `permissions: { publish: ["bpida.>"] }`)})
	wantError(t, err, `Permissions Violation for Publish to "$JS.API.`)
}

func testCredentialsThatAreWithdrawn(t *testing.T) {
	server := testkit.StartServer(t)
	c, notes := dial(t, server, 0)
	hardware := newStuck(t)
	worker := hire(t, server.URL(), hardware.worker())
	counted := count(t, divided(c))
	<-hardware.entered
	server.Crash(t)
	notes.Await(t, "lost the server")
	server.Restart(t, "--auth=another")
	wantError(t, counted(), "has ended for good: nats: Authorization Violation")
	hardware.free()
	wantError(t, worker.ended(), "has ended for good")
}

func testAUnitThatIsLost(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, 100*time.Millisecond)
	hardware := newStuck(t)
	hire(t, server.URL(), hardware.worker())
	counted := count(t, divided(c))
	<-hardware.entered
	s, n := onlyStream(t, c)
	// A second search keeps a unit waiting in the queue.
	second := count(t, divided(c))
	testkit.Eventually(t, "a unit that waits", func() bool {
		queue, err := s.Consumer(t.Context(), broker.WorkConsumer)
		return err == nil && queue.CachedInfo().NumPending > 0
	})
	testkit.Check(t, s.Purge(t.Context(), jetstream.WithPurgeSubject(n.Subject(broker.Units))))
	for _, kind := range []string{broker.Units, broker.Results} {
		_, err := c.connection.JetStream.Publish(t.Context(), n.Subject(kind), []byte("damaged"))
		testkit.Check(t, err)
	}
	hardware.free()
	testkit.Check(t, errors.Join(counted(), second()))
}

func testAnAbandonedStream(t *testing.T) {
	server := testkit.StartServer(t)
	c, _ := dial(t, server, 0)
	_, err := c.connection.Create(t.Context(), "gone", []byte("no puzzle"), time.Second)
	testkit.Check(t, err)
	foreign := jetstream.StreamConfig{Name: "BPIDA_other", Subjects: []string{"bpida.other.units"}}
	_, err = c.connection.JetStream.CreateStream(t.Context(), foreign)
	testkit.Check(t, err)
	work(t, server, tiles4x4.Kernel(), nil).Await(t, "the puzzle cannot be read")
	testkit.Eventually(t, "the stream to go", func() bool {
		_, err := c.connection.JetStream.Stream(t.Context(), broker.Name("gone").Stream())
		return errors.Is(err, jetstream.ErrStreamNotFound)
	})
	_, err = c.connection.JetStream.Stream(t.Context(), "BPIDA_other")
	testkit.Check(t, err)
}
