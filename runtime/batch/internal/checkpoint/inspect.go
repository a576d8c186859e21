package checkpoint

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"
)

// Saved is what a file holds, in the order of the boards.
type Saved struct {
	// Boards counts them all, and is 0 if the file does not say.
	Boards    int
	Finished  []Finished
	Snapshots []Snapshot
}

// Inspect reads a file, which a run may be writing. It gives nil for one that is absent or empty.
func Inspect(ctx context.Context, path string) (*Saved, error) {
	c, err := read(ctx, path)
	if errors.Is(err, errDamaged) {
		// The seal may have been read just as it changed.
		time.Sleep(50 * time.Millisecond)
		c, err = read(ctx, path)
	}
	if c == nil || err != nil {
		return nil, err
	}
	lines, err := unpack(c.finished)
	if err != nil {
		return nil, err
	}
	saved := &Saved{Boards: c.Boards, Finished: make([]Finished, len(lines))}
	for i, index := range slices.Sorted(maps.Keys(lines)) {
		if err := json.Unmarshal(lines[index], &saved.Finished[i]); err != nil {
			return nil, err
		}
		saved.Finished[i].All = nil
	}
	for _, key := range slices.SortedFunc(maps.Keys(c.snapshots), Key.compare) {
		saved.Snapshots = append(saved.Snapshots, c.snapshots[key])
	}
	return saved, nil
}
