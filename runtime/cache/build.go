package cache

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"github.com/bpida/bpida/runtime/internal/filelock"
)

// Build returns the path of file in the entry that kind and key name. The key
// must hold everything that the content depends on.
//
// When the entry is absent or damaged, build is called to write file, and any
// others that belong beside it, into the empty folder dir, which then becomes
// the entry in one step. Of several callers, in any processes, one builds and
// the rest wait. When build fails, its error is returned as it is and dir
// stays until the next attempt, so the error may point at files in it.
//
// Each call reads the whole entry to compare its checksums.
func Build(
	ctx context.Context, kind string, key []string, file string, build func(dir string) error,
) (path string, err error) {
	for _, name := range []string{kind, file} {
		if !isPlainName(name) {
			return "", fmt.Errorf("cache: %q cannot name a kind or a file", name)
		}
	}
	root, err := Dir()
	if err != nil {
		return "", err
	}
	if err := makePrivate(filepath.Join(root, kind)); err != nil {
		return "", err
	}
	entry := filepath.Join(root, kind, hashKey(key))
	if !intact(ctx, entry, file) {
		if err := buildOnce(ctx, entry, file, build); err != nil {
			return "", err
		}
	}
	return filepath.Join(entry, file), nil
}

// isPlainName reports whether name is one element of a path, and not one that the cache uses itself.
func isPlainName(name string) bool {
	return filepath.IsLocal(name) && filepath.Base(name) == name && name != "." && name != recordName
}

func hashKey(key []string) string {
	hash := sha256.New()
	for _, part := range key {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// buildOnce takes the entry's lock, and builds it unless another caller has done so meanwhile.
func buildOnce(ctx context.Context, entry, file string, build func(dir string) error) error {
	release, err := filelock.Take(ctx, entry+".lock", nil)
	if err != nil {
		return fmt.Errorf("waiting for cache entry %s: %w", entry, err)
	}
	defer release()
	if intact(ctx, entry, file) {
		return nil
	}
	// A check that was cut short says nothing against the entry.
	if err := ctx.Err(); err != nil {
		return err
	}
	return replace(ctx, entry, file, build)
}

// replace builds in a folder beside the entry, and renames that into place.
func replace(ctx context.Context, entry, file string, build func(dir string) error) error {
	scratch := entry + ".build"
	for _, stale := range []string{entry, scratch} {
		if err := os.RemoveAll(stale); err != nil {
			return fmt.Errorf("clearing a cache entry: %w", err)
		}
	}
	if err := os.Mkdir(scratch, 0o700); err != nil {
		return fmt.Errorf("starting a cache entry: %w", err)
	}
	if err := build(scratch); err != nil {
		return err
	}
	// Finished work is worth keeping even if the caller has given up meanwhile.
	if err := writeRecord(context.WithoutCancel(ctx), scratch, file); err != nil {
		return fmt.Errorf("finishing a cache entry: %w", err)
	}
	if err := os.Rename(scratch, entry); err != nil {
		return fmt.Errorf("publishing a cache entry: %w", err)
	}
	return nil
}
