package cache

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func useFreshCache(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "cache")
	t.Setenv("BPIDA_CACHE", dir)
	return dir
}

// fetch asks for an entry of two files, and tells whether it had to be built.
func fetch(t *testing.T, key ...string) (path string, built bool) {
	t.Helper()
	path, err := Build(t.Context(), "test", key, "table", func(dir string) error {
		built = true
		return errors.Join(
			os.WriteFile(filepath.Join(dir, "table"), []byte("content"), 0o600),
			os.WriteFile(filepath.Join(dir, "notes"), []byte("beside"), 0o600))
	})
	if err != nil {
		t.Fatal(err)
	}
	if content, err := os.ReadFile(path); string(content) != "content" {
		t.Fatalf("the entry holds %q, %v", content, err)
	}
	return path, built
}

func TestEachKeyIsBuiltOnce(t *testing.T) {
	useFreshCache(t)
	for _, want := range []bool{true, false} {
		for _, key := range [][]string{{"ab", "c"}, {"a", "bc"}, {"abc"}, {"abc", ""}} {
			if _, built := fetch(t, key...); built != want {
				t.Errorf("key %q: built = %v, want %v", key, built, want)
			}
		}
	}
}

func TestDamageIsRepaired(t *testing.T) {
	useFreshCache(t)
	for _, name := range []string{"table", "notes", recordName} {
		for how, damage := range map[string]func(string) error{
			"removed":   os.Remove,
			"truncated": func(path string) error { return os.Truncate(path, 3) },
			"changed":   func(path string) error { return os.WriteFile(path, []byte("contend"), 0o600) },
		} {
			path, _ := fetch(t)
			if err := damage(filepath.Join(filepath.Dir(path), name)); err != nil {
				t.Fatal(err)
			}
			if _, built := fetch(t); !built {
				t.Errorf("%s was %s and not rebuilt", name, how)
			}
		}
	}
}

func TestFailedBuildStaysOnDiskUnpublished(t *testing.T) {
	useFreshCache(t)
	broken := errors.New("broken")
	var kept string
	_, err := Build(t.Context(), "test", nil, "table", func(dir string) error {
		kept = filepath.Join(dir, "table")
		return errors.Join(broken, os.WriteFile(kept, nil, 0o600))
	})
	if _, missing := os.Stat(kept); !errors.Is(err, broken) || missing != nil {
		t.Fatalf("error %v, kept file %v", err, missing)
	}
	if _, built := fetch(t); !built {
		t.Error("the failed build was published")
	}
}

func TestBadRequests(t *testing.T) {
	useFreshCache(t)
	for _, c := range []struct{ kind, file, want string }{
		{"..", "table", "cannot name"},
		{"test", "a/b", "cannot name"},
		{"", "table", "cannot name"},
		{"test", "never-written", "never-written"},
	} {
		_, err := Build(t.Context(), c.kind, nil, c.file, func(string) error { return nil })
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestCancelledCallerLeavesTheEntry(t *testing.T) {
	useFreshCache(t)
	fetch(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(ctx, "test", nil, "table", nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, built := fetch(t); built {
		t.Error("the entry was lost")
	}
}

func TestWaitingEndsWithTheContext(t *testing.T) {
	useFreshCache(t)
	_, err := Build(t.Context(), "test", nil, "table", func(string) error {
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
		defer cancel()
		_, err := Build(ctx, "test", nil, "table", nil)
		return err
	})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestProcessesBuildOnce(t *testing.T) {
	if tally := os.Getenv("CACHE_TEST_TALLY"); tally != "" {
		_, err := Build(t.Context(), "test", nil, "table", func(dir string) error {
			time.Sleep(200 * time.Millisecond)
			_, err := os.MkdirTemp(tally, "")
			return errors.Join(err, os.WriteFile(filepath.Join(dir, "table"), nil, 0o600))
		})
		if err != nil {
			t.Fatal(err)
		}
		return
	}
	useFreshCache(t)
	tally := t.TempDir()
	t.Setenv("CACHE_TEST_TALLY", tally)
	var children []*exec.Cmd
	for range 3 {
		child := exec.Command(os.Args[0], "-test.run=^TestProcessesBuildOnce$")
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		children = append(children, child)
	}
	for _, child := range children {
		if err := child.Wait(); err != nil {
			t.Error(err)
		}
	}
	if builds, err := os.ReadDir(tally); len(builds) != 1 {
		t.Errorf("%d builds, %v", len(builds), err)
	}
}
