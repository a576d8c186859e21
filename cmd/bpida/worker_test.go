//go:build unix

package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nkeys"

	"github.com/bpida/bpida/internal/testkit"
)

// site is a real server, and a view of what is on it.
type site struct {
	*testkit.Server
	t         *testing.T
	jetstream jetstream.JetStream
}

func newSite(t *testing.T) site {
	server := testkit.StartServer(t)
	connection, err := nats.Connect(server.URL(), nats.MaxReconnects(-1), nats.ReconnectWait(50*time.Millisecond))
	testkit.Check(t, err)
	t.Cleanup(connection.Close)
	js, err := jetstream.New(connection)
	testkit.Check(t, err)
	return site{server, t, js}
}

func (s site) worker(flags ...string) *testkit.Process {
	return background(s.t, append([]string{"worker", "--cluster", s.URL(), "--threads=1"}, flags...)...)
}

func (s site) solve(boards string, flags ...string) *testkit.Process {
	args := []string{"solve", "--cluster", s.URL(), "--cluster-unit=100ms", writeFile(s.t, "boards", boards)}
	return background(s.t, append(args, flags...)...)
}

func (s site) streams() (names []string) {
	for name := range s.jetstream.StreamNames(s.t.Context()).Name() {
		names = append(names, name)
	}
	return names
}

// await waits until some search's queue of units is in a state.
func (s site) await(what string, holds func(*jetstream.ConsumerInfo) bool) {
	s.t.Helper()
	testkit.Eventually(s.t, what, func() bool {
		return slices.ContainsFunc(s.streams(), func(stream string) bool {
			queue, err := s.jetstream.Consumer(s.t.Context(), stream, "workers")
			return err == nil && holds(queue.CachedInfo())
		})
	})
}

func (s site) awaitWork() {
	s.t.Helper()
	var start uint64
	s.await("more units to be taken", func(queue *jetstream.ConsumerInfo) bool {
		if start == 0 || start > queue.Delivered.Consumer {
			start = queue.Delivered.Consumer
		}
		return queue.Delivered.Consumer > start+2 && queue.NumAckPending > 0
	})
}

// freeze stops the only worker while it holds a unit, and returns the last unit's place in the stream.
func (s site) freeze(worker *testkit.Process) (last uint64) {
	for held := false; !held; {
		testkit.Check(s.t, worker.Signal(syscall.SIGCONT))
		s.awaitWork()
		testkit.Check(s.t, worker.Signal(syscall.SIGSTOP))
		s.await("the queue", func(queue *jetstream.ConsumerInfo) bool {
			held = queue.NumAckPending > 0
			last = queue.Delivered.Stream
			return true
		})
	}
	return last
}

func (s site) wantClean(p *testkit.Process, boards ...string) {
	s.t.Helper()
	if p.Status() != 0 {
		s.t.Fatal(&p.Stderr)
	}
	wantCounts(s.t, p.Stdout.String(), boards...)
}

func TestAClusterCountsExactlyThroughEveryFailure(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	path := filepath.Join(t.TempDir(), "run.ckpt")
	flags := append([]string{"--checkpoint", path, "--checkpoint-every=300ms"}, countFlags...)
	// The slow kernel leaves time for the failures. A fast worker finishes afterwards.
	slow := []string{"--isa=go", "--algorithm=sequential"}
	coordinator := s.solve(korf49, flags...)
	coordinator.Stderr.Await(t, "no worker is taking work")

	t.Log("a worker is killed in the middle of a unit")
	killed := s.worker(slow...)
	s.freeze(killed)
	killed.Crash(t)

	t.Log("another is frozen until its unit has gone to a third, and returns")
	frozen := s.worker(slow...)
	held := s.freeze(frozen)
	third := s.worker(slow...)
	done := func(queue *jetstream.ConsumerInfo) bool { return queue.AckFloor.Stream >= held }
	s.await("the frozen worker's unit to be done by the third", done)
	testkit.Check(t, frozen.Signal(syscall.SIGCONT))
	s.awaitWork()

	t.Log("a worker leaves in good order")
	testkit.Check(t, third.Signal(syscall.SIGTERM))
	if third.Status() != 0 {
		t.Error(&third.Stderr)
	}

	for _, loseStore := range []bool{false, true} {
		t.Log("the server is killed; its store is lost:", loseStore)
		s.Crash(t)
		if loseStore {
			testkit.Check(t, os.RemoveAll(s.Store))
		}
		coordinator.Stderr.Await(t, "lost the server")
		s.Restart(t)
		s.awaitWork()
	}

	t.Log("the coordinator is killed, and resumed")
	awaitSnapshot(t, path)
	coordinator.Crash(t)
	coordinator = s.solve(korf49, flags...)
	coordinator.Stderr.Await(t, "1 under way")
	frozen.Crash(t)
	s.worker("--threads=2")
	s.wantClean(coordinator, korf49)
	if left := s.streams(); left != nil {
		t.Errorf("the server still has %v", left)
	}
}

func TestSearchesShareAClusterOfMixedWorkers(t *testing.T) {
	needNVCC(t)
	t.Parallel()
	s := newSite(t)
	simulated := s.worker("--backend=sim", "--sms=1")
	first := s.solve(easy15, countFlags...)
	s.wantClean(first, easy15)
	simulated.Stderr.Await(t, "ready for tiles-4x4 with manhattan")

	s.worker()
	first = s.solve(korf2+easy15, countFlags...)
	second := s.solve(korf1, "--json")
	s.wantClean(first, korf2, easy15)
	if second.Status() != 0 || answers(t, second.Stdout.String())[0].Cost != 57 {
		t.Error(&second.Stdout, &second.Stderr)
	}
	simulated.Crash(t)

	// A description travels as data.
	stack := "3 7 1 9 5 2 8 4 6 10"
	local := answers(t, ok(t, stack, "solve", "--json", "--all", "--domain=pancake-10", "--isa=go"))[0]
	got := answers(t, ok(t, stack, "solve", "--json", "--all", "--domain=pancake-10", "--cluster", s.URL()))[0]
	if got.Cost != local.Cost || got.Solutions != local.Solutions || got.Backend != "cluster" {
		t.Errorf("got %+v, want %+v", got, local)
	}
	if left := s.streams(); left != nil {
		t.Errorf("the server still has %v", left)
	}
}

func TestAClusterSaysWhatIsMissing(t *testing.T) {
	plain := testkit.StartServer(t, "--js=false")
	o := bpida(t, easy15, "solve", "--cluster", plain.URL())
	if o.status != exitFailure || !strings.Contains(o.stderr, "start it with -js") {
		t.Errorf("%+v", o)
	}
	plain.Crash(t)
	for _, command := range []string{"solve", "worker"} {
		o := bpida(t, easy15, command, "--cluster", "nats://user:hunter2@"+plain.Address)
		explained := strings.Contains(o.stderr, "no NATS server answers at "+plain.Address)
		if o.status != exitFailure || !explained || strings.Contains(o.stderr, "hunter2") {
			t.Errorf("%+v", o)
		}
	}
	o = bpida(t, easy15, "solve", "--cluster", "nats://user:hunter2%zz@"+plain.Address)
	if o.status != exitFailure || strings.Contains(o.stderr, "hunter2") {
		t.Errorf("%+v", o)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// selfSigned makes one certificate that serves as the authority, the server's and the client's.
func selfSigned(t *testing.T) (certificate, key string) {
	public, private, err := ed25519.GenerateKey(nil)
	testkit.Check(t, err)
	template := &x509.Certificate{
		SerialNumber:          big.NewInt(1),
		NotAfter:              time.Now().Add(time.Hour),
		IPAddresses:           []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA:                  true,
		BasicConstraintsValid: true,
	}
	encode := func(kind string, der []byte) string {
		return writeFile(t, "tls.pem", string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	signed := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	return encode("CERTIFICATE", signed), encode("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}

// withOperator gives a server's configuration that trusts one account, and the credentials of its user.
func withOperator(t *testing.T) (configuration, credentials string) {
	operator := must(nkeys.CreateOperator())
	system := must(nkeys.CreateAccount())
	account := must(nkeys.CreateAccount())
	user := must(nkeys.CreateUser())
	claims := jwt.NewAccountClaims(must(account.PublicKey()))
	claims.Limits.DiskStorage = jwt.NoLimit
	systemKey := must(system.PublicKey())
	operatorToken := must(jwt.NewOperatorClaims(must(operator.PublicKey())).Encode(operator))
	accountToken := must(claims.Encode(operator))
	systemToken := must(jwt.NewAccountClaims(systemKey).Encode(operator))
	const layout = "operator: %s\nsystem_account: %s\nresolver: MEMORY\nresolver_preload: {\n%s: %s\n%s: %s\n}\n"
	text := fmt.Sprintf(layout, operatorToken, systemKey, claims.Subject, accountToken, systemKey, systemToken)
	userToken := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	file := must(jwt.FormatUserConfig(userToken, must(user.Seed())))
	return writeFile(t, "server.conf", text), writeFile(t, "user.creds", string(file))
}

func TestCredentialsAndTLSWorkAndStayOutOfLogs(t *testing.T) {
	certificate, key := selfSigned(t)
	configuration, credentials := withOperator(t)
	for name, c := range map[string]struct {
		server, client []string
		inURL, env     string
	}{
		"password": {server: []string{"--user=me", "--pass=hunter2"}, inURL: "me:hunter2@"},
		"token":    {server: []string{"--auth=hunter2"}, env: "BPIDA_CLUSTER_TOKEN=hunter2"},
		"file":     {server: []string{"-c", configuration}, client: []string{"--cluster-creds", credentials}},
		"TLS": {
			server: []string{"--tlsverify", "--tlscert", certificate, "--tlskey", key, "--tlscacert", certificate},
			client: []string{"--cluster-ca", certificate, "--cluster-cert", certificate, "--cluster-key", key},
		},
	} {
		t.Run(name, func(t *testing.T) {
			server := testkit.StartServer(t, c.server...)
			o := bpida(t, easy15, "solve", "--cluster", "nats://me:wrong@"+server.Address)
			if o.status != exitFailure || strings.Contains(o.stderr, "wrong") {
				t.Errorf("%+v", o)
			}
			start := func(args ...string) *testkit.Process {
				cluster := []string{"--cluster", "nats://" + c.inURL + server.Address}
				command := slices.Concat([]string{os.Args[0]}, args, c.client, cluster)
				return testkit.Start(t, []string{asCommand + "=1", c.env}, command...)
			}
			worker := start("worker")
			coordinator := start(append([]string{"solve", writeFile(t, "board", easy15)}, countFlags...)...)
			site{t: t}.wantClean(coordinator, easy15)
			server.Crash(t)
			worker.Stderr.Await(t, "lost the server")
			if logs := worker.Stderr.String() + coordinator.Stderr.String(); strings.Contains(logs, "hunter2") {
				t.Error(logs)
			}
		})
	}
}
