//go:build cuda

package driver

import (
	"errors"
	"unsafe"

	"gorgonia.org/cu"
)

// gorgonia is the binding through gorgonia.org/cu. It uses package-level calls only, since the methods
// of cu.Ctx lose errors.
type gorgonia struct{}

func bind() (binding, error) { return gorgonia{}, nil }

// own turns one of gorgonia's results into a [result].
func own(err error) error {
	if code := cu.Success; errors.As(err, &code) {
		return result(code)
	}
	return err
}

// wrapped are gorgonia's structs that hold just a handle, in a field that is not exported.
type wrapped interface {
	cu.CUContext | cu.Module | cu.Function
}

func unwrap[T wrapped](value T) handle { return *(*handle)(unsafe.Pointer(&value)) }
func wrap[T wrapped](h handle) T       { return *(*T)(unsafe.Pointer(&h)) }

func (gorgonia) String() string    { return "libcuda.so.1, linked through gorgonia.org/cu" }
func (gorgonia) initialise() error { return initResult().err() }

func (gorgonia) version() (int, error) {
	version := cu.Version()
	if version < 0 {
		return 0, unknown // gorgonia drops this call's result.
	}
	return version, nil
}

func (gorgonia) deviceCount() (int, error) {
	count, err := cu.NumDevices()
	return count, own(err)
}

func (gorgonia) device(ordinal int) (int, error) {
	device, err := cu.GetDevice(ordinal)
	return int(device), own(err)
}

func (gorgonia) deviceName(device int) (string, error) {
	name, err := cu.Device(device).Name()
	return name, own(err)
}

func (gorgonia) deviceMemory(device int) (uint64, error) {
	bytes, err := cu.Device(device).TotalMem()
	return uint64(bytes), own(err)
}

func (gorgonia) deviceAttribute(device int, a attribute) (int, error) {
	value, err := cu.Device(device).Attribute(cu.DeviceAttribute(a))
	return value, own(err)
}

func (gorgonia) createContext(device int, flags uint32) (handle, error) {
	context, err := cu.Device(device).MakeContext(cu.ContextFlags(flags))
	return unwrap(context), own(err)
}

func (gorgonia) destroyContext(context handle) error {
	destroyed := wrap[cu.CUContext](context)
	return own(destroyed.Destroy())
}

func (gorgonia) synchronize() error { return own(cu.Synchronize()) }

func (gorgonia) alloc(bytes int) (uint64, error) {
	address, err := cu.MemAlloc(int64(bytes))
	return uint64(address), own(err)
}

func (gorgonia) free(address uint64) error { return own(cu.MemFree(cu.DevicePtr(address))) }

func (gorgonia) memoryInfo() (uint64, uint64, error) {
	free, total, err := cu.MemInfo()
	return uint64(free), uint64(total), own(err)
}

func (gorgonia) upload(to uint64, from []byte) error {
	return own(cu.MemcpyHtoD(cu.DevicePtr(to), unsafe.Pointer(&from[0]), int64(len(from))))
}

func (gorgonia) download(to []byte, from uint64) error {
	return own(cu.MemcpyDtoH(unsafe.Pointer(&to[0]), cu.DevicePtr(from), int64(len(to))))
}

func (gorgonia) loadModule(image []byte) (handle, error) {
	module, err := cu.LoadData(string(image))
	return unwrap(module), own(err)
}

func (gorgonia) unloadModule(module handle) error { return own(wrap[cu.Module](module).Unload()) }

func (gorgonia) function(module handle, name string) (handle, error) {
	function, err := wrap[cu.Module](module).Function(name)
	return unwrap(function), own(err)
}

func (gorgonia) resident(function handle, threads, sharedBytes int) (int, error) {
	blocks, err := wrap[cu.Function](function).MaxActiveBlocksPerMultiProcessor(threads, int64(sharedBytes))
	return blocks, own(err)
}

func (gorgonia) launch(function handle, blocks, threads, sharedBytes int, arguments []uint64) error {
	f := wrap[cu.Function](function)
	return own(f.Launch(blocks, 1, 1, threads, 1, 1, sharedBytes, cu.NoStream, addressesOf(arguments)))
}
