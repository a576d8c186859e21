// Package checkpoint keeps a run's finished boards and unfinished searches in a file.
package checkpoint

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/runtime/search"
)

// Settings are what a run must share with the one that it resumes.
type Settings struct {
	// Boards is a hash of every board with its puzzle and goal.
	Boards    string `json:"boards"`
	Heuristic string `json:"heuristic"`
	Prune     string `json:"prune"`
	All       bool   `json:"all"`
	// Listing is the flag that limits the list of solutions, if there is one.
	Listing string `json:"listing,omitzero"`
}

func (s Settings) differ(saved Settings) error {
	switch {
	case s.Boards != saved.Boards:
		return errors.New("it is of other boards, or of another puzzle or goal")
	case fit.Standard(s.Heuristic) != fit.Standard(saved.Heuristic):
		return fmt.Errorf("it was made with --heuristic %.64s", saved.Heuristic)
	case s.Prune != saved.Prune:
		return fmt.Errorf("it was made with --prune %.64s", saved.Prune)
	case s.All != saved.All:
		return fmt.Errorf("it was made with --all=%t", saved.All)
	case s.Listing != saved.Listing:
		return fmt.Errorf("it was made with %.64s", cmp.Or(saved.Listing, "no limit on the solutions listed"))
	}
	return nil
}

// Finished is the answer to a board that was searched to the end. Moves have the operators' names.
type Finished struct {
	Index      int                `json:"index"`
	Solved     bool               `json:"solved"`
	Cost       int                `json:"cost"`
	Moves      []string           `json:"moves"`
	Solutions  uint64             `json:"solutions,omitzero"`
	All        [][]string         `json:"all,omitzero"`
	Iterations []search.Iteration `json:"iterations"`
	Heuristic  string             `json:"heuristic"`
	Backend    string             `json:"backend"`
	Hardware   string             `json:"hardware"`
	Simulated  *search.Simulated  `json:"device,omitzero"`
	Elapsed    time.Duration      `json:"nanoseconds"`
}

// searchKey names a board, and one of its goals.
type searchKey struct{ index, goal int }

func (a searchKey) compare(b searchKey) int { return cmp.Or(a.index-b.index, a.goal-b.goal) }

// Snapshot is a search that is under way.
type Snapshot struct {
	Heuristic string
	Data      []byte
}

// Store is an open checkpoint, which it saves as it changes. It is safe for concurrent use.
type Store struct {
	path string
	lock *flock.Flock
	note func(string)
	// every is the time between a search's snapshots.
	every time.Duration
	// earlier has the boards that were finished when the file was opened.
	earlier map[int]json.RawMessage

	mutex sync.Mutex
	contents
	fresh []Finished
	dirty bool

	closing chan struct{}
	saving  sync.WaitGroup
}

// Open resumes a checkpoint, or starts one. A file that it refuses is left as it is.
func Open(path string, settings Settings, every time.Duration, note func(string)) (s *Store, err error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	lock := flock.New(beside(path, "lock"))
	s = &Store{path: path, lock: lock, note: note, every: every, closing: make(chan struct{})}
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("cannot write the checkpoint %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	if !locked {
		return nil, fmt.Errorf("another run is using the checkpoint %s", path)
	}
	if err := s.load(settings); err != nil {
		s.unlock()
		return nil, err
	}
	s.saving.Go(s.keepSaving)
	return s, nil
}

func (s *Store) load(settings Settings) error {
	saved, err := read(s.path)
	if saved == nil && err == nil {
		s.contents = contents{settings: settings, run: rand.Text()[:12], snapshots: map[searchKey]Snapshot{}}
		return s.write(s.path)
	}
	if err == nil {
		err = settings.differ(saved.settings)
	}
	if err == nil {
		s.contents = *saved
		s.earlier, err = unpack(saved.finished)
	}
	if err != nil {
		return fmt.Errorf("cannot resume from %s: %w; it is left as it is", s.path, err)
	}
	s.note(fmt.Sprintf("resuming from %s: %d finished, %d under way", s.path, len(s.earlier), len(s.snapshots)))
	return nil
}

// Run names the run, and stays the same when it is resumed.
func (s *Store) Run() string { return s.run }

// Finished gives a board's answer, if an earlier run found it.
func (s *Store) Finished(index int) (f Finished, found bool) {
	line := s.earlier[index]
	found = line != nil && json.Unmarshal(line, &f) == nil
	return f, found
}

// Finish records a board's answer.
func (s *Store) Finish(f Finished) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.fresh = append(s.fresh, f)
	s.dirty = true
	maps.DeleteFunc(s.snapshots, func(key searchKey, _ Snapshot) bool { return key.index == f.Index })
}

// Heuristics names those of the searches that are under way.
func (s *Store) Heuristics() (names []string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, snapshot := range s.snapshots {
		names = append(names, snapshot.Heuristic)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// For is the checkpoint of one board's search for one of its goals.
// A snapshot made with another heuristic is of no use to it.
func (s *Store) For(index, goal int, heuristic string) *search.Checkpoint {
	key := searchKey{index, goal}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	c := &search.Checkpoint{Every: s.every, Save: func(data []byte) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.snapshots[key] = Snapshot{heuristic, data}
		s.dirty = true
	}}
	if s.snapshots[key].Heuristic == heuristic {
		c.From = s.snapshots[key].Data
	}
	return c
}

// Close saves for the last time.
func (s *Store) Close() error {
	close(s.closing)
	s.saving.Wait()
	defer s.unlock()
	_, err := s.save()
	return err
}

func (s *Store) unlock() {
	// A lock that stays behind does no harm: the system releases it at exit.
	_ = s.lock.Unlock()
	_ = os.Remove(s.lock.Path())
}
