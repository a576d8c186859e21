package testkit

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

// Output collects what a process or goroutine writes.
type Output struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (o *Output) Write(p []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.Write(p)
}

func (o *Output) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.String()
}

// Await waits until the output has some text.
func (o *Output) Await(t testing.TB, text string) {
	t.Helper()
	defer func() {
		if t.Failed() {
			t.Log(o)
		}
	}()
	Eventually(t, text, func() bool { return strings.Contains(o.String(), text) })
}

// Process is a program in the background, which the test's end kills.
type Process struct {
	*os.Process
	Stdout, Stderr Output
	// Status waits for the exit status.
	Status func() int
}

// Start runs a program with more environment.
func Start(t testing.TB, env []string, command ...string) *Process {
	t.Helper()
	p := new(Process)
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout, cmd.Stderr = &p.Stdout, &p.Stderr
	Check(t, cmd.Start())
	p.Process = cmd.Process
	p.Status = sync.OnceValue(func() int {
		_ = cmd.Wait() // The status says it all.
		return cmd.ProcessState.ExitCode()
	})
	t.Cleanup(func() { p.Status() })
	return p
}

// Crash ends the process as kill -9 does.
func (p *Process) Crash(t testing.TB) {
	t.Helper()
	Check(t, p.Kill())
	p.Status()
}

// Server is a real NATS server on loopback, of the version that go.mod pins.
type Server struct {
	*Process
	// Address is its host and port, and Store the folder of its streams.
	Address, Store string
	command        []string
}

// server has the path of the server's program, once that is built.
var server struct {
	sync.Mutex
	path string
}

// ServerProgram builds the server.
func ServerProgram(t testing.TB) string {
	t.Helper()
	server.Lock()
	defer server.Unlock()
	if server.path == "" {
		server.path = buildServer(t)
	}
	return server.path
}

func buildServer(t testing.TB) string {
	t.Helper()
	// Optimising it would take longer than all the tests that use it.
	flags := "GOFLAGS=" + os.Getenv("GOFLAGS") + " '-gcflags=github.com/nats-io/nats-server/...=-N -l -dwarf=false'"
	out := Run(t, Root(t), []string{flags}, "go", "tool", "-n", "nats-server")
	// Notes on downloads may come before the path.
	lines := strings.Split(strings.TrimSpace(out), "\n")
	return lines[len(lines)-1]
}

// Together runs subtests that mostly wait, all at once. Parallel ones would wait for each other's cores.
func Together(t *testing.T, tests map[string]func(*testing.T)) {
	var running sync.WaitGroup
	for name, test := range tests {
		running.Go(func() { t.Run(name, test) })
	}
	running.Wait()
}

// FreeAddress is a port on loopback that nothing listens on.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Check(t, err)
	Check(t, listener.Close())
	return listener.Addr().String()
}

// StartServer starts one with JetStream, unless the flags turn that off.
func StartServer(t testing.TB, flags ...string) *Server {
	t.Helper()
	program := ServerProgram(t)
	s := &Server{Address: FreeAddress(t), Store: t.TempDir()}
	host, port, _ := strings.Cut(s.Address, ":")
	s.command = append([]string{program, "-js", "-sd", s.Store, "-a", host, "-p", port}, flags...)
	s.Restart(t)
	return s
}

// StartConfigured starts one with a file of settings.
func StartConfigured(t testing.TB, settings string) *Server {
	t.Helper()
	path := filepath.Join(t.TempDir(), "server.conf")
	Check(t, os.WriteFile(path, []byte(settings), 0o600))
	return StartServer(t, "-c", path)
}

// StartServers starts so many that form a cluster. They take some seconds to elect a leader.
func StartServers(t testing.TB, count int) (servers []*Server) {
	t.Helper()
	var routes []string
	for range count {
		routes = append(routes, "nats://"+FreeAddress(t))
	}
	for i, route := range routes {
		flags := []string{"-n", fmt.Sprint(i), "--cluster_name=c", "--cluster", route}
		servers = append(servers, StartServer(t, append(flags, "--routes", strings.Join(routes, ","))...))
	}
	return servers
}

// Restart starts a server that has ended, on the same port and store.
func (s *Server) Restart(t testing.TB, moreFlags ...string) {
	t.Helper()
	s.Process = Start(t, nil, slices.Concat(s.command, moreFlags)...)
	s.Stderr.Await(t, "Server is ready")
}

// URL reaches the server.
func (s *Server) URL() string { return "nats://" + s.Address }
