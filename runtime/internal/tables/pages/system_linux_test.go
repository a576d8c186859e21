package pages

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/edsrzf/mmap-go"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// randomFile has some huge pages and a little more.
func randomFile(t *testing.T) (*os.File, []byte) {
	content := make([]byte, 3*hugePage+12345)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, content, 0o600))
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	check(t, err)
	t.Cleanup(func() { check(t, file.Close()) })
	return file, content
}

// whileReading makes a change while another goroutine compares a region with its content.
func whileReading(t *testing.T, region, content []byte, change func() error) {
	var reader sync.WaitGroup
	reader.Go(func() {
		for range 20 {
			if !bytes.Equal(region, content) {
				t.Error("a reader saw other content")
			}
		}
	})
	err := change()
	reader.Wait()
	check(t, err)
}

func TestACopyTakesTheFilesPlace(t *testing.T) {
	file, content := randomFile(t)
	region, err := mmap.Map(file, mmap.RDONLY, 0)
	check(t, err)
	part := wholeHugePages(region)
	whileReading(t, region, content, func() error { return replaceWithCopy(part) })

	at := int(address(part) - address(region))
	_, err = file.WriteAt([]byte{^content[at]}, int64(at))
	check(t, err)
	if !bytes.Equal(region, content) {
		t.Error("the region still follows the file")
	}
}

func TestAFileTakesTheMemorysPlace(t *testing.T) {
	file, content := randomFile(t)
	var arena Arena
	defer arena.Free()
	region := Make[uint8](&arena, len(content))
	copy(region, content)
	whileReading(t, region, content, func() error { return Overlay(region, file, 0) })

	_, err := file.WriteAt([]byte{^content[0]}, 0)
	check(t, err)
	if region[0] == content[0] {
		t.Error("the region does not follow the file")
	}
}
