package tables

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpida/bpida/runtime/kernel"
)

// unfinished ends the name of a table that is being written, or whose writer died.
const unfinished = ".part"

// File is a table in the cache.
type File struct {
	Path string
	// Label says what the table is of, if its header can be read.
	Label string
	Bytes uint64
	// Err is what is wrong with its header or its length.
	Err error
}

// List reads the header of each table in the cache.
func List() ([]File, error) {
	dir, err := folder()
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var files []File
	for _, entry := range entries {
		name := strings.TrimSuffix(entry.Name(), unfinished)
		info, err := entry.Info()
		if err != nil || !strings.HasSuffix(name, extension) {
			continue
		}
		f := File{Path: filepath.Join(dir, entry.Name()), Bytes: uint64(info.Size())}
		f.Label, f.Err = readLabel(f.Path)
		files = append(files, f)
	}
	return files, nil
}

func readLabel(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read
	h, err := readHeader(file)
	if strings.HasSuffix(path, unfinished) {
		err = errors.New("it is unfinished")
	}
	return h.label(), err
}

// Check reads the whole file, and says why a search would not trust it.
func (f File) Check(ctx context.Context) error {
	if f.Err != nil {
		return f.Err
	}
	file, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	return checkFile(ctx, file, func(h *header) error {
		if (recipe{hash: h.Recipe}).path(filepath.Dir(f.Path)) != f.Path {
			return errForeign
		}
		return nil
	})
}

// Serves reports whether the file has the name of one of a kernel's tables.
func (f File) Serves(k *kernel.Kernel) bool {
	recipes := []recipe{automatonRecipe(k, KeepFirst), automatonRecipe(k, KeepOptimal)}
	for _, pattern := range k.Heuristic.Patterns {
		// Packages that were generated before entries could be wide use the rounded table.
		rounded := k.Puzzle.Pattern(pattern.Pieces, pattern.Additive)
		recipes = append(recipes, patternRecipe(&k.Puzzle, &pattern), patternRecipe(&k.Puzzle, &rounded))
	}
	path := strings.TrimSuffix(f.Path, unfinished)
	return slices.ContainsFunc(recipes, func(r recipe) bool { return r.path(filepath.Dir(path)) == path })
}
