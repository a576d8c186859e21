package tables

import (
	"context"
	"errors"
	"os"
	"runtime"

	"github.com/edsrzf/mmap-go"

	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// load gives the table in a file, if its header is accepted and its checksum holds. A mapping is quicker than a copy,
// and processes share it. But it changes with the file, so it is used only where the file can be guarded.
func (r recipe) load(ctx context.Context, path string, threads int) (held, error) {
	file, err := os.Open(path)
	if err != nil {
		return held{}, err
	}
	leased := pages.Lease(file)
	h, err := acceptedHeader(file, r.accept)
	if err == nil && leased {
		return mapTable(ctx, file, &h, threads)
	}
	defer file.Close() //nolint:errcheck // only read
	if err != nil {
		return held{}, err
	}
	return copyTable(ctx, file, &h, threads)
}

func acceptedHeader(file *os.File, accept func(*header) error) (header, error) {
	h, err := readHeader(file)
	if err != nil {
		return h, err
	}
	return h, accept(&h)
}

// mapTable takes over a file that is leased.
func mapTable(ctx context.Context, file *os.File, h *header, threads int) (held, error) {
	whole, err := mmap.Map(file, mmap.RDONLY, 0)
	if err != nil {
		return held{}, errors.Join(err, file.Close())
	}
	// What has to come from the disk then comes as huge pages, where the file system has them.
	pages.PreferHuge(whole)
	unguard := pages.Guard(file, whole)
	table := whole[headerBytes:]
	if err := h.verify(ctx, threads, inMemory(table)); err != nil {
		unguard()
		return held{}, errors.Join(err, whole.Unmap())
	}
	return held{table: table, ownPages: true, settle: promoteLater(table), unguard: unguard}, nil
}

func copyTable(ctx context.Context, file *os.File, h *header, threads int) (held, error) {
	var arena pages.Arena
	table := pages.Make[uint8](&arena, int(h.Size))
	if arena.Err != nil {
		return held{}, arena.Err
	}
	err := h.verify(ctx, threads, func(offset, length uint64, _ *[]byte) ([]byte, error) {
		return readPiece(file, offset, table[offset:][:length])
	})
	if err != nil {
		arena.Free()
		return held{}, err
	}
	return held{table: table, ownPages: arena.Holds(table)}, nil
}

// checkFile reads a table's file, and keeps none of it.
func checkFile(ctx context.Context, file *os.File, accept func(*header) error) error {
	h, err := acceptedHeader(file, accept)
	if err != nil {
		return err
	}
	return h.verify(ctx, runtime.GOMAXPROCS(0), func(offset, length uint64, buffer *[]byte) ([]byte, error) {
		if *buffer == nil {
			*buffer = make([]byte, min(pieceBytes, h.Size))
		}
		return readPiece(file, offset, (*buffer)[:length])
	})
}

func readPiece(file *os.File, offset uint64, piece []byte) ([]byte, error) {
	_, err := file.ReadAt(piece, int64(headerBytes+offset))
	return piece, err
}
