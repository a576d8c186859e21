//go:build unix

package cache

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestDefaultFolderIsPrivate(t *testing.T) {
	home := t.TempDir()
	t.Setenv("BPIDA_CACHE", "")
	t.Setenv("XDG_CACHE_HOME", "")
	t.Setenv("HOME", home)
	dir, err := Dir()
	if err != nil || !strings.HasPrefix(dir, home) || filepath.Base(dir) != "bpida" {
		t.Fatalf("got %q, %v", dir, err)
	}
	if info, err := os.Stat(dir); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestOpenFolderGetsPrivateEntries(t *testing.T) {
	dir := useFreshCache(t)
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	fetch(t)
	if info, err := os.Stat(filepath.Join(dir, "test")); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("got %v, %v", info, err)
	}
	if err := os.Chmod(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if _, err := Dir(); err == nil || !strings.Contains(err.Error(), "chmod go-w") {
		t.Errorf("a folder open to all gave %v", err)
	}
}

type folderInfo struct {
	fs.FileInfo
	mode fs.FileMode
	stat syscall.Stat_t
}

func (f folderInfo) Mode() fs.FileMode { return f.mode }
func (f folderInfo) Sys() any          { return &f.stat }

func TestFoldersOfOthersAreRefused(t *testing.T) {
	uid, gid := uint32(os.Geteuid()), uint32(os.Getegid())
	for want, info := range map[string]folderInfo{
		"belongs to another user": {mode: 0o700, stat: syscall.Stat_t{Uid: uid + 1, Gid: gid}},
		"written by other users":  {mode: 0o770, stat: syscall.Stat_t{Uid: uid, Gid: gid + 1}},
	} {
		if err := checkOwner("folder", info); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
