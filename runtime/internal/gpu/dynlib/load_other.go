//go:build !(linux || windows) || !(amd64 || arm64) || android || nogpu

package dynlib

import "errors"

// Supported tells whether this build can load a library.
const Supported = false

var errUnsupported = errors.New("this build loads no libraries")

func open(string) (uintptr, error) { return 0, errUnsupported }

// There is no Library in this build, so there is nothing to find or register.

func find(uintptr, string) (uintptr, error) { return 0, errUnsupported }
func register(any, uintptr)                 { panic(errUnsupported) }
