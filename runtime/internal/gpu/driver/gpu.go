package driver

import (
	"errors"
	"fmt"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
)

// gpu is a context of its own on one GPU.
type gpu struct {
	api     binding
	info    device.Info
	ordinal int
	thread  *thread
	context handle
}

// do runs call where the context is current, and explains its error.
func (g *gpu) do(action string, call func() error) error {
	if err := g.thread.do(call); err != nil {
		return explain(fmt.Sprintf("GPU %d (%s): %s", g.ordinal, g.info.Name, action), err)
	}
	return nil
}

func (g *gpu) Info() device.Info { return g.info }

func (g *gpu) Alloc(bytes int) (device.Pointer, error) {
	var pointer uint64
	err := g.do(fmt.Sprintf("allocating %d bytes", bytes), func() (err error) {
		if bytes <= 0 {
			return errors.New("the size must be positive")
		}
		pointer, err = g.api.alloc(bytes)
		if errors.Is(err, outOfMemory) {
			if free, total, failed := g.api.memoryInfo(); failed == nil {
				return fmt.Errorf("%w, with %d of %d MiB free", err, free>>20, total>>20)
			}
		}
		return err
	})
	return device.Pointer(pointer), err
}

func (g *gpu) Free(pointer device.Pointer) error {
	return g.do("freeing memory", func() error { return g.api.free(uint64(pointer)) })
}

func (g *gpu) Upload(to device.Pointer, from []byte) error {
	return g.do("copying to it", func() error {
		if len(from) == 0 {
			return nil
		}
		return g.api.upload(uint64(to), from)
	})
}

func (g *gpu) Download(to []byte, from device.Pointer) error {
	return g.do("copying from it", func() error {
		if len(to) == 0 {
			return nil
		}
		return g.api.download(to, uint64(from))
	})
}

// Close destroys the context, which takes its memory and modules with it. That
// works even after a kernel has faulted, when freeing them one by one does not.
func (g *gpu) Close() error {
	defer g.thread.stop()
	err := g.do("destroying the context", func() error { return g.api.destroyContext(g.context) })
	if errors.Is(err, errClosed) {
		return nil
	}
	return err
}
