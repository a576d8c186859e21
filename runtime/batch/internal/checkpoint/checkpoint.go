// Package checkpoint keeps a run's finished boards and unfinished searches in a file.
package checkpoint

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/bpida/bpida/runtime/internal/filelock"
	"github.com/bpida/bpida/runtime/search"
)

// Options say which run a checkpoint is to be of, and how to keep it.
type Options struct {
	Settings Settings
	// Boards counts them.
	Boards int
	// Every is the time between a search's snapshots.
	Every time.Duration
	Note  func(string)
}

// Store is an open checkpoint, which it saves as it changes. It is safe for concurrent use.
type Store struct {
	path   string
	unlock func()
	note   func(string)
	every  time.Duration
	// earlier has the boards that were finished when the file was opened.
	earlier map[int]json.RawMessage
	// written belongs to whoever saves. It is zero until this run has written the file.
	written log

	mutex sync.Mutex
	contents
	unsaved changes
	// shelved has the heuristics that this run cannot use. Their snapshots are kept for a run that can.
	shelved map[string]bool

	closing chan struct{}
	saving  sync.WaitGroup
}

// Open resumes a checkpoint, or starts one. A file that it refuses is left as it is.
func Open(ctx context.Context, path string, o Options) (s *Store, err error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	s = &Store{path: path, note: o.Note, every: o.Every, shelved: map[string]bool{}, closing: make(chan struct{})}
	s.unsaved.searches = map[Key]bool{}
	s.unlock, err = lock(ctx, path)
	if err != nil {
		return nil, err
	}
	if err := s.load(ctx, &o); err != nil {
		s.unlock()
		return nil, err
	}
	s.saving.Go(s.keepSaving)
	return s, nil
}

func lock(ctx context.Context, path string) (unlock func(), err error) {
	name := beside(path, "lock")
	release, err := filelock.Try(ctx, name)
	if errors.Is(err, filelock.ErrHeld) {
		return nil, fmt.Errorf("another run is using the checkpoint %s", path)
	}
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	return func() {
		release()
		_ = os.Remove(name) // One that stays behind does no harm.
	}, nil
}

func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write the checkpoint %s: %w", path, cmp.Or(errors.Unwrap(err), err))
}

func (s *Store) load(ctx context.Context, o *Options) error {
	const patience = 5 * time.Second
	slow := time.AfterFunc(patience, func() { s.note("still reading the checkpoint " + s.path) })
	saved, err := read(ctx, s.path)
	slow.Stop()
	if saved == nil && err == nil {
		return s.start(o)
	}
	if err == nil {
		err = o.Settings.differ(saved.Settings)
	}
	if err == nil {
		s.contents = *saved
		s.Boards = o.Boards
		s.earlier, err = unpack(saved.finished)
	}
	if err != nil {
		return fmt.Errorf("cannot resume from %s: %w; it is left as it is", s.path, err)
	}
	underWay := map[int]bool{}
	for key := range s.snapshots {
		underWay[key.Index] = true
	}
	s.note(fmt.Sprintf("resuming from %s: %d finished, %d under way", s.path, len(s.earlier), len(underWay)))
	return nil
}

func (s *Store) start(o *Options) (err error) {
	s.header = header{Settings: o.Settings, Run: rand.Text()[:12], Boards: o.Boards}
	s.snapshots = map[Key]Snapshot{}
	s.written, err = rewrite(s.path, &s.contents)
	if err != nil {
		return cannotWrite(s.path, err)
	}
	return nil
}

// Name names the run, and stays the same when it is resumed.
func (s *Store) Name() string { return s.Run }

// Finished gives a board's answer, if an earlier run found it.
func (s *Store) Finished(index int) (f Finished, found bool) {
	line := s.earlier[index]
	found = line != nil && json.Unmarshal(line, &f) == nil
	return f, found
}

// Finish records a board's answer, unless an earlier run did.
func (s *Store) Finish(f Finished) {
	if s.earlier[f.Index] != nil {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.unsaved.finished = append(s.unsaved.finished, f)
	s.drop(func(key Key) bool { return key.Index == f.Index })
}

// drop is for a caller that has the mutex.
func (s *Store) drop(outdated func(Key) bool) {
	for key := range s.snapshots {
		if outdated(key) {
			delete(s.snapshots, key)
			s.unsaved.searches[key] = true
		}
	}
}

// Heuristics names those of the searches that are under way.
func (s *Store) Heuristics() (names []string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for key := range s.snapshots {
		names = append(names, key.Heuristic)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Shelve keeps the snapshots of a heuristic until their boards are finished, though this run searches with others.
func (s *Store) Shelve(heuristic string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.shelved[heuristic] = true
}

// Proven is the greatest lower bound in the shelved snapshots of a board's search for a goal.
func (s *Store) Proven(index, goal int) (lowerBound int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for heuristic := range s.shelved {
		snapshot := s.snapshots[Key{index, goal, heuristic}]
		lowerBound = max(lowerBound, snapshot.Head().Lower)
	}
	return lowerBound
}

// For is the checkpoint of one search, and what is to hear of its progress.
// Its snapshots replace those that were made with other heuristics.
func (s *Store) For(u Unfinished) (*search.Checkpoint, func(search.Progress)) {
	watch := func(progress search.Progress) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		u.Generated = progress.Generated
		u.Remaining = progress.Remaining
	}
	save := func(data []byte) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.drop(func(key Key) bool { return key.Index == u.Index && key.Goal == u.Goal && !s.shelved[key.Heuristic] })
		s.snapshots[u.Key] = Snapshot{u, data}
		s.unsaved.searches[u.Key] = true
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return &search.Checkpoint{From: s.snapshots[u.Key].Data, Every: s.every, Save: save}, watch
}

// Close saves for the last time.
func (s *Store) Close() error {
	close(s.closing)
	s.saving.Wait()
	defer s.unlock()
	_, err := s.save(0)
	return err
}
