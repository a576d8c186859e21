// Package standintest runs a program, or a test, against the stand-in libcuda.
//
// A test that calls the driver itself needs a process that starts with the
// stand-in loaded:
//
//	func TestSolve(t *testing.T) {
//		report, done := standintest.Rerun(t, standin.Config{Archs: []int{80, 90}})
//		if done {
//			if err := report.Err(); err != nil {
//				t.Error(err)
//			}
//			return
//		}
//		devices, err := driver.Open(leftOut)
//		...
//	}
package standintest

import (
	"errors"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/bpida/bpida/runtime/internal/gpu/nvcc/nvcctest"
	"github.com/bpida/bpida/runtime/internal/simulator/standin"
)

// Result is how a program ended, and what it did to the driver.
type Result struct {
	standin.Report
	Stdout, Stderr string
	ExitCode       int // -1 when a signal ended it
}

// Run runs command under the stand-in and collects its output.
func Run(t testing.TB, config standin.Config, command *exec.Cmd) Result {
	t.Helper()
	nvcctest.Find(t)
	var stdout, stderr strings.Builder
	command.Stdout, command.Stderr = &stdout, &stderr
	report, err := standin.Run(t.Context(), config, command)
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return Result{report, stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

const rerunVariable = "BPIDA_STANDIN_TEST"

// Rerun runs the calling test or subtest again, in a child process under the
// stand-in. There it returns at once with done unset, and the test goes on to
// use the driver. In the parent it fails the test unless the child passed or skipped.
func Rerun(t *testing.T, config standin.Config) (report standin.Report, done bool) {
	t.Helper()
	if os.Getenv(rerunVariable) == t.Name() {
		return report, false
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	command := exec.CommandContext(t.Context(), self, "-test.v", "-test.run="+pattern)
	command.Env = append(os.Environ(), rerunVariable+"="+t.Name())
	result := Run(t, config, command)
	if result.ExitCode == 0 && strings.Contains(result.Stdout, "--- SKIP: "+t.Name()+" ") {
		t.Skipf("under the stand-in:\n%s", result.Stdout)
	}
	if result.ExitCode != 0 || !strings.Contains(result.Stdout, "--- PASS: "+t.Name()+" ") {
		t.Fatalf("under the stand-in:\n%s%s\nits report: %v", result.Stdout, result.Stderr, result.Err())
	}
	return result.Report, true
}

// Main is a TestMain that gives the tests, and their children, one fresh cache.
func Main(m *testing.M) {
	if os.Getenv("BPIDA_STANDIN_SOCKET") != "" {
		m.Run()
		return
	}
	dir, err := os.MkdirTemp("", "cache")
	if err != nil {
		panic(err)
	}
	if err := os.Setenv("BPIDA_CACHE", dir); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }() // A leftover in the temporary folder fails no test.
	m.Run()
}
