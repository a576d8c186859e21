package filelock

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"sync"
	"time"
)

// A claim is a file that only one process can make. Its holder rewrites it at every pulse, and one that has not
// changed for so many pulses is left over from a crash. Nothing depends on two machines' clocks agreeing.
const (
	pulse       = 500 * time.Millisecond
	stalePulses = 16
)

func claim(ctx context.Context, path string) (release func(), err error) {
	for {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			return hold(file), nil
		}
		if !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
		if err := outlast(ctx, path); err != nil {
			return nil, err
		}
	}
}

// outlast watches another's claim. It gives nil once that is gone, and ErrHeld at a sign of life.
func outlast(ctx context.Context, path string) error {
	const looksPerPulse = 5
	first, err := os.ReadFile(path)
	for look := 0; err == nil && look < stalePulses*looksPerPulse; look++ {
		if err := pause(ctx, pulse/looksPerPulse); err != nil {
			return err
		}
		var now []byte
		now, err = os.ReadFile(path)
		if err == nil && !bytes.Equal(now, first) {
			return ErrHeld
		}
	}
	if err == nil {
		err = os.Remove(path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func hold(file *os.File) (release func()) {
	ctx, stop := context.WithCancel(context.Background())
	var beating sync.WaitGroup
	beating.Go(func() {
		for pause(ctx, pulse) == nil {
			// A pulse that cannot be written is made up for by the next.
			_, _ = file.WriteAt([]byte(rand.Text()), 0)
			_ = file.Sync()
		}
	})
	return func() {
		stop()
		beating.Wait()
		own, _ := file.Stat()
		_ = file.Close() // Its content is of no more use.
		// A holder that was frozen may have lost the claim to another.
		if present, err := os.Stat(file.Name()); err == nil && os.SameFile(own, present) {
			_ = os.Remove(file.Name()) // If it stays, it goes stale.
		}
	}
}
