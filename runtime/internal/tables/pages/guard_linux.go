package pages

import (
	"os"
	"slices"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Lease has the system hold back any process that would write to a file or cut it short, which would change a mapping
// of it or make that fault. It reports whether it could: file systems that machines share have no leases.
func Lease(file *os.File) bool {
	// The system signals when a writer comes. Unlike the usual signal, this one ends no process.
	if _, err := unix.FcntlInt(file.Fd(), unix.F_SETSIG, int(unix.SIGURG)); err != nil {
		return false
	}
	_, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	return err == nil
}

// Guard watches a leased file that is mapped at region. When a writer comes, it puts a copy in the mapping's place
// and lets the writer through. It owns the file, and closes it then or when it is stopped.
func Guard(file *os.File, region []byte) (stop func()) {
	g := &guard{file: file, region: wholePages(region)}
	g.look()
	return func() {
		g.mutex.Lock()
		defer g.mutex.Unlock()
		g.end()
	}
}

type guard struct {
	mutex sync.Mutex
	// file is nil once the guard has ended.
	file   *os.File
	region []byte
}

func (g *guard) look() {
	// The system holds a writer back for 45 seconds.
	const interval = 250 * time.Millisecond
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.file == nil {
		return
	}
	if lease, err := unix.FcntlInt(g.file.Fd(), unix.F_GETLEASE, 0); err == nil && lease == unix.F_RDLCK {
		time.AfterFunc(interval, g.look)
		return
	}
	for part := range slices.Chunk(g.region, copyStep) {
		_ = replaceWithCopy(part) // It fails only for want of memory, and nothing else would help.
	}
	g.end()
}

func (g *guard) end() {
	if g.file == nil {
		return
	}
	// Closing would not end the lease while any of the file is mapped.
	_, _ = unix.FcntlInt(g.file.Fd(), unix.F_SETLEASE, unix.F_UNLCK)
	_ = g.file.Close() // It was only read.
	g.file = nil
}

// wholePages lengthens a region to the end of its last page.
func wholePages(region []byte) []byte {
	size := os.Getpagesize()
	return unsafe.Slice(unsafe.SliceData(region), (len(region)+size-1)/size*size)
}
