//go:build (amd64 || arm64) && !android && !nogpu

package dynlib

import "github.com/ebitengine/purego"

// Supported tells whether this build can load a library.
const Supported = true

func open(path string) (uintptr, error) {
	return purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
}

func find(library uintptr, symbol string) (uintptr, error) { return purego.Dlsym(library, symbol) }

var register = purego.RegisterFunc
