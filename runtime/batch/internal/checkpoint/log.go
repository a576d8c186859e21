package checkpoint

import (
	"bufio"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// A file is a seal, and then a log of records. The seal has the log's length and SHA-256. A save adds records, waits
// for the disk, and only then changes the seal, so whatever a crash leaves past the sealed length is ignored.
const (
	logVersion = "2"
	sealLayout = magic + logVersion + "\n%20d %x\n"
	sealBytes  = int64(len(magic+logVersion) + 1 + 20 + 1 + 2*sha256.Size + 1)
)

// record is a line of JSON, and so many bytes. With neither a header nor a search, those are finished boards.
type record struct {
	Header *header `json:"header,omitzero"`
	// Search has a snapshot, which replaces any earlier one of its key. An empty one only removes that.
	Search *Unfinished `json:"search,omitzero"`
	Bytes  int         `json:"bytes"`
	data   []byte
}

func readLog(file *os.File, seal string) (*contents, error) {
	var length int64
	var sum []byte
	if _, err := fmt.Sscanf(seal, sealLayout, &length, &sum); err != nil || sealOf(length, sum) != seal {
		return nil, errDamaged
	}
	in, err := checked(file, sealBytes, length, sum)
	if err != nil {
		return nil, err
	}
	c := &contents{snapshots: map[Key]Snapshot{}}
	for in.err == nil && in.left > 0 {
		var r record
		in.require(json.Unmarshal(in.line(), &r) == nil)
		r.data = in.take(r.Bytes)
		c.apply(r)
	}
	return c, in.err
}

func sealOf(length int64, sum []byte) string { return fmt.Sprintf(sealLayout, length, sum) }

func (c *contents) apply(r record) {
	switch {
	case r.Header != nil:
		c.header = *r.Header
	case r.Search == nil:
		c.finished = append(c.finished, r.data...)
	case len(r.data) == 0:
		delete(c.snapshots, r.Search.Key)
	default:
		c.snapshots[r.Search.Key] = Snapshot{*r.Search, r.data}
	}
}

// records gives a log that holds the contents and nothing else.
func (c *contents) records() []record {
	records := []record{{Header: &c.header}, {data: c.finished}}
	for _, key := range slices.SortedFunc(maps.Keys(c.snapshots), Key.compare) {
		snapshot := c.snapshots[key]
		records = append(records, record{Search: &snapshot.Unfinished, data: snapshot.Data})
	}
	return records
}

// log is how far a file has been written.
type log struct {
	length int64
	sum    hash.Cloner
}

func (l log) seal() string { return sealOf(l.length, l.sum.Sum(nil)) }

// extend adds records to a file and seals them. After an error, l still describes the file.
func (l log) extend(file *os.File, records []record) (longer log, err error) {
	longer.length = l.length
	longer.sum, err = l.sum.Clone()
	if err != nil {
		return l, err
	}
	// A buffered writer keeps its first error for Flush.
	out := bufio.NewWriter(io.MultiWriter(io.NewOffsetWriter(file, sealBytes+l.length), longer.sum))
	for _, r := range records {
		r.Bytes = len(r.data)
		line, _ := json.Marshal(r) // Numbers and strings always can be.
		for _, part := range [][]byte{line, []byte("\n"), r.data} {
			_, _ = out.Write(part)
			longer.length += int64(len(part))
		}
	}
	if err := errors.Join(out.Flush(), file.Sync()); err != nil {
		return l, err
	}
	if _, err := file.WriteAt([]byte(longer.seal()), 0); err != nil {
		return l, err
	}
	return longer, file.Sync()
}

var errReplaced = errors.New("the file is not as it was left")

// add extends the file at a path. It gives errReplaced if that has been removed or changed since.
func (l log) add(path string, records []record) (log, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return l, errReplaced
	}
	defer file.Close() //nolint:errcheck // extend waits for the disk
	start, _ := readStart(file)
	if info, err := file.Stat(); err != nil || info.Size() < sealBytes+l.length || start != l.seal() {
		return l, errReplaced
	}
	return l.extend(file, records)
}

// rewrite replaces a file in one step, and only with what is wholly on the disk.
func rewrite(path string, c *contents) (log, error) {
	file, err := os.Create(beside(path, "new"))
	if err != nil {
		return log{}, err
	}
	empty := log{sum: sha256.New().(hash.Cloner)}
	written, err := empty.extend(file, c.records())
	err = errors.Join(err, file.Close())
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // The next save would overwrite it too.
	}
	return written, err
}

// beside names a hidden file that belongs to a checkpoint.
func beside(path, kind string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".bpida-"+kind)
}
