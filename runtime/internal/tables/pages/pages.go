// Package pages gets large buffers straight from the system, so that freeing one
// returns it at once, and with huge pages where there are any.
package pages

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/edsrzf/mmap-go"
)

// small buffers come from Go's heap.
const small = 1 << 20

// Arena is buffers that are freed together. After a failure it gives nil.
type Arena struct {
	maps []mmap.MMap
	// Err is the first failure.
	Err error
}

// Make gives so many zeroed numbers, with room to read up to a word past the end.
func Make[N uint8 | uint32 | uint64](a *Arena, count int) []N {
	bytes := count*int(unsafe.Sizeof(N(0))) + 8
	if a.Err != nil {
		return nil
	}
	if bytes < small {
		return unsafe.Slice((*N)(unsafe.Pointer(&make([]uint64, bytes/8+1)[0])), count)
	}
	region, err := mmap.MapRegion(nil, bytes, mmap.COPY, mmap.ANON, 0)
	if err != nil {
		a.Err = fmt.Errorf("cannot get %d MiB of memory: %w", bytes>>20, err)
		return nil
	}
	PreferHuge(region)
	a.maps = append(a.maps, region)
	return unsafe.Slice((*N)(unsafe.Pointer(&region[0])), count)
}

// Holds reports whether a buffer is one that the arena got from the system.
func (a *Arena) Holds(buffer []byte) bool {
	return slices.ContainsFunc(a.maps, func(region mmap.MMap) bool { return &region[0] == unsafe.SliceData(buffer) })
}

// Free ends the life of every buffer.
func (a *Arena) Free() {
	for _, region := range a.maps {
		_ = region.Unmap() // fails only for a region that is not mapped
	}
	a.maps = nil
}

// Words sees bytes, which must be aligned, as 32-bit words in the machine's order.
func Words(bytes []byte) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(bytes))), (len(bytes)+3)/4)
}

// Bytes undoes Words.
func Bytes(words []uint32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 4*len(words))
}
