// Package simt is a simulated GPU. It executes the PTX that nvcc emits, warp
// by warp, counts the work, and stops at the first access or synchronisation
// whose outcome CUDA leaves undefined. See docs/simulator.md.
package simt

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/simulator/ptx"
	"github.com/bpida/bpida/runtime/internal/simulator/timing"
)

// Config describes a simulated device. The zero value is a small sm_86.
type Config struct {
	Arch            int    // default 86
	Multiprocessors int    // default 4
	Memory          uint64 // bytes; default 1 GiB
	Seed            uint64 // order in which warps are scheduled
	// MostResident, unless it is 0, is how many blocks ever run together, whatever the device reports.
	// So it is when a GPU is shared.
	MostResident int
}

// Device implements device.Device and device.Counter.
type Device struct {
	info   device.Info
	random *rand.Rand
	model  timing.GPU
	counts device.Counts
	// mostResident is that of the Config.
	mostResident int
	// Every allocation ever made, by the top bits of its address. Addresses
	// are not reused, so a stale pointer is always recognised.
	allocations []*region
	used        uint64
	closed      bool
}

var (
	_ device.Device  = (*Device)(nil)
	_ device.Counter = (*Device)(nil)

	errClosed = errors.New("the simulated device is closed")
)

// What one multiprocessor holds, by architecture.
var multiprocessors = map[int]struct{ blocks, warps, sharedKB int }{
	75: {16, 32, 64}, 80: {32, 64, 164}, 86: {16, 48, 100}, 89: {24, 48, 100},
	90: {32, 64, 228}, 100: {32, 64, 228}, 120: {24, 48, 100},
}

// Architectures lists those that the simulator has, in rising order.
func Architectures() []int { return slices.Sorted(maps.Keys(multiprocessors)) }

// New returns an idle device with empty memory.
func New(config Config) (*Device, error) {
	arch := cmp.Or(config.Arch, 86)
	sm, ok := multiprocessors[arch]
	if !ok {
		return nil, fmt.Errorf("the simulator has no sm_%d: choose sm_75, 80, 86, 89, 90, 100 or 120", arch)
	}
	if config.Multiprocessors < 0 {
		return nil, fmt.Errorf("a device cannot have %d multiprocessors", config.Multiprocessors)
	}
	return &Device{
		info: device.Info{
			Name:            fmt.Sprintf("simulated sm_%d", arch),
			Arch:            arch,
			WantsPTX:        true,
			Multiprocessors: cmp.Or(config.Multiprocessors, 4),
			BlocksPerSM:     sm.blocks,
			ThreadsPerSM:    sm.warps * warpSize,
			RegistersPerSM:  65536,
			SharedPerSM:     sm.sharedKB << 10,
			SharedPerBlock:  48 << 10,
			ThreadsPerBlock: 1024,
			Memory:          cmp.Or(config.Memory, 1<<30),
		},
		mostResident: config.MostResident,
		model:        timing.Nearest(arch),
		random:       rand.New(rand.NewPCG(config.Seed, 0)),
		allocations:  []*region{nil}, // the other spaces lie below the first allocation
	}, nil
}

// Info returns the limits of the simulated architecture.
func (d *Device) Info() device.Info { return d.info }

// Counts returns the totals of all launches so far.
func (d *Device) Counts() device.Counts { return d.counts }

// Alloc reserves global memory. As on a GPU, it does not start out zero.
func (d *Device) Alloc(bytes int) (device.Pointer, error) {
	r, err := d.allocate(fmt.Sprintf("allocation %d", len(d.allocations)), bytes)
	if err != nil {
		return 0, err
	}
	return device.Pointer(r.base), nil
}

func (d *Device) allocate(name string, bytes int) (*region, error) {
	size := uint64(bytes)
	switch {
	case d.closed:
		return nil, errClosed
	case bytes <= 0:
		return nil, fmt.Errorf("cannot allocate %d bytes", bytes)
	case size > min(d.info.Memory-d.used, allocationStride/2):
		const detail = "%w: %d bytes wanted, %d of %d in use"
		return nil, fmt.Errorf(detail, device.ErrOutOfMemory, size, d.used, d.info.Memory)
	}
	base := uint64(len(d.allocations))*allocationStride + allocationStride/2
	r := &region{name: name, space: ptx.Global, base: base, size: size}
	d.allocations = append(d.allocations, r)
	d.used += size
	return r, nil
}

// Free releases what Alloc returned.
func (d *Device) Free(p device.Pointer) error {
	r, _, err := d.hostAccess("free", p, 0)
	if err != nil {
		return err
	}
	if r.base != uint64(p) {
		return fmt.Errorf("free: %#x is not the start of %s", uint64(p), r.name)
	}
	d.release(r)
	return nil
}

func (d *Device) release(r *region) {
	d.used -= r.size
	*r = region{name: r.name, space: r.space, base: r.base, freed: true}
}

// Upload copies bytes into one allocation.
func (d *Device) Upload(to device.Pointer, from []byte) error {
	r, offset, err := d.hostAccess("upload", to, len(from))
	if err != nil {
		return err
	}
	transfer(r.contents()[offset:], from)
	return nil
}

// Download copies bytes out of one allocation.
func (d *Device) Download(to []byte, from device.Pointer) error {
	r, offset, err := d.hostAccess("download", from, len(to))
	if err != nil {
		return err
	}
	transfer(to, r.contents()[offset:][:len(to)])
	return nil
}

// hostAccess finds the allocation that holds the bytes at p, and their offset in it.
func (d *Device) hostAccess(verb string, p device.Pointer, bytes int) (*region, uint64, error) {
	if d.closed {
		return nil, 0, errClosed
	}
	address := uint64(p)
	r := d.allocationAt(address)
	if r == nil || !r.holds(address, uint64(bytes)) {
		return nil, 0, fmt.Errorf("%s: %s", verb, describeMiss(r, address, uint64(bytes)))
	}
	return r, address - r.base, nil
}

func (d *Device) allocationAt(address uint64) *region {
	return element(d.allocations, address/allocationStride)
}

// Close releases all memory. Later calls on the device and its functions fail.
func (d *Device) Close() error {
	d.closed = true
	d.allocations = nil
	d.used = 0
	return nil
}
