package pages

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage = 2 << 20
	// Copied a step at a time, a table is never held twice.
	copyStep = 16 * hugePage
)

// PreferHuge spares random reads most of their page walks. It is only advice.
func PreferHuge(region []byte) { _ = unix.Madvise(region, unix.MADV_HUGEPAGE) }

func address(region []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(region))) }

// Promote moves a read-only mapping of a file onto huge pages, unless the file system has given it those.
// Its address and content stay the same, so others may go on reading it. What cannot be moved stays as it is.
func Promote(ctx context.Context, region []byte) {
	setting, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if err != nil || strings.Contains(string(setting), "[never]") || hugeBytes(region) > len(region)/4*3 {
		return
	}
	for part := range slices.Chunk(wholeHugePages(region), copyStep) {
		if ctx.Err() != nil || replaceWithCopy(part) != nil {
			return
		}
	}
}

func wholeHugePages(region []byte) []byte {
	before := int(-address(region) % hugePage)
	region = region[min(before, len(region)):]
	return region[:len(region)/hugePage*hugePage]
}

// hugeBytes is how much of the mapping that a region starts in is on huge pages.
func hugeBytes(region []byte) (bytes int) {
	mappings, _ := os.ReadFile("/proc/self/smaps")
	inside := false
	for line := range strings.Lines(string(mappings)) {
		key, value, _ := strings.Cut(line, " ")
		switch {
		case !strings.HasSuffix(key, ":"):
			var first, end uintptr
			_, _ = fmt.Sscanf(key, "%x-%x", &first, &end) // Anything else is an empty range.
			inside = first <= address(region) && address(region) < end
		case inside && (strings.HasSuffix(key, "PmdMapped:") || key == "AnonHugePages:"):
			var kibibytes int
			_, _ = fmt.Sscan(value, &kibibytes) // Anything else counts as none.
			bytes += kibibytes << 10
		}
	}
	return bytes
}

// replaceWithCopy puts memory of the process's own in the place of some whole pages.
func replaceWithCopy(part []byte) error {
	// The spare page leaves room to align the copy.
	size := len(part) + hugePage
	const writable = unix.PROT_READ | unix.PROT_WRITE
	start, err := unix.MmapPtr(-1, 0, nil, uintptr(size), writable, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return err
	}
	room := unsafe.Slice((*byte)(start), size)
	before := int(-address(room) % hugePage)
	fresh := room[before : before+len(part)]
	unmap(room[:before])
	unmap(room[before+len(part):])
	PreferHuge(fresh)
	copy(fresh, part)
	length := uintptr(len(part))
	const inPlace = unix.MREMAP_MAYMOVE | unix.MREMAP_FIXED
	_, err = unix.MremapPtr(unsafe.Pointer(&fresh[0]), length, unsafe.Pointer(&part[0]), length, inPlace)
	if err != nil {
		unmap(fresh)
	}
	return err
}

func unmap(region []byte) {
	if len(region) > 0 {
		_ = unix.MunmapPtr(unsafe.Pointer(&region[0]), uintptr(len(region))) // fails only if it is not mapped
	}
}

// Overlay gives a region's memory back, and has a file with the same content stand in for it. Others may go on
// reading it. The region must be of an [Arena] or of a mapped file, and not of Go's heap.
func Overlay(region []byte, file *os.File, offset int64) error {
	length := uintptr(len(wholePages(region)))
	start := unsafe.Pointer(unsafe.SliceData(region))
	_, err := unix.MmapPtr(int(file.Fd()), offset, start, length, unix.PROT_READ, unix.MAP_SHARED|unix.MAP_FIXED)
	return err
}
