package tables

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

const (
	// FormatVersion is the version of the table files that this release writes.
	FormatVersion = 1

	magic = "bpida table\n"
	// The content starts on a page, and is summed in pieces that threads share.
	headerBytes, pieceBytes = 4096, 4 << 20
)

// header starts a file, little-endian, and is followed by zeros.
type header struct {
	Magic   [len(magic)]byte
	Version uint32
	Recipe  [sha256.Size]byte
	Size    uint64
	// Checksum is the CRC-32C of the CRC-32C of each piece.
	Checksum uint32
	Label    [1024]byte
}

func (h *header) label() string { return string(bytes.TrimRight(h.Label[:], "\x00")) }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// source gives a piece of a table. It may keep a buffer for the calls of one thread.
type source func(offset, length uint64, buffer *[]byte) ([]byte, error)

func inMemory(table []byte) source {
	return func(offset, length uint64, _ *[]byte) ([]byte, error) { return table[offset:][:length], nil }
}

func checksum(ctx context.Context, size uint64, threads int, piece source) (uint32, error) {
	pieces := (size + pieceBytes - 1) / pieceBytes
	sums := make([]byte, 4*pieces)
	var taken atomic.Uint64
	group, ctx := errgroup.WithContext(ctx)
	for range min(uint64(threads), pieces) {
		group.Go(func() error {
			var buffer []byte
			for ctx.Err() == nil {
				number := taken.Add(1) - 1
				if number >= pieces {
					return nil
				}
				offset := number * pieceBytes
				content, err := piece(offset, min(pieceBytes, size-offset), &buffer)
				if err != nil {
					return err
				}
				binary.LittleEndian.PutUint32(sums[4*number:], crc32.Checksum(content, castagnoli))
			}
			return ctx.Err()
		})
	}
	err := group.Wait()
	return crc32.Checksum(sums, castagnoli), err
}

// readHeader checks all that can be checked without reading the content.
func readHeader(file *os.File) (h header, err error) {
	info, err := file.Stat()
	if err != nil {
		return h, err
	}
	err = binary.Read(file, binary.LittleEndian, &h)
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return h, errors.New("it is too short to be a table")
	case err != nil:
		return h, err
	case string(h.Magic[:]) != magic:
		return header{}, errors.New("it is not a bpida table")
	case h.Version != FormatVersion:
		return header{}, fmt.Errorf("it has format %d, and this release reads %d", h.Version, FormatVersion)
	case uint64(info.Size()) != headerBytes+h.Size:
		return h, fmt.Errorf("it has %d bytes and should have %d", info.Size(), headerBytes+h.Size)
	}
	return h, nil
}

func (h *header) verify(ctx context.Context, threads int, piece source) error {
	sum, err := checksum(ctx, h.Size, threads, piece)
	if err == nil && sum != h.Checksum {
		return errors.New("it is damaged: its checksum does not match")
	}
	return err
}

var errForeign = errors.New("it was built for something else")

func (r recipe) accept(h *header) error {
	if h.Recipe != r.hash || r.size != 0 && h.Size != r.size {
		return errForeign
	}
	return nil
}

// save writes beside the file and then renames, so no reader sees a part of it,
// nor does one that has the old file mapped. The caller holds the lock. It does not
// wait for the disk: after a power cut, the checksum rejects what did not get there.
func (r recipe) save(ctx context.Context, path string, table []byte, threads int) (err error) {
	h := header{Version: FormatVersion, Recipe: r.hash, Size: uint64(len(table))}
	copy(h.Magic[:], magic)
	copy(h.Label[:], r.label)
	h.Checksum, err = checksum(ctx, h.Size, threads, inMemory(table))
	if err != nil {
		return err
	}
	start := make([]byte, headerBytes)
	if _, err := binary.Encode(start, binary.LittleEndian, &h); err != nil {
		return err
	}
	file, err := os.OpenFile(path+unfinished, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	// The system keeps what is written as huge pages only if each write covers whole ones.
	first := min(len(table), pieceBytes-headerBytes)
	start = append(start, table[:first]...)
	err = writePieces(ctx, file, slices.AppendSeq([][]byte{start}, slices.Chunk(table[first:], pieceBytes)))
	err = errors.Join(err, file.Close())
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the next attempt overwrites it otherwise
	}
	return err
}

func writePieces(ctx context.Context, file *os.File, pieces [][]byte) error {
	for _, piece := range pieces {
		if _, err := file.Write(piece); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
