// Package device is what the GPU launcher needs of a CUDA device. The driver
// and the simulator both provide it, so one host path serves both.
package device

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// Pointer is an address in a device's global memory.
type Pointer uint64

// OldestArch is the first architecture whose lanes can wait for each other, and nap, as the kernels' do.
const OldestArch = 70

// Version is a release of CUDA, as the driver counts: 1000*major + 10*minor.
type Version int

// Major is 12 for CUDA 12.4.
func (v Version) Major() int { return int(v) / 1000 }

// Minor is 4 for CUDA 12.4.
func (v Version) Minor() int { return int(v) % 1000 / 10 }

func (v Version) String() string { return fmt.Sprintf("%d.%d", v.Major(), v.Minor()) }

// Info holds the attributes that size a launch.
type Info struct {
	Name string
	// Arch is the compute capability as in sm_86: major*10 + minor.
	Arch int
	// Driver is the latest release whose code loads, and KHz the clock. A simulated device has neither.
	Driver Version
	KHz    int
	// WantsPTX is set when Load takes PTX text and not a cubin.
	WantsPTX bool
	// Estimates is set for a [Counter] whose Counts have a Time, which is then the clock to go by.
	Estimates bool

	Multiprocessors int
	BlocksPerSM     int
	ThreadsPerSM    int
	RegistersPerSM  int
	SharedPerSM     int // bytes
	SharedPerBlock  int // bytes, without opting in to more
	ThreadsPerBlock int
	Memory          uint64 // bytes
}

// Label is the name with the architecture.
func (i Info) Label() string {
	if strings.Contains(i.Name, "sm_") {
		return i.Name
	}
	return fmt.Sprintf("%s (sm_%d)", i.Name, i.Arch)
}

// Device is one GPU. Its methods, and those of its functions, may be called
// from any goroutine, one call at a time.
type Device interface {
	Info() Info
	// Load makes the named kernel of a cubin or of PTX text ready to launch.
	Load(image []byte, name string) (Function, error)
	Alloc(bytes int) (Pointer, error)
	Free(Pointer) error
	Upload(to Pointer, from []byte) error
	Download(to []byte, from Pointer) error
	// Close releases all that is still loaded or allocated.
	Close() error
}

// Function is a loaded kernel.
type Function interface {
	// Resident is how many blocks of this shape one multiprocessor runs at once.
	Resident(threads, sharedBytes int) (int, error)
	// Launch runs the kernel to its end.
	Launch(Launch) error
	Unload() error
}

// Launch is one run of a kernel on a one-dimensional grid.
type Launch struct {
	Blocks, Threads int
	SharedBytes     int // dynamic shared memory of a block
	// Arguments fill one 64-bit parameter each: the driver binding passes no other size.
	Arguments []uint64
}

// Counts is what a simulated device has executed.
type Counts struct {
	WarpInstructions uint64
	// LaneInstructions sums the active lanes of each warp instruction.
	LaneInstructions uint64
	// BankConflicts counts the extra passes that shared memory accesses needed.
	BankConflicts uint64
	// GlobalTransactions counts the 32-byte sectors that warps touched.
	GlobalTransactions uint64
	// Span sums, over launches, the warp instructions of the busiest multiprocessor.
	Span     uint64
	Launches uint64

	// Only a device that estimates time has the rest. The simulator has just the Time of its kernels.
	Copies uint64
	// Time is how long all would have taken so far, with the host's part measured.
	// Waiting is the part of it in which the device had nothing to run.
	Time, Waiting time.Duration
}

// Counter is a Device that counts what it executes.
type Counter interface {
	Counts() Counts
}

// ErrOutOfMemory is wrapped by the error of an Alloc that found no room.
var ErrOutOfMemory = errors.New("out of GPU memory")
