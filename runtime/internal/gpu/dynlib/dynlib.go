// Package dynlib loads a C library when the program runs, with or without cgo.
//
// On Linux that makes the program a dynamically linked one, even with CGO_ENABLED=0.
// The build tag nogpu leaves the loader out.
package dynlib

import (
	"fmt"
	"reflect"
)

// Library stays loaded for the life of the process.
type Library struct {
	Path   string
	handle uintptr
}

// Open loads the library at a path, or the one that the system finds by a bare name.
func Open(path string) (*Library, error) {
	handle, err := open(path)
	if err != nil {
		return nil, err
	}
	return &Library{path, handle}, nil
}

// Bind fills in a struct of functions, given by its address. Each field's tag c names its symbol.
func (l *Library) Bind(functions any) error {
	for field, function := range reflect.ValueOf(functions).Elem().Fields() {
		symbol := field.Tag.Get("c")
		address, err := find(l.handle, symbol)
		if err != nil {
			return fmt.Errorf("%s has no function %s", l.Path, symbol)
		}
		register(function.Addr().Interface(), address)
	}
	return nil
}
