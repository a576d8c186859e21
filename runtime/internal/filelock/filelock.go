// Package filelock lets one process at a time work on a file, also where the file system has no locks.
package filelock

import (
	"context"
	"errors"
	"io/fs"
	"time"

	"github.com/gofrs/flock"
)

const retry = 20 * time.Millisecond

// ErrHeld means that another has the lock.
var ErrHeld = errors.New("another process holds the lock")

// systemLock is replaced by tests.
var systemLock = (*flock.Flock).TryLock

// Try takes the lock of that name, or gives [ErrHeld]. On a file system without locks it takes some seconds to
// tell whether a holder is alive.
func Try(ctx context.Context, path string) (release func(), err error) {
	lock := flock.New(path)
	taken, err := systemLock(lock)
	switch {
	case taken:
		return func() { _ = lock.Close() }, nil // The system drops the lock at exit in any case.
	case err == nil:
		return nil, ErrHeld
	case errors.As(err, new(*fs.PathError)):
		return nil, err
	}
	// The file opens but cannot be locked. File systems say that with many different errors.
	return claim(ctx, path+".held")
}

// Take waits for the lock of that name. If another holds it, waiting is called once, unless it is nil.
func Take(ctx context.Context, path string, waiting func()) (release func(), err error) {
	for {
		release, err = Try(ctx, path)
		if !errors.Is(err, ErrHeld) {
			return release, err
		}
		if waiting != nil {
			waiting()
			waiting = nil
		}
		if err := pause(ctx, retry); err != nil {
			return nil, err
		}
	}
}

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-time.After(length):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
