//go:build !cuda

package driver

import (
	"bytes"
	"cmp"
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"github.com/bpida/bpida/runtime/internal/gpu/dynlib"
)

// entryPoints are as cuda.h declares them, which a test checks. A name without its suffix would be
// an older function, with sizes and addresses of 32 bits.
type entryPoints struct {
	Init            func(flags uint32) result                                `c:"cuInit"`
	Version         func(version *int32) result                              `c:"cuDriverGetVersion"`
	DeviceCount     func(count *int32) result                                `c:"cuDeviceGetCount"`
	Device          func(device *int32, ordinal int32) result                `c:"cuDeviceGet"`
	DeviceName      func(name *byte, room, device int32) result              `c:"cuDeviceGetName"`
	DeviceMemory    func(bytes *uint64, device int32) result                 `c:"cuDeviceTotalMem_v2"`
	DeviceAttribute func(value *int32, a attribute, device int32) result     `c:"cuDeviceGetAttribute"`
	CreateContext   func(context *handle, flags uint32, device int32) result `c:"cuCtxCreate_v2"`
	DestroyContext  func(context handle) result                              `c:"cuCtxDestroy_v2"`
	Synchronize     func() result                                            `c:"cuCtxSynchronize"`

	Alloc      func(address *uint64, bytes uint64) result                `c:"cuMemAlloc_v2"`
	Free       func(address uint64) result                               `c:"cuMemFree_v2"`
	MemoryInfo func(free, total *uint64) result                          `c:"cuMemGetInfo_v2"`
	Upload     func(to uint64, from unsafe.Pointer, bytes uint64) result `c:"cuMemcpyHtoD_v2"`
	Download   func(to unsafe.Pointer, from, bytes uint64) result        `c:"cuMemcpyDtoH_v2"`

	LoadModule   func(module *handle, image unsafe.Pointer) result         `c:"cuModuleLoadData"`
	UnloadModule func(module handle) result                                `c:"cuModuleUnload"`
	Function     func(function *handle, module handle, name string) result `c:"cuModuleGetFunction"`

	Resident func(
		blocks *int32, function handle, threads int32, sharedBytes uint64,
	) result `c:"cuOccupancyMaxActiveBlocksPerMultiprocessor"`
	Launch func(
		function handle, gridX, gridY, gridZ, blockX, blockY, blockZ, sharedBytes uint32,
		stream handle, arguments, extra *unsafe.Pointer,
	) result `c:"cuLaunchKernel"`
}

// libraries are tried in turn. WSL and NixOS keep the driver where the loader may not look.
var libraries = map[string][]string{
	"linux":   {"libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1", "/run/opengl-driver/lib/libcuda.so.1"},
	"windows": {"nvcuda.dll"},
}

// noDriverError is ErrNotBuilt as well as ErrNoDevice, since programs take either as the sign to use the CPU.
type noDriverError struct{ cause error }

func (e noDriverError) Error() string {
	return fmt.Sprintf("the NVIDIA driver is not installed (%v); install it, and check it with nvidia-smi", e.cause)
}

func (noDriverError) Is(target error) bool { return target == ErrNotBuilt || target == ErrNoDevice }

var bind = sync.OnceValues(func() (binding, error) { return load(libraries[runtime.GOOS]) })

func load(paths []string) (binding, error) {
	if !dynlib.Supported {
		return nil, ErrNotBuilt
	}
	var first error
	for _, path := range paths {
		library, err := dynlib.Open(path)
		if err != nil {
			first = cmp.Or(first, err)
			continue
		}
		l := &loaded{path: path}
		if err := library.Bind(&l.c); err != nil {
			return nil, noDriverError{err}
		}
		return l, nil
	}
	return nil, noDriverError{first}
}

// loaded is the binding to a library that was loaded at run time.
type loaded struct {
	path string
	c    entryPoints
}

func (l *loaded) String() string    { return l.path + ", loaded at run time" }
func (l *loaded) initialise() error { return l.c.Init(0).err() }

// integer makes a call that gives one.
func integer(call func(*int32) result) (int, error) {
	var value int32
	err := call(&value).err()
	return int(value), err
}

func (l *loaded) version() (int, error)     { return integer(l.c.Version) }
func (l *loaded) deviceCount() (int, error) { return integer(l.c.DeviceCount) }

func (l *loaded) device(ordinal int) (int, error) {
	return integer(func(device *int32) result { return l.c.Device(device, int32(ordinal)) })
}

func (l *loaded) deviceName(device int) (string, error) {
	room := make([]byte, 256)
	err := l.c.DeviceName(&room[0], int32(len(room)), int32(device)).err()
	name, _, _ := bytes.Cut(room, []byte{0})
	return string(name), err
}

func (l *loaded) deviceMemory(device int) (size uint64, err error) {
	err = l.c.DeviceMemory(&size, int32(device)).err()
	return size, err
}

func (l *loaded) deviceAttribute(device int, a attribute) (int, error) {
	return integer(func(value *int32) result { return l.c.DeviceAttribute(value, a, int32(device)) })
}

func (l *loaded) createContext(device int, flags uint32) (context handle, err error) {
	err = l.c.CreateContext(&context, flags, int32(device)).err()
	return context, err
}

func (l *loaded) destroyContext(context handle) error { return l.c.DestroyContext(context).err() }
func (l *loaded) synchronize() error                  { return l.c.Synchronize().err() }

func (l *loaded) alloc(size int) (address uint64, err error) {
	err = l.c.Alloc(&address, uint64(size)).err()
	return address, err
}

func (l *loaded) free(address uint64) error { return l.c.Free(address).err() }

func (l *loaded) memoryInfo() (free, total uint64, err error) {
	err = l.c.MemoryInfo(&free, &total).err()
	return free, total, err
}

func (l *loaded) upload(to uint64, from []byte) error {
	return l.c.Upload(to, unsafe.Pointer(&from[0]), uint64(len(from))).err()
}

func (l *loaded) download(to []byte, from uint64) error {
	return l.c.Download(unsafe.Pointer(&to[0]), from, uint64(len(to))).err()
}

func (l *loaded) loadModule(image []byte) (module handle, err error) {
	// The driver reads PTX up to a zero.
	terminated := append(bytes.Clone(image), 0)
	err = l.c.LoadModule(&module, unsafe.Pointer(&terminated[0])).err()
	return module, err
}

func (l *loaded) unloadModule(module handle) error { return l.c.UnloadModule(module).err() }

func (l *loaded) function(module handle, name string) (function handle, err error) {
	err = l.c.Function(&function, module, name).err()
	return function, err
}

func (l *loaded) resident(function handle, threads, sharedBytes int) (int, error) {
	return integer(func(blocks *int32) result {
		return l.c.Resident(blocks, function, int32(threads), uint64(sharedBytes))
	})
}

func (l *loaded) launch(function handle, blocks, threads, sharedBytes int, arguments []uint64) error {
	const defaultStream = 0
	grid, block, shared := uint32(blocks), uint32(threads), uint32(sharedBytes)
	list := unsafe.SliceData(addressesOf(arguments))
	return l.c.Launch(function, grid, 1, 1, block, 1, 1, shared, defaultStream, list, nil).err()
}
