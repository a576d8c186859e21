package cuda

import (
	"fmt"

	"github.com/bpida/bpida/runtime/internal/gpu/driver"
)

// GPU is one that the driver shows.
type GPU struct {
	// Name is as a Backend's method Devices has it.
	Name string
	// Arch is numbered as in sm_86.
	Arch, Multiprocessors int
	GHz                   float64
	// Memory is in bytes.
	Memory uint64
	// Err, unless it is nil, says why it cannot be used.
	Err error
}

// Installed reports whether there is an NVIDIA driver to call. It does not start the driver, which can take seconds.
func Installed() bool { return driver.Installed() }

// Survey starts the driver, describes it, and lists the GPUs. It takes none of them. Its errors are those
// of [Open], and come with a description if the driver has told its version.
func Survey() (description string, gpus []GPU, err error) {
	machine, err := driver.Survey()
	if machine.Version != 0 {
		description = fmt.Sprintf("for CUDA %v (%s)", machine.Version, machine.Binding)
	}
	for _, card := range machine.Cards {
		gpus = append(gpus, GPU{
			Name:            card.Label(),
			Arch:            card.Arch,
			Multiprocessors: card.Multiprocessors,
			GHz:             float64(card.KHz) / 1e6,
			Memory:          card.Memory,
			Err:             card.Err,
		})
	}
	return description, gpus, err
}
