package experiment

import (
	"cmp"
	"fmt"
	"os"

	"github.com/bpida/bpida/internal/blame"
)

// Create opens a file for a report, unless the run has read it. Without a path, what is written is dropped.
func Create(path string, read []string) (*os.File, error) {
	if report, err := os.Stat(path); err == nil && report.Mode().IsRegular() {
		for _, name := range read {
			if input, err := os.Stat(name); err == nil && os.SameFile(report, input) {
				return nil, blame.User(fmt.Errorf("a report cannot go to %s: the command also reads that file", path))
			}
		}
	}
	file, err := os.Create(cmp.Or(path, os.DevNull))
	return file, blame.User(err)
}
