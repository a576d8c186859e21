//go:build !linux

package pages

import (
	"os"
	"runtime"
)

// Lease reports whether a mapping of the file is safe from a process that cuts the file short. Windows refuses those.
func Lease(*os.File) bool { return runtime.GOOS == "windows" }

// Guard closes the file, as there is nothing to watch for.
func Guard(file *os.File, _ []byte) (stop func()) {
	_ = file.Close() // It was only read.
	return func() {}
}
