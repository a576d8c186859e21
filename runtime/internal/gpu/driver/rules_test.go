package driver

import (
	"bytes"
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/runtime/internal/simulator/standin"
	"github.com/bpida/bpida/runtime/internal/simulator/standin/standintest"
)

// These tests break the stand-in's rules, which takes the bare binding.

// The results that only misuse gets.
const (
	invalidDevice      result = 101
	contextIsDestroyed result = 709
	notSupported       result = 801
)

// bare is a context that is current on the test's thread, with a module and 512 bytes.
type bare struct {
	binding
	t               *testing.T
	context, module handle
	memory          uint64
}

func newBare(t *testing.T, ordinal int) *bare {
	runtime.LockOSThread()
	api, err := bind()
	check(t, err)
	check(t, api.initialise())
	b := &bare{binding: api, t: t}
	b.context, err = b.createContext(ordinal, 0)
	check(t, err)
	b.module, err = b.loadModule(compiled(t, 80).Cubin)
	check(t, err)
	b.memory, err = b.alloc(512)
	check(t, err)
	return b
}

func (b *bare) kernel(name string) handle {
	f, err := b.function(b.module, name)
	check(b.t, err)
	return f
}

func (b *bare) run(f handle, blocks, threads, shared int) error {
	return b.launch(f, blocks, threads, shared, []uint64{b.memory, 0})
}

func (b *bare) destroy() error { return b.destroyContext(b.context) }

func (b *bare) elsewhere(call func() error) error {
	other := startThread()
	defer other.stop()
	return other.do(call)
}

func failed[T any](_ T, err error) error { return err }

func TestEachRuleFires(t *testing.T) {
	for name, c := range map[string]struct {
		result error
		rule   string
		misuse func(b *bare) error
	}{
		"device": {invalidDevice, "no device 2", func(b *bare) error { return failed(b.device(2)) }},
		"other thread": {invalidContext, "no context is current", func(b *bare) error {
			return b.elsewhere(b.synchronize)
		}},
		"context destroyed elsewhere": {contextIsDestroyed, "has been destroyed", func(b *bare) error {
			check(b.t, b.elsewhere(b.destroy))
			return b.synchronize()
		}},
		"context destroyed twice": {invalidContext, "no live context", func(b *bare) error {
			check(b.t, b.destroy())
			return b.destroy()
		}},
		"empty allocation": {invalidValue, "size is 0", func(b *bare) error { return failed(b.alloc(0)) }},
		"double free": {invalidValue, "does not start an allocation", func(b *bare) error {
			check(b.t, b.free(b.memory))
			return b.free(b.memory)
		}},
		"upload past the end": {invalidValue, "not within", func(b *bare) error {
			return b.upload(b.memory+1, make([]byte, 512))
		}},
		"download past the end": {invalidValue, "not within", func(b *bare) error {
			return b.download(make([]byte, 513), b.memory)
		}},
		"foreign pointer": {invalidValue, "not within", func(b *bare) error {
			newBare(b.t, 1)
			return b.upload(b.memory, make([]byte, 8))
		}},
		"foreign module": {invalidHandle, "module is not loaded", func(b *bare) error {
			newBare(b.t, 1)
			return b.unloadModule(b.module)
		}},
		"foreign function": {invalidHandle, "function is not loaded", func(b *bare) error {
			f := b.kernel("mirror")
			return newBare(b.t, 1).run(f, 1, 32, 256)
		}},
		"unloaded function": {invalidHandle, "function is not loaded", func(b *bare) error {
			f := b.kernel("mirror")
			check(b.t, b.unloadModule(b.module))
			return b.run(f, 1, 32, 256)
		}},
		"altered cubin": {invalidImage, "no compilation", func(b *bare) error {
			altered := bytes.ReplaceAll(compiled(b.t, 80).Cubin, []byte("mirror"), []byte("terror"))
			return failed(b.loadModule(altered))
		}},
		"narrow parameter": {notSupported, "not a 64-bit", func(b *bare) error {
			return failed(b.function(b.module, "narrow"))
		}},
		"empty grid": {invalidValue, "0 blocks", func(b *bare) error {
			return b.run(b.kernel("mirror"), 0, 32, 256)
		}},
		"large block": {invalidValue, "limit is 1024", func(b *bare) error {
			return b.run(b.kernel("mirror"), 1, 1025, 0)
		}},
		"launch bounds": {invalidValue, "limit is 64", func(b *bare) error {
			return b.run(b.kernel("bounded"), 1, 65, 0)
		}},
		"static and dynamic shared": {invalidValue, "49153 bytes", func(b *bare) error {
			return b.run(b.kernel("bounded"), 1, 1, 47<<10+1)
		}},
		"registers": {launchOutOfResources, "registers", func(b *bare) error {
			return b.run(b.kernel("hungry"), 1, 1024, 0)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			if report, done := standintest.Rerun(t, standin.Config{Archs: []int{80, 80}}); done {
				if len(report.Violations) != 1 || !strings.Contains(report.Violations[0], c.rule) {
					t.Errorf("reported %q, want %q", report.Violations, c.rule)
				}
				expect(t, report.Err(), "broken rule")
				return
			}
			if err := c.misuse(newBare(t, 0)); !errors.Is(err, c.result) {
				t.Errorf("got %v, want %v", err, c.result)
			}
		})
	}
}

func TestInitComesFirst(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{FailIn: "cuInit", FailAt: 1}); done {
		expect(t, report.Err(), "cuDeviceGetCount: cuInit must succeed first")
		return
	}
	api, err := bind()
	check(t, err)
	if _, err := api.deviceCount(); !errors.Is(err, notInitialized) {
		t.Errorf("got %v", err)
	}
}

func TestFaultComesLateAndSticks(t *testing.T) {
	if report, done := standintest.Rerun(t, standin.Config{}); done {
		expect(t, report.Err(), "kernel fault")
		return
	}
	b := newBare(t, 0)
	check(t, b.run(b.kernel("mirror"), 2, 64, 512))
	for i, err := range []error{b.synchronize(), b.synchronize(), failed(b.alloc(8)), b.unloadModule(b.module)} {
		if !errors.Is(err, launchFailed) {
			t.Errorf("call %d after the fault: %v", i, err)
		}
	}
	check(t, b.destroy())
}

func TestLeaksAreReported(t *testing.T) {
	report, done := standintest.Rerun(t, standin.Config{})
	if !done {
		newBare(t, 0)
		return
	}
	expect(t, report.Err(), "leak")
	if !slices.Equal(report.Leaks, []string{"512 bytes on GPU 0", "context on GPU 0", "module on GPU 0"}) {
		t.Errorf("got %q", report.Leaks)
	}
}
