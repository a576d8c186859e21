package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// A file is this and its version on a line, its header as a line of JSON, the
// finished boards as gzipped lines of JSON, each snapshot, and the SHA-256 of all that.
const (
	magic   = "bpida checkpoint "
	version = "1"
)

type header struct {
	Settings Settings `json:"settings"`
	Run      string   `json:"run"`
	// Finished is the bytes of the finished boards.
	Finished   int          `json:"finished_bytes"`
	Unfinished []unfinished `json:"unfinished"`
}

type unfinished struct {
	Index     int    `json:"index"`
	Goal      int    `json:"goal,omitzero"`
	Heuristic string `json:"heuristic"`
	Bytes     int    `json:"bytes"`
}

// contents is what a file holds.
type contents struct {
	settings Settings
	run      string
	// finished is gzip members, so that a save compresses only what is new.
	finished  []byte
	snapshots map[searchKey]Snapshot
}

// read gives nil for a file that is absent or empty.
func read(path string) (*contents, error) {
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("it is not a plain file")
	}
	data, err := io.ReadAll(io.LimitReader(file, int64(len(magic))))
	if err != nil || len(data) == 0 {
		return nil, err
	}
	if string(data) != magic {
		return nil, errors.New("it is not a checkpoint")
	}
	rest, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	return parse(append(data, rest...))
}

var errDamaged = errors.New("it is damaged")

func parse(data []byte) (*contents, error) {
	first, _, whole := bytes.Cut(data, []byte("\n"))
	if stated := bytes.TrimPrefix(first, []byte(magic)); whole && string(stated) != version {
		return nil, fmt.Errorf("it has version %.10q, and this release reads version %s", stated, version)
	}
	end := max(0, len(data)-sha256.Size)
	if sum := sha256.Sum256(data[:end]); !bytes.Equal(sum[:], data[end:]) {
		return nil, errDamaged
	}
	parts := bytes.SplitN(data[:end], []byte("\n"), 3)
	var h header
	if len(parts) < 3 || json.Unmarshal(parts[1], &h) != nil {
		return nil, errDamaged
	}
	rest := parts[2]
	fits := true
	take := func(count int) (taken []byte) {
		fits = fits && count >= 0 && count <= len(rest)
		if fits {
			taken, rest = rest[:count:count], rest[count:]
		}
		return taken
	}
	c := &contents{settings: h.Settings, run: h.Run, finished: take(h.Finished), snapshots: map[searchKey]Snapshot{}}
	for _, u := range h.Unfinished {
		c.snapshots[searchKey{u.Index, u.Goal}] = Snapshot{u.Heuristic, take(u.Bytes)}
	}
	if !fits || len(rest) > 0 {
		return nil, errDamaged
	}
	return c, nil
}

// beside names a hidden file that belongs to a checkpoint.
func beside(path, kind string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".bpida-"+kind)
}

// encode gives the file's content in parts, so that none is copied.
func (c *contents) encode() ([][]byte, error) {
	h := header{Settings: c.settings, Run: c.run, Finished: len(c.finished)}
	var snapshots [][]byte
	for _, key := range slices.SortedFunc(maps.Keys(c.snapshots), searchKey.compare) {
		snapshot := c.snapshots[key]
		h.Unfinished = append(h.Unfinished, unfinished{key.index, key.goal, snapshot.Heuristic, len(snapshot.Data)})
		snapshots = append(snapshots, snapshot.Data)
	}
	line, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	start := fmt.Appendf(nil, "%s%s\n%s\n", magic, version, line)
	parts := append([][]byte{start, c.finished}, snapshots...)
	sum := sha256.New()
	for _, part := range parts {
		sum.Write(part)
	}
	return append(parts, sum.Sum(nil)), nil
}

// write replaces the file in one step, and only with what is wholly on the disk.
func (c *contents) write(path string) error {
	parts, err := c.encode()
	if err != nil {
		return err
	}
	file, err := os.Create(beside(path, "new"))
	if err != nil {
		return err
	}
	for _, part := range parts {
		if err == nil {
			_, err = file.Write(part)
		}
	}
	err = errors.Join(err, file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // The next save would overwrite it too.
	}
	return err
}
