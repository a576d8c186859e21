//go:build unix

package player

import (
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/bpida/bpida/internal/blame"
	"github.com/bpida/bpida/internal/testkit"
)

func create(t *testing.T, name, text string) *os.File {
	t.Helper()
	testkit.Check(t, os.WriteFile(name, []byte(text), 0o600))
	file, err := os.Open(name)
	testkit.Check(t, err)
	t.Cleanup(func() { testkit.Check(t, file.Close()) })
	return file
}

func wantEntries(t *testing.T, count int) {
	t.Helper()
	entries, err := os.ReadDir(".")
	if err != nil || len(entries) != count {
		t.Errorf("the folder has %v, %v", entries, err)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	run := Run{
		Inputs: []string{create(t, "boards.html", "1 0 2 3").Name()},
		Files:  []string{"", "checkpoint"},
		Stdin:  create(t, "in.html", "1 0 2 3"),
		Stdout: create(t, "out.html", ""),
	}
	create(t, "other.txt", "1 0 2 3")
	testkit.Check(t, os.Symlink("boards.html", "soft.html"))
	testkit.Check(t, os.Link("boards.html", "hard.html"))
	testkit.Check(t, os.Symlink("nowhere", "dangling.html"))
	testkit.Check(t, syscall.Mkfifo("pipe.html", 0o666))
	for path, want := range map[string]string{
		"":                       "needs a file's name",
		"-":                      "needs a file's name",
		".":                      "is a folder",
		"absent/":                "cannot write in the folder absent",
		"absent/page.html":       "cannot write in the folder absent",
		"other.txt/page.html":    "not a directory",
		strings.Repeat("x", 300): "too long",
		"dangling.html":          "no such file",
		"pipe.html":              "not an ordinary file",
		"./boards.html":          "also reads",
		"soft.html":              "also reads",
		"hard.html":              "also reads",
		"./checkpoint":           "also reads",
		"in.html":                "standard input",
		"out.html":               "standard output",
		"other.txt":              "is no web page",
	} {
		if _, err := Create(path, run); !blame.IsUser(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: %v", path, err)
		}
	}
	wantEntries(t, 8)
}

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	t.Chdir(t.TempDir())
	const old = "<!DOCTYPE html>old"
	create(t, "page", old)
	testkit.Check(t, os.Symlink("page", "link"))
	file, err := newDestination("link", Run{})
	testkit.Check(t, err)

	err = file.replace(func(out io.Writer) error {
		_, err := out.Write(make([]byte, 1<<16))
		return errors.Join(err, syscall.ENOSPC)
	})
	if !errors.Is(err, syscall.ENOSPC) || read(t, "page") != old {
		t.Errorf("after %v, the page is %.20q", err, read(t, "page"))
	}
	wantEntries(t, 2)

	testkit.Check(t, file.replace(func(out io.Writer) error {
		_, err := io.WriteString(out, "new")
		return err
	}))
	info, err := os.Stat("page")
	testkit.Check(t, err)
	if read(t, "page") != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("the page is %q, with the mode %v", read(t, "page"), info.Mode())
	}
	wantEntries(t, 2)
}
