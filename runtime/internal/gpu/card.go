package gpu

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/bpida/bpida/runtime/internal/gpu/code"
	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
	"github.com/bpida/bpida/runtime/kernel"
)

// card is a device and what stays on it from one launch, iteration and board to the next.
type card struct {
	device.Device
	info     device.Info
	launcher *Launcher
	// lost is set once it has failed in a search.
	lost      atomic.Pointer[lostError]
	functions map[functionKey]*function
	// tables are those of the last kernel: its automaton, then its pattern databases.
	tables []table

	control, roots, results, parked, spill, addresses, transpositions buffer
	// The sharing kernel uses parked, spill and addresses, and these.
	mail, returned, idle buffer
}

type functionKey struct {
	fingerprint string
	entry       entry
}

type function struct{ code.Loaded }

type table struct {
	host *byte
	at   device.Pointer
}

// buffer is device memory that only grows.
type buffer struct {
	at    device.Pointer
	bytes int
}

// reserve makes a buffer at least so large. Its content may be lost.
func (c *card) reserve(b *buffer, bytes int) error {
	if bytes <= b.bytes {
		return nil
	}
	if b.bytes > 0 {
		if err := c.Free(b.at); err != nil {
			return err
		}
		// Doubling keeps small buffers from being made anew at every iteration.
		bytes = max(bytes, min(2*b.bytes, 1<<24))
		*b = buffer{}
	}
	at, err := c.Alloc(bytes)
	if err != nil {
		return err
	}
	*b = buffer{at, bytes}
	return nil
}

func asBytes[T any](values []T) []byte {
	first := (*byte)(unsafe.Pointer(unsafe.SliceData(values)))
	return unsafe.Slice(first, len(values)*int(unsafe.Sizeof(values[0])))
}

// put uploads values, which must have no pointers, to the start of a buffer.
func put[T any](c *card, b *buffer, values []T) error {
	bytes := asBytes(values)
	if err := c.reserve(b, max(len(bytes), 8)); err != nil || len(bytes) == 0 {
		return err
	}
	return c.Upload(b.at, bytes)
}

// Compile compiles a kernel's source with the first compiler that is found. The path of nvcc may be empty.
func Compile(ctx context.Context, cuda *kernel.CUDA, nvccPath string, arch int, flags ...string) (*nvcc.Output, error) {
	found, err := code.FirstCompiler(ctx, nvccPath)
	if err != nil {
		return nil, err
	}
	source, err := cuda.Source()
	if err != nil {
		return nil, err
	}
	return found.Compile(ctx, source, arch, flags...)
}

// resident is the blocks that one SM runs at once.
func (f *function) resident(info device.Info, threads int) (int, error) {
	blocks, err := f.Resident(threads, 0)
	// The simulator does not know the registers. They are dealt to warps in units of 8 a thread.
	if registers := (f.Report.Registers + 7) / 8 * 8; info.WantsPTX && registers > 0 {
		blocks = min(blocks, info.RegistersPerSM/(registers*max(threads, warpLanes)))
	}
	if err == nil && blocks == 0 {
		err = fmt.Errorf("a block of %d threads does not fit an SM of %s; lower warps_per_block", threads, info.Name)
	}
	return blocks, err
}

// holdTables uploads those of a kernel's tables that the device lacks, in place of any others.
func (c *card) holdTables(k *kernel.Kernel) error {
	wanted := append([][]byte{pages.Bytes(k.History)}, k.Heuristic.Tables...)
	if err := c.freeTablesExcept(wanted); err != nil {
		return err
	}
	var addresses []byte
	for _, content := range wanted {
		at, err := c.holdTable(content)
		if err != nil {
			return err
		}
		addresses = binary.LittleEndian.AppendUint64(addresses, uint64(at))
	}
	return put(c, &c.addresses, addresses)
}

// holds reports whether the table was uploaded from that very memory.
func (t table) holds(content []byte) bool { return unsafe.SliceData(content) == t.host }

func (c *card) freeTablesExcept(wanted [][]byte) error {
	for i := len(c.tables) - 1; i >= 0; i-- {
		t := c.tables[i]
		if slices.ContainsFunc(wanted, t.holds) {
			continue
		}
		c.tables = slices.Delete(c.tables, i, i+1)
		if err := c.Free(t.at); err != nil {
			return err
		}
	}
	return nil
}

// holdTable gives a table's address on the device, uploading it if need be. An empty table is at 0.
func (c *card) holdTable(content []byte) (device.Pointer, error) {
	for _, t := range c.tables {
		if t.holds(content) {
			return t.at, nil
		}
	}
	if len(content) == 0 {
		return 0, nil
	}
	at, err := c.Alloc(len(content))
	if err != nil {
		return 0, err
	}
	if err := c.Upload(at, content); err != nil {
		return 0, errors.Join(err, c.Free(at))
	}
	c.tables = append(c.tables, table{unsafe.SliceData(content), at})
	return at, nil
}

// timed reports whether the card's launches follow a clock. The simulator has none.
func (c *card) timed() bool { return !c.info.WantsPTX || c.info.Estimates }

var processStart = time.Now()

// now reads the card's clock.
func (c *card) now() time.Duration {
	if c.info.Estimates {
		return c.counts().Time
	}
	return time.Since(processStart)
}
