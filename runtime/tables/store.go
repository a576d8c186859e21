package tables

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/bpida/bpida/runtime/cache"
	"github.com/bpida/bpida/runtime/internal/filelock"
	"github.com/bpida/bpida/runtime/internal/tables/pages"
)

const extension = ".table"

// slot holds one table of this process. Its turn is taken to read or fill it.
type slot struct {
	turn chan struct{}
	held
}

// held is a table in memory.
type held struct {
	table []byte
	// ownPages is set unless the table is on Go's heap.
	ownPages bool
	// settle, if set, stops the table's move to huge pages, and waits for that.
	settle func()
	// unguard is set if the table is a mapping of its file. It ends the watch on that.
	unguard func()
	// released is set while the file stands in for its memory.
	released bool
}

// slotKey includes the folder, so that a table lands in whichever cache is current.
type slotKey struct {
	hash [sha256.Size]byte
	dir  string
}

var (
	slotsMutex sync.Mutex
	slots      = map[slotKey]*slot{}
)

// take waits for the turn of a table's slot, which the caller must give back.
func take(ctx context.Context, key slotKey) (*slot, error) {
	slotsMutex.Lock()
	if slots[key] == nil {
		slots[key] = &slot{turn: make(chan struct{}, 1)}
	}
	s := slots[key]
	slotsMutex.Unlock()
	select {
	case s.turn <- struct{}{}:
		return s, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *slot) giveBack() { <-s.turn }

func get(ctx context.Context, r recipe, o Options) (table []byte, err error) {
	key := slotKey{hash: r.hash}
	var noCache error
	if r.cached {
		key.dir, noCache = folder()
	}
	s, err := take(ctx, key)
	if err != nil {
		return nil, err
	}
	defer s.giveBack()
	switch {
	case s.released:
		err = s.reclaim(ctx, o.Threads)
	case s.table != nil:
	case !r.cached:
		s.held, err = r.make(ctx, o)
	case noCache != nil:
		s.held, err = r.makeUnsaved(ctx, o, noCache)
	default:
		s.held, err = r.throughCache(ctx, r.path(key.dir), o)
	}
	return s.table, err
}

func folder() (string, error) {
	root, err := cache.Dir()
	return filepath.Join(root, "tables"), err
}

func (r recipe) path(dir string) string {
	return filepath.Join(dir, hex.EncodeToString(r.hash[:12])+extension)
}

func (r recipe) exists() bool {
	dir, err := folder()
	if err == nil {
		_, err = os.Stat(r.path(dir))
	}
	return err == nil
}

func (r recipe) make(ctx context.Context, o Options) (held, error) {
	if r.cached && r.size > 0 {
		o.Note(fmt.Sprintf("building the table of %s (%s)", r.label, Bytes(r.size)))
	}
	var arena pages.Arena
	table, err := r.build(ctx, &arena, o)
	if err != nil {
		arena.Free()
		return held{}, err
	}
	return held{table: table, ownPages: arena.Holds(table)}, nil
}

func (r recipe) makeUnsaved(ctx context.Context, o Options, reason error) (held, error) {
	r.noteUnsaved(o, reason)
	return r.make(ctx, o)
}

func (r recipe) noteUnsaved(o Options, reason error) {
	const unsaved = "the table of %s cannot be saved, so it stays in memory for this run: %v; %s"
	o.Note(fmt.Sprintf(unsaved, r.label, reason, "BPIDA_CACHE names another folder"))
}

func (r recipe) throughCache(ctx context.Context, path string, o Options) (held, error) {
	got, err := r.load(ctx, path, o.Threads)
	if err == nil {
		return got, nil
	}
	release, err := lock(ctx, path, func() { o.Note("waiting for another process to build the table of " + r.label) })
	if err == nil {
		defer release()
	}
	if ctx.Err() != nil {
		return held{}, ctx.Err()
	}
	if err != nil {
		return r.makeUnsaved(ctx, o, err)
	}
	// Whoever held the lock may have written it.
	got, err = r.load(ctx, path, o.Threads)
	if err == nil {
		return got, nil
	}
	if ctx.Err() != nil {
		return held{}, ctx.Err()
	}
	if !errors.Is(err, fs.ErrNotExist) {
		o.Note(fmt.Sprintf("%s is not used: %v", path, err))
	}
	got, err = r.make(ctx, o)
	if err != nil {
		return held{}, err
	}
	if err := r.save(ctx, path, got.table, o.Threads); err != nil && ctx.Err() == nil {
		r.noteUnsaved(o, err)
	}
	return got, nil
}

func lock(ctx context.Context, path string, waiting func()) (release func(), err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	return filelock.Take(ctx, path+".lock", waiting)
}
