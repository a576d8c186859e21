package checkpoint

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/bpida/bpida/internal/testkit"
)

// open gives a store that saves only when the test does.
func open(t *testing.T, path string) *Store {
	t.Helper()
	s, err := Open(t.Context(), path, Options{Boards: 100, Every: time.Hour, Note: func(string) {}})
	testkit.Check(t, err)
	return s
}

func (s *Store) put(key Key, data []byte) {
	c, _ := s.For(Unfinished{Key: key})
	c.Save(data)
}

func (s *Store) flush(t *testing.T) os.FileInfo {
	t.Helper()
	_, err := s.save(allowedWaste)
	testkit.Check(t, err)
	info, err := os.Stat(s.path)
	testkit.Check(t, err)
	return info
}

func TestASaveWritesOnlyWhatHasChanged(t *testing.T) {
	const stopped, snapshotBytes, saves = 50, 50_000, 120
	s := open(t, filepath.Join(t.TempDir(), "run"))
	defer s.Close() //nolint:errcheck // all is saved
	for index := range stopped {
		s.put(Key{Index: index}, make([]byte, snapshotBytes))
	}
	before := s.flush(t)
	var written int64
	for range saves {
		s.put(Key{Index: stopped}, make([]byte, snapshotBytes))
		now := s.flush(t)
		written += now.Size()
		if now.Size() > before.Size() {
			written -= before.Size()
		}
		if now.Size() > 3*stopped*snapshotBytes {
			t.Fatalf("the file has grown to %d bytes", now.Size())
		}
		before = now
	}
	if written > 2*saves*snapshotBytes {
		t.Errorf("%d saves of %d bytes wrote %d", saves, snapshotBytes, written)
	}
}

// Between saves the run is resumed, or the file is removed, cut short, or given the tail that a crash leaves.
func TestAFileAlwaysHoldsTheLastSave(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	path := filepath.Join(t.TempDir(), "run")
	s := open(t, path)
	want := map[Key][]byte{}
	finished := 0
	for step := range 120 {
		key := Key{Index: finished + 1 + random.IntN(3), Goal: random.IntN(2), Heuristic: "ab"[random.IntN(2):]}
		data := bytes.Repeat([]byte{byte(step)}, 1+random.IntN(100_000))
		s.put(key, data)
		maps.DeleteFunc(want, func(old Key, _ []byte) bool { return old.Index == key.Index && old.Goal == key.Goal })
		want[key] = data
		switch random.IntN(12) {
		case 0:
			testkit.Check(t, s.Close())
			s = open(t, path)
		case 1:
			testkit.Check(t, os.Remove(path))
		case 2:
			testkit.Check(t, os.Truncate(path, sealBytes+1))
		case 3, 4:
			finished++
			s.Finish(Finished{Index: finished})
			maps.DeleteFunc(want, func(old Key, _ []byte) bool { return old.Index == finished })
		}
		testkit.Check(t, os.Truncate(path, s.flush(t).Size()+int64(random.IntN(9))))

		saved, err := Inspect(t.Context(), path)
		testkit.Check(t, err)
		got := map[Key][]byte{}
		for _, snapshot := range saved.Snapshots {
			got[snapshot.Key] = snapshot.Data
		}
		if len(saved.Finished) != finished || saved.Boards != 100 || !maps.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("step %d: %d finished and %d under way", step, len(saved.Finished), len(got))
		}
	}
	testkit.Check(t, s.Close())
}

func TestAnyChangedOrMissingByteIsNoticed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run")
	s := open(t, path)
	s.put(Key{Index: 2}, []byte("a snapshot"))
	s.Finish(Finished{Index: 1})
	testkit.Check(t, s.Close())
	good, err := os.ReadFile(path)
	testkit.Check(t, err)
	for at := range good {
		flipped := bytes.Clone(good)
		flipped[at] ^= 1 << (at % 8)
		for _, bad := range [][]byte{flipped, good[:max(at, 1)]} {
			testkit.Check(t, os.WriteFile(path, bad, 0o600))
			if _, err := read(t.Context(), path); err == nil {
				t.Fatalf("damage at byte %d was accepted", at)
			}
		}
	}
}

func TestALargeDamagedFileTakesNoMemory(t *testing.T) {
	const size = 64 << 20
	for _, start := range []string{magic + "1\n", sealOf(size-sealBytes, make([]byte, 32)), magic} {
		path := filepath.Join(t.TempDir(), "run")
		testkit.Check(t, errors.Join(os.WriteFile(path, []byte(start), 0o600), os.Truncate(path, size)))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(t.Context(), path)
		runtime.ReadMemStats(&after)
		if took := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, errDamaged) || took > 1<<20 {
			t.Errorf("%q: %v, with %d bytes", start, err, took)
		}
	}
}

func TestReadingEndsWithItsContext(t *testing.T) {
	const size = 64 << 30
	path := filepath.Join(t.TempDir(), "run")
	testkit.Check(t, os.WriteFile(path, []byte(magic+"1\n"), 0o600))
	if err := os.Truncate(path, size); err != nil || runtime.GOOS != "linux" {
		t.Skip("this needs a sparse file:", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := read(ctx, path); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
}
