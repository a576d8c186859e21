//go:build !unix

package cache

import "io/fs"

// Mode bits say nothing about access here.
func checkOwner(string, fs.FileInfo) error { return nil }
