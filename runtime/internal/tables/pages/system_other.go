//go:build !linux

package pages

import (
	"context"
	"errors"
	"os"
)

// PreferHuge needs Linux.
func PreferHuge([]byte) {}

// Promote needs Linux.
func Promote(context.Context, []byte) {}

// Overlay needs Linux.
func Overlay([]byte, *os.File, int64) error { return errors.ErrUnsupported }
