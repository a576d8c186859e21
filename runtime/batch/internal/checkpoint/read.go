package checkpoint

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

const magic = "bpida checkpoint "

var errDamaged = errors.New("it is damaged")

// read gives nil for a file that is absent or empty. A file is checked before any of it is kept,
// so that a damaged one takes no memory, whatever its size.
func read(ctx context.Context, path string) (*contents, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a plain file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	// Checking gigabytes takes long, and closing the file ends that.
	stop := context.AfterFunc(ctx, func() { _ = file.Close() })
	defer stop()
	c, err := readAnyVersion(file)
	return c, cmp.Or(ctx.Err(), err)
}

func readAnyVersion(file *os.File) (*contents, error) {
	start, err := readStart(file)
	if err != nil || start == "" {
		return nil, err
	}
	rest, isOne := strings.CutPrefix(start, magic)
	version, _, whole := strings.Cut(rest, "\n")
	switch {
	case !isOne:
		return nil, errors.New("it is not a checkpoint")
	case !whole:
		return nil, errDamaged
	case version == "1":
		return readVersion1(file)
	case version == logVersion:
		return readLog(file, start)
	}
	return nil, fmt.Errorf("it has version %.10q, and this release reads up to version %s", version, logVersion)
}

// readStart gives as much of a file as the seal of a log takes.
func readStart(file *os.File) (string, error) {
	start, err := io.ReadAll(io.NewSectionReader(file, 0, sealBytes))
	return string(start), err
}

// checked gives a reader of some of a file, if that has a SHA-256.
func checked(file *os.File, offset, length int64, want []byte) (*records, error) {
	sum := sha256.New()
	if _, err := io.Copy(sum, io.NewSectionReader(file, offset, length)); err != nil {
		return nil, err
	}
	if !bytes.Equal(sum.Sum(nil), want) {
		return nil, errDamaged
	}
	return &records{in: bufio.NewReader(io.NewSectionReader(file, offset, length)), left: length}, nil
}

// records reads lines and runs of bytes. After its first fault it gives nil.
type records struct {
	in   *bufio.Reader
	left int64
	err  error
}

func (r *records) line() []byte {
	if r.err != nil {
		return nil
	}
	line, err := r.in.ReadBytes('\n')
	r.left -= int64(len(line))
	r.require(err == nil)
	return line
}

func (r *records) take(count int) []byte {
	r.require(count >= 0 && int64(count) <= r.left)
	if r.err != nil {
		return nil
	}
	data := make([]byte, count)
	_, r.err = io.ReadFull(r.in, data)
	r.left -= int64(count)
	return data
}

func (r *records) require(holds bool) {
	if !holds && r.err == nil {
		r.err = errDamaged
	}
}

// readVersion1 reads what the first release wrote whole at every save: its first line, a line of JSON,
// the finished boards, each snapshot, and the SHA-256 of all that.
func readVersion1(file *os.File) (*contents, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	end := info.Size() - sha256.Size
	sum := make([]byte, sha256.Size)
	if _, err := file.ReadAt(sum, end); err != nil {
		return nil, errDamaged
	}
	in, err := checked(file, 0, end, sum)
	if err != nil {
		return nil, err
	}
	var listed struct {
		header
		Finished   int `json:"finished_bytes"`
		Unfinished []struct {
			Unfinished
			Bytes int `json:"bytes"`
		} `json:"unfinished"`
	}
	in.line()
	in.require(json.Unmarshal(in.line(), &listed) == nil)
	c := &contents{header: listed.header, finished: in.take(listed.Finished), snapshots: map[Key]Snapshot{}}
	for _, u := range listed.Unfinished {
		c.snapshots[u.Key] = Snapshot{u.Unfinished, in.take(u.Bytes)}
	}
	in.require(in.left == 0)
	return c, in.err
}
