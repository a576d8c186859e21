// Package cluster spreads a search over machines, through the work queues of NATS JetStream.
//
// One process, the coordinator, searches with [Cluster.Backend]. It makes units of work, which are whole boards or
// parts of a hard one, and every machine that calls [Cluster.Work] takes them from a queue. The searches with one
// kernel share a stream on the server, which holds their puzzle, their units and the results. It is deleted soon
// after the last of them, or by [Cluster.Close].
package cluster

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
	"github.com/bpida/bpida/runtime/tables"

	"github.com/bpida/bpida/runtime/cluster/internal/broker"
	"github.com/bpida/bpida/runtime/cluster/internal/coordinator"
	"github.com/bpida/bpida/runtime/cluster/internal/protocol"
	"github.com/bpida/bpida/runtime/cluster/internal/worker"
)

// Options say how to reach a server.
type Options struct {
	// URL is one or several, with commas between. It may hold a user and password, or a token.
	URL string
	// User, Password and Token serve in place of those in the URL.
	User, Password, Token string
	// Credentials, CA, Certificate and Key are the paths of a NATS credentials file and of PEM files for TLS.
	Credentials, CA, Certificate, Key string

	// UnitTime is how long a unit should take a worker; 0 is two seconds. A worker hands
	// back what is left after twice that, and after five times a silent one's unit goes to another.
	UnitTime time.Duration
	// Run names a coordinator that may be resumed, in letters and digits. Dial removes what it left before.
	Run string
	// Note is told what the user should know. It is never given a secret.
	Note func(string)
	// Progress is told of a coordinator's workers once a second, the fastest first.
	Progress func([]Member)
}

// Member is a worker, as a coordinator last heard of it.
type Member struct {
	// Host is the name of its machine.
	Host string
	// Ready is set once it has its kernel and tables. Refused is set if it cannot serve the searches.
	Ready, Refused bool
	// Rate is the nodes a second of its latest units, or 0 if it has had none.
	Rate float64
}

// Worker is what a machine brings to a cluster.
type Worker struct {
	// Kernel checks a description, which is as untrusted as any input, and generates its kernel.
	// It is called for one description at a time.
	Kernel func(ctx context.Context, description []byte, heuristic string) (*kernel.Kernel, error)
	// Backend, Algorithm and Tables are as in [search.Options].
	Backend   search.Backend
	Algorithm search.Algorithm
	Tables    tables.Options
	// IdleExit, unless it is 0, ends the work once there has been no run to serve for so long.
	IdleExit time.Duration
}

// Cluster is a connection to a server. It is safe for concurrent use.
type Cluster struct {
	connection  *broker.Connection
	coordinator *coordinator.Coordinator
}

var runPattern = regexp.MustCompile(`^[A-Za-z0-9]{1,32}$`)

// Dial connects to a server that has JetStream. From then on, a lost connection is made again.
func Dial(ctx context.Context, options Options) (*Cluster, error) {
	run := cmp.Or(options.Run, broker.RandomName())
	if options.UnitTime < 0 || !runPattern.MatchString(run) {
		return nil, errors.New("UnitTime must not be negative, and Run is at most 32 letters and digits")
	}
	server, err := broker.Connect(ctx, options.URL, options.Note, options.credentials())
	if err != nil {
		return nil, err
	}
	if options.Run != "" {
		server.RemoveRun(ctx, run)
	}
	unitTime := cmp.Or(options.UnitTime, 2*time.Second)
	return &Cluster{server, coordinator.New(server, run, unitTime, options.tellOf)}, nil
}

func (o *Options) credentials() (settings []nats.Option) {
	add := func(given string, setting nats.Option) {
		if given != "" {
			settings = append(settings, setting)
		}
	}
	add(o.User, nats.UserInfo(o.User, o.Password))
	add(o.Token, nats.Token(o.Token))
	add(o.Credentials, nats.UserCredentials(o.Credentials))
	add(o.CA, nats.RootCAs(o.CA))
	add(o.Certificate+o.Key, nats.ClientCert(o.Certificate, o.Key))
	return settings
}

func (o *Options) tellOf(workers []protocol.Status) {
	if o.Progress == nil {
		return
	}
	var members []Member
	for _, w := range workers {
		m := Member{Host: w.Host, Ready: w.State == protocol.Ready, Refused: w.State == protocol.Refused, Rate: w.Rate}
		members = append(members, m)
	}
	slices.SortFunc(members, func(a, b Member) int { return cmp.Compare(b.Rate, a.Rate) })
	o.Progress(members)
}

// Backend runs searches on the cluster's workers. Any number may run at once, and they then share the workers.
// description is the TOML that the kernel was generated from. Each worker chooses its own algorithm.
func (c *Cluster) Backend(description []byte) search.Backend {
	return c.coordinator.Backend(description)
}

// Work serves every search on the server until ctx ends, and then hands back what is left of its units.
// Its error says why the server is of no more use.
func (c *Cluster) Work(ctx context.Context, options Worker) error {
	if options.Kernel == nil || options.IdleExit < 0 {
		return errors.New("a Worker needs Kernel, and an IdleExit that is not negative")
	}
	return worker.Run(ctx, c.connection, worker.Options(options))
}

// Close removes a coordinator's streams, and ends the connection. No search or worker may be using it.
func (c *Cluster) Close() {
	c.coordinator.Close()
	c.connection.Close()
}
