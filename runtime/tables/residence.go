package tables

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/bpida/bpida/domains/model"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

// promoteLater moves a large mapped table onto huge pages, once the process has lived several times as long as
// that takes. A short job thus never pays for the copy. The result, unless it is nil, stops it.
func promoteLater(table []byte) (settle func()) {
	const large, leastWait, waitPerByte = 64 << 20, 2 * time.Second, 2 * time.Nanosecond
	if len(table) < large {
		return nil
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	timer := time.AfterFunc(leastWait+time.Duration(len(table))*waitPerByte, func() {
		defer close(done)
		pages.Promote(ctx, table)
	})
	return func() {
		cancel()
		if !timer.Stop() {
			<-done
		}
	}
}

// Release gives back the memory of a heuristic's pattern databases, and says how many bytes they no longer hold.
// Kernels that have them stay sound, and read them from the cache if they are used again.
// It frees only tables that are in the cache, and only on Linux.
func Release(ctx context.Context, p *model.Puzzle, h *model.Heuristic) (freed uint64) {
	dir, err := folder()
	if err != nil {
		return 0
	}
	for i := range h.Patterns {
		r := patternRecipe(p, &h.Patterns[i])
		if r.cached && r.release(ctx, dir) {
			freed += r.size
		}
	}
	return freed
}

// release reports whether the process is left without the table in its memory.
func (r recipe) release(ctx context.Context, dir string) bool {
	s, err := take(ctx, slotKey{r.hash, dir})
	if err != nil {
		return false
	}
	defer s.giveBack()
	if s.table == nil {
		return true
	}
	if s.settle != nil {
		s.settle()
		s.settle = nil
	}
	return s.released || s.ownPages && s.overlay(ctx, r, r.path(dir)) == nil
}

// overlay puts a table's file in the place of its memory. The file may have changed since, so it is checked.
func (h *held) overlay(ctx context.Context, r recipe, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	leased := pages.Lease(file)
	err = checkFile(ctx, file, r.accept)
	if err == nil {
		err = pages.Overlay(h.table, file, headerBytes)
	}
	if err != nil {
		return errors.Join(err, file.Close())
	}
	if h.unguard != nil {
		h.unguard()
	}
	if !leased {
		// Nothing guards this mapping, so the next kernel gets a copy of its own.
		*h = held{}
		return file.Close()
	}
	h.unguard = pages.Guard(file, h.table)
	h.released = true
	return nil
}

// reclaim brings a released table back into memory.
func (h *held) reclaim(ctx context.Context, threads int) error {
	// Reading it in order is far quicker than the faults of a search would be.
	if _, err := checksum(ctx, uint64(len(h.table)), threads, inMemory(h.table)); err != nil {
		return err
	}
	h.released = false
	h.settle = promoteLater(h.table)
	return nil
}
