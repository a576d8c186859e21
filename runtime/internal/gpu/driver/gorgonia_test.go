//go:build cuda

package driver

import (
	"errors"
	"os"
	"os/exec"
	"testing"
	"unsafe"

	"gorgonia.org/cu"

	"github.com/bpida/bpida/runtime/internal/simulator/standin"
	"github.com/bpida/bpida/runtime/internal/simulator/standin/standintest"
)

func TestStubLibrary(t *testing.T) {
	stub := os.Getenv("BPIDA_CUDA_STUB")
	switch {
	case stub == "" && os.Getenv("CI") != "":
		t.Fatal("BPIDA_CUDA_STUB is not set")
	case stub == "":
		t.Skip("make test-cuda supplies the stub")
	case os.Getenv("LD_LIBRARY_PATH") != stub:
		command := exec.Command(os.Args[0], "-test.run=^TestStubLibrary$")
		command.Env = append(os.Environ(), "LD_LIBRARY_PATH="+stub)
		if output, err := command.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	default:
		_, err := Open(noneLeftOut(t))
		expect(t, err, "is a stub.* install the NVIDIA driver")
	}
}

// No call of a binding can break these two of the stand-in's rules.
func TestRulesBeyondTheBinding(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{}); done {
		expect(t, report.Err(), "one dimension.*\n.*no context is current")
		return
	}
	b := newBare(t, 0)
	f := wrap[cu.Function](b.kernel("hungry"))
	twoDimensions := f.Launch(1, 2, 1, 1, 1, 1, 0, cu.NoStream, []unsafe.Pointer{unsafe.Pointer(new(uint64))})
	check(t, cu.SetCurrentContext(cu.CUContext{}))
	unbound := b.synchronize()
	if !errors.Is(own(twoDimensions), notSupported) || !errors.Is(unbound, invalidContext) {
		t.Errorf("got %v and %v", twoDimensions, unbound)
	}
}
