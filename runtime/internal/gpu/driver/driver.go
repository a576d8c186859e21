// Package driver runs kernels on NVIDIA GPUs. By default it loads the driver's library when the program runs.
// Under the build tag cuda it calls the driver through gorgonia.org/cu, which links that library.
package driver

import "errors"

var (
	// ErrNotBuilt is wrapped by the error of an Open that has no driver to call.
	ErrNotBuilt = errors.New("this build has no CUDA support: " +
		"that needs Linux or Windows on amd64 or arm64, and a build without the tag nogpu")
	// ErrNoDevice is wrapped by the error of an Open that found no GPU.
	ErrNoDevice = errors.New("no NVIDIA GPU is visible")
)

// handle is a context, a module or a function of the driver's.
type handle uintptr

// binding is the calls of the driver API that bpida makes. An error of the driver's own is a [result].
// Calls that name no device work on the calling thread's context.
type binding interface {
	// String says how the driver is reached.
	String() string
	initialise() error
	version() (int, error)

	deviceCount() (int, error)
	device(ordinal int) (device int, err error)
	deviceName(device int) (string, error)
	deviceMemory(device int) (uint64, error)
	deviceAttribute(device int, a attribute) (int, error)

	// createContext makes the new context current.
	createContext(device int, flags uint32) (handle, error)
	destroyContext(context handle) error
	synchronize() error

	alloc(bytes int) (address uint64, err error)
	free(address uint64) error
	memoryInfo() (free, total uint64, err error)
	// The slices must not be empty.
	upload(to uint64, from []byte) error
	download(to []byte, from uint64) error

	loadModule(image []byte) (handle, error)
	unloadModule(module handle) error
	function(module handle, name string) (handle, error)
	resident(function handle, threads, sharedBytes int) (blocks int, err error)
	launch(function handle, blocks, threads, sharedBytes int, arguments []uint64) error
}

// attribute is a CUdevice_attribute.
type attribute int32

const (
	threadsPerBlock attribute = 1
	sharedPerBlock  attribute = 8
	clockKHz        attribute = 13
	multiprocessors attribute = 16
	threadsPerSM    attribute = 39
	archMajor       attribute = 75
	archMinor       attribute = 76
	sharedPerSM     attribute = 81
	registersPerSM  attribute = 82
	blocksPerSM     attribute = 106
)

// blockingSync is a context's flag. Waiting for a kernel then sleeps, where the default would spin a core.
const blockingSync = 4

// Installed reports whether there is a driver to call. It does not start it, which can take seconds.
func Installed() bool {
	_, err := bind()
	return err == nil
}
