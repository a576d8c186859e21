package cuda

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/bpida/bpida/runtime/internal/backend"
	"github.com/bpida/bpida/runtime/internal/relay"
	"github.com/bpida/bpida/runtime/kernel"
	"github.com/bpida/bpida/runtime/search"
)

// defaultPatience stands for the time to start the driver and make a context. It was not measured on a GPU.
const defaultPatience = 500 * time.Millisecond

// Auto is a search.Backend that starts on the CPU. When that has searched with a kernel for half a second,
// or as long as the variable BPIDA_GPU_AFTER says, the GPUs are opened in the background, and then take over
// the work that is left. If they cannot, or fail later, the CPU goes on. Other algorithms than the default
// stay on the CPU.
type Auto struct{ relay *relay.Relay }

// NewAuto opens no GPU yet. The CPU's back end is all cores if it is nil. Note, unless it is nil, is told
// once why a GPU that is there is not used, and may be called from any goroutine.
func NewAuto(cpu search.Backend, options Options, note func(string)) *Auto {
	if cpu == nil {
		cpu = search.CPU(0, "")
	}
	if note == nil {
		note = func(string) {}
	}
	refused := func(reason error) {
		if !errors.Is(reason, ErrNotBuilt) && !errors.Is(reason, ErrNoDevice) {
			note(asNote(fmt.Sprint("using the CPU: ", reason)))
		}
	}
	open := func() (relay.GPUs, error) { return OpenNoting(options, note) }
	return &Auto{relay.New(relay.Config{CPU: cpu, OpenGPUs: open, Patience: patience(note), Refused: refused})}
}

func patience(note func(string)) time.Duration {
	text := os.Getenv("BPIDA_GPU_AFTER")
	if text == "" {
		return defaultPatience
	}
	asked, err := time.ParseDuration(text)
	if err != nil || asked < 0 {
		note(fmt.Sprintf("BPIDA_GPU_AFTER=%.20s is not a time such as 0 or 2s, so %v is used", text, defaultPatience))
		return defaultPatience
	}
	return asked
}

// Open is for package search, which calls it for each board.
func (a *Auto) Open(ctx context.Context, k *kernel.Kernel, algorithm search.Algorithm) (backend.Backend, error) {
	return a.relay.Open(ctx, k, algorithm)
}

// Close frees the GPUs, if they were opened. No search may be running.
func (a *Auto) Close() { a.relay.Close() }
