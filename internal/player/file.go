package player

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// destination is the file that a page goes to.
type destination struct {
	// name is as the user gave it. In path any link has been followed, so that the link stays one.
	name, path string
}

func newDestination(name string, run Run) (d destination, err error) {
	d = destination{name: name, path: name}
	for _, used := range slices.Concat(run.Inputs, run.Files) {
		if used != "" && samePlace(name, used) {
			return d, errors.New("the command also reads that file")
		}
	}
	_, err = os.Lstat(name)
	if err == nil {
		d.path, err = checkExisting(name, run)
	} else if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	if err != nil {
		return d, cause(err)
	}
	return d, d.checkFolder()
}

// samePlace reports whether two paths lead to one file, or will when that is made.
func samePlace(a, b string) bool {
	return sameFile(a, b) || filepath.Base(a) == filepath.Base(b) && sameFile(filepath.Dir(a), filepath.Dir(b))
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// checkExisting says why a file must not be replaced, or else gives its path without links.
func checkExisting(name string, run Run) (path string, err error) {
	info, err := os.Stat(name)
	switch {
	case err != nil:
		return "", err
	case info.IsDir():
		return "", errors.New("that is a folder")
	case !info.Mode().IsRegular():
		return "", errors.New("that is not an ordinary file")
	case isOpenAs(info, run.Stdin):
		return "", errors.New("the command also reads that file, as standard input")
	case isOpenAs(info, run.Stdout):
		return "", errors.New("standard output also goes to that file")
	}
	// Renaming would replace even a file that may not be written.
	file, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return "", err
	}
	expendable := info.Size() == 0 || isPage(file)
	if err := file.Close(); err != nil {
		return "", err
	}
	if !expendable {
		// In "solve --html boards.txt" the page's name was forgotten.
		return "", errors.New("that file exists and is no web page; name another, such as solutions.html")
	}
	return filepath.EvalSymlinks(name)
}

func isOpenAs[Stream any](info fs.FileInfo, stream Stream) bool {
	file, isFile := any(stream).(*os.File)
	if !isFile {
		return false
	}
	open, err := file.Stat()
	return err == nil && os.SameFile(info, open)
}

// isPage reports whether a file is named as a web page is, or starts as one does.
func isPage(file *os.File) bool {
	const opening = "<!doctype html"
	if extension := strings.ToLower(filepath.Ext(file.Name())); extension == ".html" || extension == ".htm" {
		return true
	}
	start := make([]byte, len(opening))
	_, err := io.ReadFull(file, start)
	return err == nil && strings.EqualFold(string(start), opening)
}

// checkFolder makes a draft and removes it, so that a run which is killed leaves nothing behind.
func (d destination) checkFolder() error {
	draft, err := d.createDraft()
	if err != nil {
		return err
	}
	return errors.Join(draft.Close(), os.Remove(draft.Name()))
}

func (d destination) createDraft() (*os.File, error) {
	folder := filepath.Dir(d.path)
	// os.CreateTemp would keep the page from other users, whatever the umask.
	draft, err := os.OpenFile(filepath.Join(folder, ".bpida-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write in the folder %s: %w", folder, cause(err))
	}
	return draft, nil
}

// replace changes the file in one step, and only to what is wholly on the disk.
func (d destination) replace(write func(io.Writer) error) error {
	draft, err := d.createDraft()
	if err != nil {
		return err
	}
	if old, err := os.Stat(d.path); err == nil {
		_ = draft.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	err = errors.Join(fill(draft, write), draft.Close())
	if err == nil {
		err = os.Rename(draft.Name(), d.path)
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // The first failure is the one to report.
	}
	return cause(err)
}

func fill(file *os.File, write func(io.Writer) error) error {
	out := bufio.NewWriter(file)
	if err := write(out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return file.Sync()
}

// cause drops the path from an error, as messages have the one that the user gave.
func cause(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}
