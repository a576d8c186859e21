// Package testkit holds what tests in several packages need.
package testkit

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/domains/model"
)

// Root is the module's folder.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	Check(t, err)
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatal("no go.mod above the test's folder")
	return ""
}

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Shared is the path of a reference file, which the repository does not hold.
// The test is skipped where it is absent.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the reference file ../shared/%s is absent", name)
	}
	return path
}

// SharedLines are the words of each line of a reference file, less its comments.
func SharedLines(t testing.TB, name string) (lines [][]string) {
	t.Helper()
	text, err := os.ReadFile(Shared(t, name))
	Check(t, err)
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
			lines = append(lines, words)
		}
	}
	return lines
}

// Missing skips a test for want of a tool, but fails it in CI.
func Missing(t testing.TB, tool string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", tool)
	}
	t.Skipf("%s is not installed", tool)
}

// Tool is the path of a program that the test needs.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Run runs a program in dir, with more environment, and returns its output.
func Run(t testing.TB, dir string, env []string, command ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(command, " "), err, out)
	}
	return string(out)
}

// Eventually waits for something that another goroutine or process brings about.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	deadline := time.Now().Add(2 * time.Minute)
	for !holds() {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
		time.Sleep(5 * time.Millisecond)
	}
}

// WithOwnCache runs a package's tests away from the user's cache, and from any real GPU.
func WithOwnCache(m *testing.M) {
	dir, err := os.MkdirTemp("", "bpida-test-")
	if err == nil {
		err = errors.Join(os.Setenv("BPIDA_CACHE", dir), os.Setenv("CUDA_VISIBLE_DEVICES", "-1"))
	}
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir) //nolint:errcheck // a temporary folder
	m.Run()
}

// Load is a built-in description, with each old text in its TOML replaced once by a new one.
func Load(t testing.TB, name string, oldAndNew ...string) *domains.Description {
	t.Helper()
	d, err := domains.Load(name)
	Check(t, err)
	if len(oldAndNew) > 0 {
		d, err = domains.Parse(name+".toml", []byte(Edit(t, string(d.TOML()), oldAndNew...)))
		Check(t, err)
	}
	return d
}

// Edit replaces each old text, once, by the new one that follows it.
func Edit(t testing.TB, text string, oldAndNew ...string) string {
	t.Helper()
	for pair := range slices.Chunk(oldAndNew, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the text has no %q", pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

// State reads a board from its words.
func State(t testing.TB, words []string) model.State {
	t.Helper()
	state := make(model.State, len(words))
	for i, word := range words {
		piece, err := strconv.ParseUint(word, 10, 8)
		Check(t, err)
		state[i] = uint8(piece)
	}
	return state
}

// Counts writes an answer as a line of a reference file has it.
func Counts(length int, solutions uint64, iterations []model.Iteration) []string {
	words := []string{fmt.Sprint(length), fmt.Sprint(solutions)}
	for _, i := range iterations {
		words = append(words, fmt.Sprintf("%d:%d", i.Bound, i.Generated))
	}
	return words
}

// Long reports whether tests should do what is too slow for CI, as under `make test-long`.
func Long() bool { return os.Getenv("BPIDA_TEST_LONG") != "" }

// Seeds is how many seeded cases a test tries: so many, or three times as many if it is [Long].
func Seeds(quick uint64) uint64 {
	if Long() {
		return 3 * quick
	}
	return quick
}
